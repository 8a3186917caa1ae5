// Rule: guard -> y = x + offset. Bounds and holes pass from each to the other; the guard is false once their bounds
// part, or one is fixed to a value that the other lacks. Explanation: the same bound or hole of the other variable.
// Level: domain while the guard is true. Cost: O(holes).
import {
  type Facts,
  type Literal,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  signed,
  type Var,
  Wake,
} from '@tautline/core';
import { type Push, type Pusher, plus } from './creep/push';

export class Equal implements Propagator, Pusher {
  readonly name = 'equal';
  readonly consistency = 'domain';
  readonly priority = Priority.Constant;
  readonly idempotent = true;

  /** x and y are different variables, and neither is the guard. */
  constructor(
    readonly x: Var,
    readonly y: Var,
    readonly offset: number,
    readonly guard: Literal,
  ) {}

  get scope(): readonly Var[] {
    return [this.x, this.y, this.guard];
  }

  attach(setup: Setup): void {
    setup.watch(this.x, Wake.Domain);
    setup.watch(this.y, Wake.Domain);
    setup.watch(this.guard, Wake.Min);
  }

  propagate(store: Store): boolean {
    const { x, y, offset, guard } = this;
    if (store.isFalse(guard)) return store.entail();
    if (!store.isTrue(guard)) return this.refute(store, x, y, offset) && this.refute(store, y, x, -offset);
    return this.copy(store, x, y, offset) && this.copy(store, y, x, -offset);
  }

  explain(why: Facts, _hint: number, pruned: Var, bound: number): void {
    const { x, y, offset } = this;
    why.holds(this.guard);
    if (pruned === y) why.atLeast(x, bound - offset);
    else if (pruned === x) why.atLeast(y, bound + offset);
    else if (pruned === (y ^ 1)) why.atLeast(x ^ 1, bound + offset);
    else why.atLeast(y ^ 1, bound - offset);
  }

  pushOf(_store: Store, pushed: Var): Push {
    const { x, y, offset } = this;
    const [from, to, gap] = pushed >> 1 === y >> 1 ? [x, y, offset] : [y, x, 0 - offset];
    const sign = pushed ^ to;
    return { weight: 1, cases: [plus(from ^ sign, signed(sign, gap))], explain: (why) => why.holds(this.guard) };
  }

  private refute(store: Store, from: Var, to: Var, offset: number): boolean {
    const min = store.min(from);
    if (store.isFixed(from) && !store.has(to, min + offset)) {
      const reason = store
        .because()
        .equals(from, min)
        .differs(to, min + offset);
      return store.setTrue(this.guard ^ 1, reason.done());
    }
    if (min + offset <= store.max(to)) return true;
    const reason = store
      .because()
      .atLeast(from, min)
      .atMost(to, min + offset - 1);
    return store.setTrue(this.guard ^ 1, reason.done());
  }

  private copy(store: Store, from: Var, to: Var, offset: number): boolean {
    if (!store.setMin(to, store.min(from) + offset, 0) || !store.setMax(to, store.max(from) + offset, 0)) return false;
    // Runs are read off the unsigned variable, so flip both sides if need be.
    const sign = from & 1;
    const source = from ^ sign;
    const target = to ^ sign;
    const shift = sign === 0 ? offset : -offset;
    const max = store.max(source);
    for (let last = store.endOfRun(source, store.min(source)); last < max; ) {
      const resumed = store.next(source, last);
      if (store.next(target, last + shift) < resumed + shift) {
        const reason = store.because().holds(this.guard);
        if (store.explaining) reason.holesBetween(source, last + 1, resumed - 1);
        if (!store.removeRange(target, last + 1 + shift, resumed - 1 + shift, reason.done())) return false;
        if (store.hasRemovedMuch) return store.runAgain();
      }
      store.ticks += 3;
      last = store.endOfRun(source, resumed);
    }
    return true;
  }
}
