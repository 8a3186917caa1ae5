import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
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

  const run = (model, args) => {
    const file = join(folder, 'model.mzn');
    writeFileSync(file, model);
    const solver = args.includes('--solver') ? [] : ['--solver', config];
    return execFileSync('minizinc', [...solver, ...args, file], {
      encoding: 'utf8',
      stdio: 'pipe',
      maxBuffer: 2 ** 28,
    });
  };
  return {
    /** What MiniZinc prints, with Tautline unless the arguments name another solver. */
    run: (model, args = []) => run(model, args),
    allSolutions: (model, args = []) => parseOutput(run(model, ['-a', ...args])),
    flatten: (model) => run(model, ['--compile', '--output-fzn-to-stdout', '--no-output-ozn']),
  };
}
