// Rule: all different, read over the reals, where only a fixed entry is in anyone's way. A bound that a fixed entry
// holds moves on. Explanation: that entry's value and the bound. Level: bounds(R). Cost: O(n) and the bounds moved.
import { BY_DECISIONS, Priority, type Propagator, type Setup, type Store, type Var, Wake } from '@tautline/core';
import type { OffsetVars } from './views';

export class FixedBounds implements Propagator {
  readonly name = 'allDifferentReal';
  readonly consistency = 'boundsR';
  readonly priority = Priority.Linear;
  readonly idempotent = false;
  readonly scope: readonly Var[];
  private readonly offsets: readonly number[];
  private readonly holders = new Map<number, number>();
  private pausedAt = 0;

  constructor({ vars, offsets }: OffsetVars) {
    this.scope = vars;
    this.offsets = offsets;
  }

  attach(setup: Setup): void {
    for (const x of this.scope) setup.watch(x, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    if (!store.isResumed) this.findHolders(store);
    for (let side = this.pausedAt; side < 2 * this.scope.length; side++) {
      if (!this.moveOn(store, side >> 1, side & 1)) return false;
      if (store.isYielding) {
        this.pausedAt = side;
        break;
      }
    }
    return true;
  }

  private findHolders(store: Store): void {
    const { scope, offsets, holders } = this;
    holders.clear();
    for (let i = 0; i < scope.length; i++)
      if (store.isFixed(scope[i])) holders.set(store.min(scope[i]) + offsets[i], i);
    store.ticks += 8 + 2 * scope.length + 4 * holders.size;
    this.pausedAt = 0;
  }

  private moveOn(store: Store, entry: number, sign: number): boolean {
    const x = this.scope[entry] ^ sign;
    for (;;) {
      const bound = store.min(x);
      const holder = this.holders.get(this.offsets[entry] + (sign === 0 ? bound : -bound));
      if (holder === undefined || holder === entry) return true;
      const reason = store.affordsReason()
        ? store.because().range(this.scope[holder]).atLeast(x, bound).done()
        : BY_DECISIONS;
      if (!store.setMin(x, bound + 1, reason)) return false;
      if (store.shouldYield(5)) return true;
    }
  }
}
