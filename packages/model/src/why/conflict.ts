// A minimal set that clashes, by deletion: each member of a core is left out in turn. It is needed if the rest have a
// solution; if not, their own core takes over (Marques-Silva and Lynce, "On improving MUS extraction algorithms", 2011).
import type { AssumingSearch, Steps } from '@tautline/search';
import type { Candidates, Suspect } from './candidates';
import type { Inquiry } from './inquiry';
import type { Guard, Trial } from './trial';

/** A refutation of at most this many conflicts is cheap to find again in a smaller engine. */
const CHEAP_PROOF = 2000;

const suspectsOf = (guards: Iterable<Guard>): Suspect[] => Array.from(guards, ({ suspect }) => suspect);

/** Returns null if all the suspects can hold. */
export function* minimalConflict(inquiry: Inquiry, { background, suspects }: Candidates): Steps<Suspect[] | null> {
  const { counters } = inquiry.budget;
  const before = counters.conflicts;
  const trial = inquiry.trial({ background, suspects });
  const search = yield* trial.open();
  if (search === undefined) return [];
  if (inquiry.budget.isDue) yield;
  const core = yield* search.refute(trial.guards);
  if (core === null) {
    yield* trial.broken();
    return null;
  }
  inquiry.best = suspectsOf(core);
  if (4 * core.length < suspects.length && counters.conflicts - before <= CHEAP_PROOF) {
    return yield* minimalConflict(inquiry, { background, suspects: inquiry.best });
  }
  // The last of a core were assumed last, and are the first to be left out.
  return yield* shrink(inquiry, trial, search, core.reverse());
}

function* shrink(inquiry: Inquiry, trial: Trial, search: AssumingSearch, core: readonly Guard[]): Steps<Suspect[]> {
  const span = 2 ** Math.ceil(Math.log2(core.length));
  let left = new Set(core);
  for (let i = 0; i < core.length; i++) {
    if (!left.has(core[i])) continue;
    // In this order the questions share their first assumptions, and each is assumed only log n times in all.
    const others: Guard[] = [];
    for (let distance = span - 1; distance > 0; distance--) {
      const j = i ^ distance;
      if (j < core.length && left.has(core[j])) others.push(core[j]);
    }
    const smaller = yield* search.refute(others);
    if (smaller === null) yield* trial.broken();
    else {
      left = new Set(smaller);
      inquiry.best = suspectsOf(left);
    }
  }
  return suspectsOf(left);
}
