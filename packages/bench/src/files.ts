import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Options } from './options';

/** The path of a benchmark file, such as `tools/gecode-config`, which must exist. */
export function dataFile(options: Options, ...parts: string[]): string {
  const path = join(options.data, ...parts);
  if (!existsSync(path)) throw new Error(`${path} is missing: name the benchmark data's folder with --data DIR`);
  return path;
}

/** A folder that is kept between runs, for what is slow to make. */
export function cacheFolder(name: string): string {
  const folder = join(tmpdir(), 'tautline-bench', name);
  mkdirSync(folder, { recursive: true });
  return folder;
}

let scratch: string | undefined;

/** A path in a folder of this run's own, which is removed at exit. */
export function scratchFile(name: string): string {
  if (scratch === undefined) {
    const folder = mkdtempSync(join(cacheFolder('runs'), 'run-'));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
    scratch = folder;
  }
  return join(scratch, name);
}
