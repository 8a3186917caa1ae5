// Rule: x takes one of some open values, so each bound moves on to the next of them.
// Explanation: the bound is past the open value before it.
// Level: bounds(D). Cost: O(log n) in the number of runs.
import { Priority, type Propagator, type Setup, type Store, type Var, Wake } from '@tautline/core';
import type { OpenValues } from './open-values';

/** It is posted under a guard. The values may shrink while that is not true, which keeps every old reason true. */
export class TakesOpenValue implements Propagator {
  readonly name = 'takesOpenValue';
  readonly priority = Priority.Constant;
  readonly idempotent = false;
  readonly scope: readonly Var[];

  constructor(
    private readonly x: Var,
    private readonly open: OpenValues,
  ) {
    this.scope = [x];
  }

  attach(setup: Setup): void {
    setup.watch(this.x, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    const { x, open } = this;
    const min = store.min(x);
    if (!this.skip(store, x, open.upTo(min - 1), open.from(min))) return false;
    const max = store.max(x);
    return this.skip(store, x ^ 1, 0 - open.from(max + 1), 0 - open.upTo(max));
  }

  /** The signed x is above `before`, and no open value lies between that and `next`. */
  private skip(store: Store, x: Var, before: number, next: number): boolean {
    if (next === store.min(x)) return true;
    const why = store.because();
    if (before > -Infinity) why.atLeast(x, before + 1);
    return next === Infinity ? store.fail(why.done()) : store.setMin(x, next, why.done());
  }
}
