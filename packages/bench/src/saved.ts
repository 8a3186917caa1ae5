// Outcomes kept in a file, so that a slow peer need run only once.
import { readFileSync, writeFileSync } from 'node:fs';
import { messageOf } from './measure';
import type { Options } from './options';
import type { Contender, Outcome } from './outcome';

interface SavedRun {
  readonly suite: string;
  readonly timeLimit: number;
  readonly solver: string;
  readonly case: string;
  readonly outcome: Outcome;
}

/** What this process has saved, by file. */
const written = new Map<string, SavedRun[]>();

/** Writes the file again with one more outcome, so that an interrupted suite keeps what it has. */
export function saveOutcome({ save, suite, timeLimit }: Options, solver: string, name: string, whole: Outcome): void {
  if (save === undefined) return;
  // An outcome may carry its process's output too.
  const { finished, answer, seconds, cpuSeconds, peakMb, work, fault, claim } = whole;
  const outcome = { finished, answer, seconds, cpuSeconds, peakMb, work, fault, claim };
  const runs = [...(written.get(save) ?? []), { suite, timeLimit, solver, case: name, outcome }];
  written.set(save, runs);
  writeFileSync(save, JSON.stringify(runs, undefined, 1));
}

function readRuns(file: string): SavedRun[] {
  try {
    const runs = JSON.parse(readFileSync(file, 'utf8'), (_, value) => value ?? NaN);
    if (Array.isArray(runs) && runs.every((run) => run.outcome)) return runs;
  } catch (error) {
    throw new Error(`cannot read ${file}: ${messageOf(error)}`);
  }
  throw new Error(`${file} was not written by --save`);
}

/** The solvers in the `--versus` files. Throws unless each ran all the cases, with the same time limit. */
export function savedPeers<Case extends { readonly name: string }>(
  { versus, suite, timeLimit }: Options,
  cases: readonly Case[],
): Contender<Case>[] {
  return versus.flatMap((file) => {
    const runs = readRuns(file).filter((run) => run.suite === suite && run.timeLimit === timeLimit);
    if (runs.length === 0) throw new Error(`${file} has no run of ${suite} with a limit of ${timeLimit} s`);
    return [...new Set(runs.map((run) => run.solver))].map((solver): Contender<Case> => {
      const outcomeOn = ({ name }: Case): Outcome => {
        const saved = runs.find((run) => run.solver === solver && run.case === name);
        if (!saved) throw new Error(`${file} has no run of ${solver} on ${name}: leave the case out with --only`);
        return saved.outcome;
      };
      cases.forEach(outcomeOn);
      return { name: `saved ${solver}`, run: async (item) => outcomeOn(item) };
    });
  });
}
