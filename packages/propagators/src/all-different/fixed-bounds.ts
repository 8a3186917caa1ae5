// Rule: all different, read over the reals, where only a fixed entry is in anyone's way. A bound that a fixed entry
// holds moves on. Explanation: that entry's value and the bound. Level: bounds(R). Cost: O(n) and the bounds moved.
import { Priority, type Propagator, type Setup, type Store, type Var, Wake } from '@tautline/core';
import type { OffsetVars } from './views';

export class FixedBounds implements Propagator {
  readonly name = 'allDifferentReal';
  readonly consistency = 'boundsR';
  readonly priority = Priority.Linear;
  readonly idempotent = false;
  readonly scope: readonly Var[];
  private readonly offsets: readonly number[];
  private readonly holders = new Map<number, number>();

  constructor({ vars, offsets }: OffsetVars) {
    this.scope = vars;
    this.offsets = offsets;
  }

  attach(setup: Setup): void {
    for (const x of this.scope) setup.watch(x, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    const { scope, offsets, holders } = this;
    holders.clear();
    for (let i = 0; i < scope.length; i++)
      if (store.isFixed(scope[i])) holders.set(store.min(scope[i]) + offsets[i], i);
    for (let i = 0; i < scope.length; i++) if (!this.moveOn(store, i, 0) || !this.moveOn(store, i, 1)) return false;
    return true;
  }

  private moveOn(store: Store, entry: number, sign: number): boolean {
    const x = this.scope[entry] ^ sign;
    for (;;) {
      const bound = store.min(x);
      const holder = this.holders.get(this.offsets[entry] + (sign === 0 ? bound : -bound));
      if (holder === undefined || holder === entry) return true;
      if (!store.setMin(x, bound + 1, store.because().range(this.scope[holder]).atLeast(x, bound).done())) return false;
    }
  }
}
