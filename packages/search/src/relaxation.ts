// Minimises a weighted sum from below. Every term is assumed to be at its best. Those of a core cannot all be, which
// raises the bound by their least weight; that much of each passes to a new term, their sum less one step
// (Gange, Berg, Demirović and Stuckey, "Core-guided and core-boosted search for CP", 2020).
import type { Engine, Var } from '@tautline/core';
import type { AssumingSearch, Assumption } from './assuming-search';
import type { Task } from './heuristic';

/** Each step that x falls short of `bound`, its greatest value, costs `weight`. */
export interface Wish extends Assumption {
  weight: number;
}

export class Relaxation {
  /** No solution costs less. Infinity if there is none. */
  bound = 0;
  private readonly wishes: Set<Wish>;
  private cores: { readonly members: readonly Wish[]; readonly weight: number }[] = [];

  /** `postAtMost` posts that the sum of some variables is at most a limit. */
  constructor(
    private readonly engine: Engine,
    private readonly search: AssumingSearch,
    wishes: readonly Wish[],
    private readonly postAtMost: (vars: Var[], limit: number) => void,
  ) {
    this.wishes = new Set(wishes);
  }

  /** Gives up wishes, core by core, until the rest hold. Returns true with the engine at a solution, if there is one. */
  *round(): Task<boolean> {
    const { search, wishes } = this;
    search.retract();
    for (const { members, weight } of this.cores) wishes.add(this.merged(members, weight));
    this.cores = [];
    const heaviestFirst = [...wishes].sort((a, b) => b.weight - a.weight);
    for (;;) {
      const core = yield* search.refute(heaviestFirst.filter(({ weight }) => weight > 0));
      if (core === null) return true;
      const members = yield* this.trimmed(core);
      const weight = members.reduce((least, wish) => Math.min(least, wish.weight), Infinity);
      this.bound += weight;
      if (members.length === 0) return false;
      this.cores.push({ members, weight });
      for (const wish of members) {
        wish.weight -= weight;
        if (wish.weight === 0) wishes.delete(wish);
      }
    }
  }

  /** Assumed alone and in the opposite order, a core often gives a smaller one. */
  private *trimmed(core: Wish[]): Task<Wish[]> {
    if (core.length <= 3) return core;
    this.search.retract();
    const again = (yield* this.search.refute([...core].reverse())) as Wish[];
    return again.length < core.length ? yield* this.trimmed(again) : again;
  }

  private merged(members: readonly Wish[], weight: number): Wish {
    const { engine } = this;
    const best = members.reduce((total, { bound }) => total + bound, 0);
    const worst = members.reduce((total, { x }) => total + engine.min(x), 0);
    const x = engine.newVar(Math.min(0, worst - best + 1), 0);
    this.postAtMost([x, ...members.map((wish) => wish.x ^ 1)], 1 - best);
    return { x, bound: 0, weight };
  }
}
