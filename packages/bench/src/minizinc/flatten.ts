import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder, scratchFile } from '../files';
import { execute } from '../measure';
import { parseOutput, type SolverOutput } from './output';
import type { FlatZincSolver } from './solvers';

/** Makes MiniZinc print a solution as data that it can read back, with the objective as `_objective`. */
export const OUTPUT_AS_DATA = ['--output-mode', 'dzn', '--output-objective'];

export interface FlatModel {
  readonly fzn: string;
  /** Turns a solver's output back into the model's terms. */
  readonly ozn: string;
}

function libraryFiles({ library }: FlatZincSolver): string[] {
  if (!library) return [];
  const names = readdirSync(library, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.mzn'));
  return names.sort().map((name) => join(library, name));
}

/** The command line that flattens a model for a solver. */
export function flattenCommand(
  { config }: FlatZincSolver,
  files: readonly string[],
  { fzn, ozn }: FlatModel,
): string[] {
  return ['minizinc', '--solver', config, '-c', ...OUTPUT_AS_DATA, '--fzn', fzn, '--ozn', ozn, ...files];
}

/** A solver's last solution in the model's own terms, if it gave one. */
export function modelSolution(ozn: string, { last }: SolverOutput): string | undefined {
  if (last === undefined) return undefined;
  return parseOutput(execute(['minizinc', '--ozn-file', ozn], { input: `${last}----------\n` })).last;
}

/** Flattens a model for a solver, once for as long as the model, the solver's library and MiniZinc stay the same. */
export function flatten(solver: FlatZincSolver, files: readonly string[]): FlatModel {
  const hash = createHash('sha256').update(execute(['minizinc', '--version']).split('\n')[0]);
  for (const file of [...files, ...libraryFiles(solver)]) hash.update(readFileSync(file)).update('\0');
  const stem = join(cacheFolder('flatzinc'), hash.digest('hex').slice(0, 24));
  const model = { fzn: `${stem}.fzn`, ozn: `${stem}.ozn` };
  if (!existsSync(model.fzn)) {
    // Moved into place when whole, so that an interrupted run leaves nothing broken in the cache.
    const [fzn, ozn] = [scratchFile('model.fzn'), scratchFile('model.ozn')];
    execute(flattenCommand(solver, files, { fzn, ozn }));
    renameSync(ozn, model.ozn);
    renameSync(fzn, model.fzn);
  }
  return model;
}
