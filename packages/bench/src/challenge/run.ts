import { readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { scratchFile } from '../files';
import { complaint, measure, messageOf } from '../measure';
import { solutionFault } from '../minizinc/check';
import { flattenCommand, modelSolution } from '../minizinc/flatten';
import { type Status, splitObjective } from '../minizinc/output';
import { solveFlatZinc } from '../minizinc/run';
import type { FlatZincSolver } from '../minizinc/solvers';
import type { Claim, Outcome } from '../outcome';
import { claimFault } from '../points';
import type { ChallengeCase } from './cases';

/** An answer that comes this long after the limit counts as none. */
const LATE_SECONDS = 5;
/** To a solver, a limit of 0 may mean none. */
const LEAST_SECONDS = 0.001;

/** What a solver's output claims, and how that contradicts the published results. */
export function judge(
  known: ChallengeCase,
  status: Status,
  objective: number | undefined,
  seconds: number,
): { claim: Claim; fault?: string } {
  const isComplete = status === 'optimal' || status === 'unsat' || (status === 'sat' && known.kind === 'sat');
  const claim = { objective, provedAt: isComplete ? seconds : undefined };
  if (status === 'unknown' || (status === 'unsat') === known.infeasible)
    return { claim, fault: claimFault(known, claim) };
  return {
    claim,
    fault: known.infeasible ? 'gives a solution where there is none' : 'claims that there is no solution',
  };
}

/** A model that marks what to print hides the rest of its solution from the check, so a copy goes without the marks. */
function printingAll([model, ...data]: readonly string[]): string[] {
  const text = readFileSync(model, 'utf8');
  const unmarked = text.replace(/::\s*add_to_output\b/g, '');
  if (unmarked === text) return [model, ...data];
  const copy = scratchFile('unmarked.mzn');
  writeFileSync(copy, unmarked);
  return ['-I', dirname(model), copy, ...data];
}

/** A checker that fails must not cost the solver its answer. */
function checked({ files }: ChallengeCase, solution: string): string | undefined {
  try {
    return solutionFault(files, solution);
  } catch (error) {
    return `its solution could not be checked: ${messageOf(error)}`;
  }
}

/** Flattens and solves an instance with free search, both within the one limit, and checks the answer. */
export async function runInstance(solver: FlatZincSolver, known: ChallengeCase, timeLimit: number): Promise<Outcome> {
  const flat = { fzn: scratchFile('challenge.fzn'), ozn: scratchFile('challenge.ozn') };
  const flattening = await measure(flattenCommand(solver, printingAll(known.files), flat), timeLimit);
  if (flattening.seconds > timeLimit) throw new Error('does not flatten within the limit');
  if (flattening.exitCode !== 0) throw new Error(`does not flatten: ${complaint(flattening)}`);

  const flags = solver.flags.includes('-f') ? ['-f'] : [];
  const run = await solveFlatZinc(
    solver,
    [...flags, flat.fzn],
    Math.max(LEAST_SECONDS, timeLimit - flattening.seconds),
  );
  const seconds = flattening.seconds + run.seconds;
  if (seconds > timeLimit + LATE_SECONDS) throw new Error(`ends ${(seconds - timeLimit).toFixed(1)} s late`);

  const solution = modelSolution(flat.ozn, run);
  const objective = solution === undefined ? undefined : splitObjective(solution).objective;
  const { claim, fault } = judge(known, run.status, objective, seconds);
  return {
    seconds,
    cpuSeconds: flattening.cpuSeconds + run.cpuSeconds,
    peakMb: run.peakMb,
    finished: claim.provedAt !== undefined,
    answer: objective ?? (run.status === 'unknown' ? undefined : run.status),
    work: run.statistics.get('failures'),
    claim,
    fault: fault ?? (solution === undefined ? undefined : checked(known, solution)),
  };
}
