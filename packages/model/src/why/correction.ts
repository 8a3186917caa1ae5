import type { Task } from '@tautline/search';
import { relaxationOf } from '../compile/relaxation';
import type { Inquiry } from './inquiry';
import type { Lineup, Suspect } from './suspects';

/** The suspects that are broken by a solution which breaks the fewest. Null if the background has no solution. */
export function* smallestCorrection(inquiry: Inquiry, lineup: Lineup): Task<Suspect[] | null> {
  const trial = inquiry.trial(lineup);
  const search = yield* trial.open();
  if (search === undefined) return null;
  const wishes = trial.guards.map(({ x, bound }) => ({ x, bound, weight: 1 }));
  const relaxation = relaxationOf(trial.compiler, search, wishes);
  while (yield* relaxation.round()) {
    const broken = yield* trial.broken();
    if (inquiry.best === undefined || broken.length < inquiry.best.length) inquiry.best = broken;
    if (inquiry.best.length === relaxation.bound) return inquiry.best;
  }
  return null;
}
