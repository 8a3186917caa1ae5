// Rule: z = |v| for v = x + offset and a z that is not negative. z is at least v and -v and at most the larger of
// them, and a v above -min(z) is at least min(z).
// Explanation: the bounds that the rule names, weakened to the conclusion.
// Level: bounds(Z). Cost: O(1).
import { type Facts, Priority, type Propagator, type Setup, type Store, signed, type Var, Wake } from '@tautline/core';
import { type Push, type Pusher, plus } from '../linear/creep/push';
import { areUnaliased } from './aliases';

/** A hint is one of these, plus 1 where it speaks of -v. */
enum Rule {
  MinOfZ = 0,
  MaxOfZ = 2,
  Outside = 4,
  Inside = 6,
}

export class Absolute implements Propagator, Pusher {
  readonly name = 'absolute';
  readonly consistency: 'boundsZ' | undefined;
  readonly scope: readonly Var[];
  readonly priority = Priority.Constant;
  readonly idempotent: boolean;

  constructor(
    private readonly x: Var,
    private readonly offset: number,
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
    const { x, offset, z } = this;
    return (
      this.raise(store, 0) &&
      this.raise(store, 1) &&
      store.setMax(z, Math.max(store.max(x) + offset, store.max(x ^ 1) - offset), Rule.MaxOfZ)
    );
  }

  explain(why: Facts, hint: number, _pruned: Var, bound: number): void {
    const { z } = this;
    const x = this.x ^ (hint & 1);
    const offset = signed(hint & 1, this.offset);
    const rule = hint & ~1;
    if (rule === Rule.MinOfZ) why.atLeast(x, bound - offset);
    else if (rule === Rule.MaxOfZ) why.atLeast(x, bound - offset).atLeast(x ^ 1, bound + offset);
    else if (rule === Rule.Inside) why.atLeast(z ^ 1, bound + offset);
    else {
      const gap = Math.max(bound + offset, 1 - why.min(x) - offset);
      why.atLeast(z, gap).atLeast(x, 1 - gap - offset);
    }
  }

  pushOf(_store: Store, _pushed: Var, hint: number): Push {
    const { z } = this;
    const x = this.x ^ (hint & 1);
    const offset = signed(hint & 1, this.offset);
    const rule = hint & ~1;
    if (rule === Rule.MinOfZ) return { weight: 1, cases: [plus(x, offset)] };
    if (rule === Rule.MaxOfZ) return { weight: 1, cases: [plus(x, offset), plus(x ^ 1, -offset)] };
    if (rule === Rule.Inside) return { weight: 1, cases: [plus(z ^ 1, -offset)] };
    return { weight: 1, cases: [plus(z, -offset)], explain: (why) => why.atLeast(x, 0 - offset) };
  }

  private raise(store: Store, sign: number): boolean {
    const { z } = this;
    const x = this.x ^ sign;
    const offset = signed(sign, this.offset);
    if (!store.setMin(x, store.min(z ^ 1) - offset, Rule.Inside + sign)) return false;
    const least = store.min(z);
    if (store.min(x) + offset > -least && !store.setMin(x, least - offset, Rule.Outside + sign)) return false;
    return store.setMin(z, store.min(x) + offset, Rule.MinOfZ + sign);
  }
}
