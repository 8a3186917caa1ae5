// What jobs claim, and when a claim counts. Redis may lose writes, so each claim names all that it rests on.
import type { Statistics } from '@tautline/model';
import { type Costs, improves } from '../costs';
import { totalOf } from '../statistics';
import type { Subproblem } from './jobs';

/** What a job returns. */
export interface Tally {
  /** Whether its part holds no solution that is better than `restsOn`, or that was left out of `count`. */
  readonly complete: boolean;
  /** The costs of the best solution that the search knew, and so pruned against; null if it knew none. */
  readonly restsOn: Costs | null;
  readonly count: number;
  readonly stats: Statistics;
  /** The part that was searched, unless it is the whole model. */
  readonly subproblem?: Subproblem;
}

export function sumOf(tallies: readonly Tally[]): Tally {
  let restsOn: Costs | undefined;
  for (const tally of tallies) if (tally.restsOn && improves(tally.restsOn, restsOn)) restsOn = tally.restsOn;
  return {
    complete: tallies.every(({ complete }) => complete),
    restsOn: restsOn ?? null,
    count: tallies.reduce((total, { count }) => total + count, 0),
    stats: totalOf(tallies.map(({ stats }) => stats)),
  };
}

export function unfinished(): Tally {
  return { ...sumOf([]), complete: false };
}

/**
 * Adds up one tally for each subproblem, out of all that were returned, and lists those that are still open: not
 * searched to their end, or searched against a better solution than the `stored` one.
 */
export function account(
  subproblems: readonly Subproblem[],
  returned: readonly Tally[],
  stored: Costs | undefined,
): { readonly total: Tally; readonly open: Subproblem[] } {
  const settles = ({ complete, restsOn }: Tally): boolean => complete && !(restsOn && improves(restsOn, stored));
  const chosen = new Map<string, Tally>();
  for (const tally of returned) {
    const key = JSON.stringify(tally.subproblem);
    if (settles(tally) || !chosen.has(key)) chosen.set(key, tally);
  }
  const tallies = subproblems.map((subproblem) => chosen.get(JSON.stringify(subproblem)) ?? unfinished());
  const open = subproblems.filter((_, i) => !settles(tallies[i]));
  return { total: { ...sumOf(tallies), complete: open.length === 0, stats: sumOf(returned).stats }, open };
}
