// Rule: z = |x|, for a z that is not negative. z is at least x and -x and at most the larger of them, and an x above
// -min(z) is at least min(z). Explanation: the bounds that the rule names, weakened to the conclusion.
// Level: bounds(Z). Cost: O(1).
import { type Facts, Priority, type Propagator, type Setup, type Store, type Var, Wake } from '@tautline/core';
import { areUnaliased } from './aliases';

/** A hint is one of these, plus 1 where it speaks of -x. */
enum Rule {
  MinOfZ = 0,
  MaxOfZ = 2,
  Outside = 4,
  Inside = 6,
}

export class Absolute implements Propagator {
  readonly name = 'absolute';
  readonly consistency: 'boundsZ' | undefined;
  readonly scope: readonly Var[];
  readonly priority = Priority.Constant;
  readonly idempotent: boolean;

  constructor(
    private readonly x: Var,
    private readonly z: Var,
  ) {
    this.scope = [x, z];
    this.idempotent = areUnaliased(this.scope);
    this.consistency = this.idempotent ? 'boundsZ' : undefined;
  }

  attach(setup: Setup): void {
    setup.watch(this.x, Wake.Bounds);
    setup.watch(this.z, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    const { x, z } = this;
    return (
      this.raise(store, 0) &&
      this.raise(store, 1) &&
      store.setMax(z, Math.max(store.max(x), store.max(x ^ 1)), Rule.MaxOfZ)
    );
  }

  explain(why: Facts, hint: number, _pruned: Var, bound: number): void {
    const { z } = this;
    const x = this.x ^ (hint & 1);
    const rule = hint & ~1;
    if (rule === Rule.MinOfZ) why.atLeast(x, bound);
    else if (rule === Rule.MaxOfZ) why.atLeast(x, bound).atLeast(x ^ 1, bound);
    else if (rule === Rule.Inside) why.atLeast(z ^ 1, bound);
    else {
      const gap = Math.max(bound, 1 - why.min(x));
      why.atLeast(z, gap).atLeast(x, 1 - gap);
    }
  }

  private raise(store: Store, sign: number): boolean {
    const { z } = this;
    const x = this.x ^ sign;
    if (!store.setMin(x, store.min(z ^ 1), Rule.Inside + sign)) return false;
    if (store.min(x) > -store.min(z) && !store.setMin(x, store.min(z), Rule.Outside + sign)) return false;
    return store.setMin(z, store.min(x), Rule.MinOfZ + sign);
  }
}
