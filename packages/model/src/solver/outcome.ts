// What a solution and a bound come to, for one search or for many.
import { relativeGap } from '@tautline/search';
import type { Progress, SolveResult, Statistics, Status, StopReason } from './result';
import type { Solution } from './solution';

export function stateOf(solution: Solution | undefined, bound: number | undefined): Omit<Progress, 'stats'> {
  const objective = solution?.objective;
  return {
    objective,
    bound,
    gap: objective === undefined || bound === undefined ? undefined : relativeGap(objective, bound),
  };
}

/** 'complete' says that the search has left nothing out. */
export function resultOf(
  solution: Solution | undefined,
  bound: number | undefined,
  stopReason: StopReason,
  stats: Statistics,
): SolveResult {
  const isComplete = stopReason === 'complete';
  let status: Status = isComplete ? 'infeasible' : 'unknown';
  if (solution !== undefined) status = isComplete && bound !== undefined ? 'optimal' : 'feasible';
  return { status, solution, objective: solution?.objective, bound, stopReason, stats };
}
