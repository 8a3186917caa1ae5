// A smallest set to drop, from below. Each assumption says that so many of a group of suspects hold, at first one of
// one. Those of a core cannot all be met, so they are merged into one that asks for one less than they did together
// (Gange, Berg, Demirović and Stuckey, "Core-guided and core-boosted search for CP", 2020).
import { TRUE } from '@tautline/core';
import type { AssumingSearch, Assumption, Task } from '@tautline/search';
import type { Compiler } from '../compile/compiler';
import { postAtMostZero } from '../compile/linear';
import type { Inquiry } from './inquiry';
import type { Lineup, Suspect } from './suspects';

/** Returns null if the background has no solution. */
export function* smallestCorrection(inquiry: Inquiry, lineup: Lineup): Task<Suspect[] | null> {
  const trial = inquiry.trial(lineup);
  const search = yield* trial.open();
  if (search === undefined) return null;
  const { compiler, guards } = trial;
  const wanted = new Set<Assumption>(guards);
  for (;;) {
    // Cores that share nothing are collected first: each proves one more, and the rest then have a solution.
    const cores: Assumption[][] = [];
    for (let core = yield* search.refute([...wanted]); core !== null; core = yield* search.refute([...wanted])) {
      core = yield* trimmed(search, core);
      if (core.length === 0) return null;
      cores.push(core);
      for (const assumption of core) wanted.delete(assumption);
    }
    const dropped = yield* trial.broken();
    if (inquiry.best === undefined || dropped.length < inquiry.best.length) inquiry.best = dropped;
    if (cores.length === 0) return dropped;
    search.retract();
    for (const core of cores) wanted.add(merged(compiler, core));
  }
}

/** Assumed alone and in the opposite order, a core often gives a smaller one. */
function* trimmed(search: AssumingSearch, core: Assumption[]): Task<Assumption[]> {
  search.retract();
  const again = (yield* search.refute([...core].reverse())) as Assumption[];
  return again.length < core.length ? yield* trimmed(search, again) : again;
}

function merged(compiler: Compiler, core: readonly Assumption[]): Assumption {
  const bound = core.reduce((total, assumption) => total + assumption.bound, -1);
  const x = compiler.engine.newVar(0, Math.max(0, bound));
  const vars = [x, ...core.map((assumption) => assumption.x ^ 1)];
  postAtMostZero(compiler, { vars, weights: vars.map(() => 1), constant: 0 }, TRUE);
  return { x, bound };
}
