// Rule: at least `total` entries equal `wanted`, so a bound of `wanted` that too few entries have moves on to the next
// value that one of the others has. Explanation: enough entries lack the values passed over.
// Level: none of the four; it adds to one literal for each entry. Cost: O(n) a step, whatever the width.
import {
  BY_SCOPE,
  Priority,
  type Propagator,
  type Reason,
  type Setup,
  type Store,
  signed,
  type Var,
  Wake,
} from '@tautline/core';
import type { OffsetVars } from '../all-different/views';

export class CountedValue implements Propagator {
  readonly name = 'countedValue';
  readonly priority = Priority.Linear;
  readonly idempotent = false;
  readonly cost = 4;
  readonly scope: readonly Var[];

  constructor(
    private readonly entries: OffsetVars,
    private readonly wanted: Var,
    private readonly total: Var,
  ) {
    this.scope = [...entries.vars, wanted, total];
  }

  attach(setup: Setup): void {
    for (const x of this.entries.vars) setup.watch(x, Wake.Domain);
    setup.watch(this.wanted, Wake.Bounds);
    setup.watch(this.total, Wake.Min);
  }

  propagate(store: Store): boolean {
    if (store.isFixed(this.wanted)) return store.entail();
    return store.min(this.total) <= 0 || (this.moveOn(store, 0) && this.moveOn(store, 1));
  }

  private moveOn(store: Store, sign: number): boolean {
    const { vars, offsets } = this.entries;
    const wanted = this.wanted ^ sign;
    const bound = store.min(wanted);
    let missing = store.min(this.total);
    let next = store.max(wanted) + 1;
    for (let i = 0; i < vars.length && missing > 0; i++) {
      const x = vars[i] ^ sign;
      const offset = signed(sign, offsets[i]);
      store.ticks++;
      if (store.has(x, bound - offset)) missing--;
      else if (store.max(x) + offset > bound) next = Math.min(next, store.next(x, bound - offset) + offset);
    }
    return missing <= 0 || store.setMin(wanted, next, this.explainGap(store, sign, bound, next - 1));
  }

  private explainGap(store: Store, sign: number, low: number, high: number): Reason {
    if (!store.explaining) return BY_SCOPE;
    const { vars, offsets } = this.entries;
    const why = store.because().atLeast(this.wanted ^ sign, low);
    let needed = 1;
    store.ticks += vars.length;
    for (let i = 0; i < vars.length; i++) {
      const offset = signed(sign, offsets[i]);
      if (store.has(vars[i] ^ sign, low - offset)) needed++;
      else why.avoids(vars[i] ^ sign, low - offset, high - offset);
    }
    return why.atLeast(this.total, needed).done();
  }
}
