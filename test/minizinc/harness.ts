import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { minizincConfigPath } from '@tautline/flatzinc';
import { afterAll, beforeAll } from 'vitest';
import { bundleCommand } from '../../packages/flatzinc/test/bundle';
import { parseOutput } from '../../packages/flatzinc/test/run';

export const GECODE = ['--solver', 'gecode', '-G', 'std'];

/** Lays out the command, the configuration and the library in a scratch folder, as the package holds them. */
export function useMiniZinc() {
  let folder = '';
  let config = '';
  beforeAll(async () => {
    if (spawnSync('minizinc', ['--version']).status !== 0) {
      throw new Error("These tests need MiniZinc and Gecode: install Debian's minizinc and flatzinc packages");
    }
    folder = mkdtempSync(join(tmpdir(), 'tautline minizinc '));
    const library = 'packages/flatzinc/minizinc';
    cpSync(fileURLToPath(new URL(`../../${library}`, import.meta.url)), join(folder, library), { recursive: true });
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    const command = join(folder, 'dist/fzn-tautline.js');
    await bundleCommand(command);
    chmodSync(command, 0o755);
    config = minizincConfigPath(pathToFileURL(command).href);
  });
  afterAll(() => folder && rmSync(folder, { recursive: true }));

  let models = 0;
  const run = async (model, args = []) => {
    const file = join(folder, `model-${models++}.mzn`);
    writeFileSync(file, model);
    const solver = args.includes('--solver') ? [] : ['--solver', config];
    return (await promisify(execFile)('minizinc', [...solver, ...args, file], { maxBuffer: 2 ** 28 })).stdout;
  };
  return {
    /** What MiniZinc prints, with Tautline unless the arguments name another solver. */
    run,
    allSolutions: async (model, args = []) => parseOutput(await run(model, ['-a', ...args])),
    flatten: (model) => run(model, ['--compile', '--output-fzn-to-stdout', '--no-output-ozn']),
  };
}

let standardFileNames: string[] | undefined;

/** The names of the files in MiniZinc's standard library. */
export function standardFiles() {
  standardFileNames ??= readdirSync(
    join(JSON.parse(execFileSync('minizinc', ['--config-dirs']).toString()).mznStdlibDir, 'std'),
  );
  return standardFileNames;
}
