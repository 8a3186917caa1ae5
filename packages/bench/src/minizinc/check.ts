import { writeFileSync } from 'node:fs';
import { scratchFile } from '../files';
import { execute } from '../measure';
import { OUTPUT_AS_DATA } from './flatten';
import { parseOutput, type Status, splitObjective } from './output';

/** A model with the answer that it is known to have. */
export interface KnownModel {
  readonly files: readonly string[];
  readonly status: Status;
  readonly objective: number | null;
}

/** Says how a claim contradicts the known answer, if it does. */
export function contradiction(
  known: Pick<KnownModel, 'status' | 'objective'>,
  status: Status,
  objective: number | undefined,
): string | undefined {
  if (status === 'unknown') return undefined;
  if (status === 'unsat') return known.status === 'unsat' ? undefined : 'claims that there is no solution';
  if (known.status === 'unsat') return 'gives a solution where there is none';
  if (status === 'optimal' && known.objective !== null && objective !== known.objective) {
    return `claims the optimum ${objective}, which is ${known.objective}`;
  }
  return undefined;
}

/** Gives a solution back to the model as data, under MiniZinc's own decompositions, and says what is wrong with it. */
export function solutionFault(files: readonly string[], solution: string): string | undefined {
  const { assignments, objective } = splitObjective(solution);
  // As data, an absent value would make `deopt` of it an error, where for a variable it is none.
  const hasAbsent = assignments.includes('<>');
  const data = scratchFile(hasAbsent ? 'solution.mzn' : 'solution.dzn');
  writeFileSync(data, hasAbsent ? assignments.replace(/^(?=\w+ = )/gm, 'constraint ') : assignments);
  const checker = ['minizinc', '--solver', 'gecode', '-G', 'std', '--allow-multiple-assignments', '-t', '120000'];
  const { status, last } = parseOutput(execute([...checker, ...OUTPUT_AS_DATA, ...files, data]));
  if (last === undefined)
    return status === 'unsat' ? 'its solution breaks the model' : 'checking its solution timed out';
  const actual = splitObjective(last).objective;
  return actual === objective ? undefined : `its solution has the objective ${actual}, not ${objective}`;
}
