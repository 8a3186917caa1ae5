// Rule: z = f(x, y), given only an interval test. From each side of the box of bounds, the thickest slice that
// fails the test is cut off.
// Explanation: that slice, pushed outwards on every other side for as long as it still fails.
// Level: bounds, at least bounds(R) for a product. Cost: six tests, and O(log distance) more for a bound that moves.
// Source: Benhamou, McAllester and Van Hentenryck, "CLP(intervals) revisited", 1994 (box consistency).
import { type Facts, Priority, type Propagator, type Setup, type Store, type Var, Wake } from '@tautline/core';
import { areUnaliased } from './aliases';
import type { Box, BoxTest } from './boxes';

const SIDES = 6;

export class Shaving implements Propagator {
  readonly priority = Priority.Linear;
  readonly idempotent: boolean;
  readonly cost = 25;
  private readonly box: Box = new Float64Array(SIDES);

  constructor(
    readonly name: string,
    readonly scope: readonly [x: Var, y: Var, z: Var],
    private readonly mayHold: BoxTest,
  ) {
    this.idempotent = areUnaliased(scope);
  }

  attach(setup: Setup): void {
    for (const x of this.scope) setup.watch(x, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    const { box } = this;
    const before = store.top;
    for (let side = 0; side < SIDES; side++) box[side] = store.min(this.variableOf(side));
    for (let side = 0; side < SIDES; side++) {
      const x = this.variableOf(side);
      const opposite = box[side ^ 1];
      box[side ^ 1] = 0 - box[side];
      if (!this.mayHold(box)) {
        this.widen(side ^ 1, opposite);
        if (!store.setMin(x, 1 - box[side ^ 1], side)) return false;
        box[side] = 1 - box[side ^ 1];
      }
      box[side ^ 1] = opposite;
    }
    return store.top === before || store.runAgain();
  }

  explain(why: Facts, pruned: number, _x: Var, bound: number): void {
    const { box } = this;
    for (let side = 0; side < SIDES; side++) box[side] = why.min(this.variableOf(side));
    box[pruned ^ 1] = 1 - bound;
    // Dropping a fact is worth more than weakening one, so all get that chance first.
    for (let side = 0; side < SIDES; side++) {
      if (side !== (pruned ^ 1)) this.tryBound(side, why.freeMin(this.variableOf(side)));
    }
    for (let side = 0; side < SIDES; side++) {
      if (side === (pruned ^ 1)) continue;
      const x = this.variableOf(side);
      this.widen(side, why.freeMin(x));
      why.atLeast(x, box[side]);
    }
  }

  private variableOf(side: number): Var {
    return this.scope[side >> 1] ^ (side & 1);
  }

  /** Moves a side of the failing box outwards, no further than `limit`, for as long as the box still fails. */
  private widen(side: number, limit: number): void {
    const { box } = this;
    let step = 1;
    while (box[side] - step >= limit && this.tryBound(side, box[side] - step)) step *= 2;
    for (step /= 2; step >= 1; step /= 2) if (box[side] - step >= limit) this.tryBound(side, box[side] - step);
  }

  /** Moves a side of the failing box if it then still fails. */
  private tryBound(side: number, bound: number): boolean {
    const { box } = this;
    const old = box[side];
    box[side] = bound;
    if (bound === old || !this.mayHold(box)) return true;
    box[side] = old;
    return false;
  }
}
