// Minimises a weighted sum from below. Every term is assumed to be at its best. Those of a core cannot all be, which
// raises the bound by their least weight; that much of each passes to a new term, their sum less one step
// (Gange, Berg, Demirović and Stuckey, "Core-guided and core-boosted search for CP", 2020).
import type { Engine, Var } from '@tautline/core';
import type { AssumingSearch, Assumption } from '../cdcl/assuming-search';
import type { Steps } from '../heuristic';

/** Each step that x falls short of `bound`, its greatest value, costs `weight`. */
export interface SoftTerm extends Assumption {
  weight: number;
}

export class CoreGuided {
  /** No solution costs less. Infinity if there is none. */
  bound = 0;
  private readonly terms: Set<SoftTerm>;
  private cores: { readonly members: readonly SoftTerm[]; readonly weight: number }[] = [];

  /** `postAtMost` posts that the sum of some variables is at most a limit. */
  constructor(
    private readonly engine: Engine,
    private readonly search: AssumingSearch,
    terms: readonly SoftTerm[],
    private readonly postAtMost: (vars: Var[], limit: number) => void,
  ) {
    this.terms = new Set(terms);
  }

  /** Gives up terms, core by core, until the rest hold. Returns true with the engine at a solution, if there is one. */
  *round(): Steps<boolean> {
    const { search, terms } = this;
    search.retract();
    for (const { members, weight } of this.cores) terms.add(this.merged(members, weight));
    this.cores = [];
    const heaviestFirst = [...terms].sort((a, b) => b.weight - a.weight);
    for (;;) {
      const core = yield* search.refute(heaviestFirst.filter(({ weight }) => weight > 0));
      if (core === null) return true;
      const members = yield* this.trimmed(core);
      const weight = members.reduce((least, term) => Math.min(least, term.weight), Infinity);
      this.bound += weight;
      if (members.length === 0) return false;
      this.cores.push({ members, weight });
      for (const term of members) {
        term.weight -= weight;
        if (term.weight === 0) terms.delete(term);
      }
    }
  }

  /** Assumed alone and in the opposite order, a core often gives a smaller one. */
  private *trimmed(core: SoftTerm[]): Steps<SoftTerm[]> {
    if (core.length <= 3) return core;
    this.search.retract();
    const again = (yield* this.search.refute([...core].reverse())) as SoftTerm[];
    return again.length < core.length ? yield* this.trimmed(again) : again;
  }

  private merged(members: readonly SoftTerm[], weight: number): SoftTerm {
    const { engine } = this;
    const best = members.reduce((total, { bound }) => total + bound, 0);
    const worst = members.reduce((total, { x }) => total + engine.min(x), 0);
    const x = engine.newVar(Math.min(0, worst - best + 1), 0);
    this.postAtMost([x, ...members.map((term) => term.x ^ 1)], 1 - best);
    return { x, bound: 0, weight };
  }
}
