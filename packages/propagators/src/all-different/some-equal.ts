// Rule: guard -> two entries share a value that is not exempt. Once all are fixed and differ the guard is false, and
// the last open entry must take the value of another. Explanation: the fixed entries' values.
// Level: none of the four; it waits for all but one entry. Cost: O(n) a fixed entry.
import {
  BY_DECISIONS,
  type Literal,
  NONE,
  Priority,
  type Propagator,
  type Reason,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import { keepAmong, type OffsetVars } from './views';

export class SomeEqual implements Propagator {
  readonly name = 'someEqual';
  readonly priority = Priority.Linear;
  readonly idempotent = false;
  readonly scope: readonly Var[];
  private readonly taken: Float64Array;

  constructor(
    private readonly entries: OffsetVars,
    private readonly exempt: ReadonlySet<number> | null,
    private readonly guard: Literal,
  ) {
    this.scope = [...entries.vars, guard];
    this.taken = new Float64Array(entries.vars.length);
  }

  attach(setup: Setup): void {
    for (const x of this.scope) setup.watch(x, Wake.Fixed);
  }

  propagate(store: Store): boolean {
    const { vars, offsets } = this.entries;
    if (store.isFalse(this.guard)) return store.entail();
    let open = NONE;
    for (let i = 0; i < vars.length; i++) {
      if (store.isFixed(vars[i])) continue;
      if (open !== NONE) return true;
      open = i;
    }
    let count = 0;
    for (let i = 0; i < vars.length; i++) {
      const value = store.min(vars[i]) + offsets[i];
      if (i !== open && !this.exempt?.has(value)) this.taken[count++] = value;
    }
    const taken = this.taken.subarray(0, count).sort();
    store.ticks += 15 + 6 * count;
    for (let k = 1; k < count; k++) if (taken[k] === taken[k - 1]) return store.entail();
    if (open === NONE) return store.setTrue(this.guard ^ 1, this.explainFixed(store, open));
    if (!store.isTrue(this.guard)) return true;
    return keepAmong(store, vars[open], offsets[open], taken, this.explainFixed(store, open));
  }

  private explainFixed(store: Store, open: number): Reason {
    if (!store.affordsReason()) return BY_DECISIONS;
    const { vars } = this.entries;
    const why = store.because();
    for (let i = 0; i < vars.length; i++) if (i !== open) why.range(vars[i]);
    if (open !== NONE) why.holds(this.guard);
    return why.done();
  }
}
