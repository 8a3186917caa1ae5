import type { Steps } from '@tautline/search';
import { coreGuidedOf } from '../compile/core-guided';
import type { Candidates, Suspect } from './candidates';
import type { Inquiry } from './inquiry';

/** The suspects that are broken by a solution which breaks the fewest. Null if the background has no solution. */
export function* smallestCorrection(inquiry: Inquiry, candidates: Candidates): Steps<Suspect[] | null> {
  const trial = inquiry.trial(candidates);
  const search = yield* trial.open();
  if (search === undefined) return null;
  const terms = trial.guards.map(({ x, bound }) => ({ x, bound, weight: 1 }));
  const cores = coreGuidedOf(trial.compiler, search, terms);
  while (yield* cores.round()) {
    const broken = yield* trial.broken();
    if (inquiry.best === undefined || broken.length < inquiry.best.length) inquiry.best = broken;
    if (inquiry.best.length === cores.bound) return inquiry.best;
  }
  return null;
}
