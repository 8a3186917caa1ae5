// Rule: guard -> two entries share a value that is not exempt. Once all are fixed and differ the guard is false, and
// the last open entry must take the value of another. Explanation: the fixed entries' values.
// Level: none of the four; it waits for all but one entry. Cost: O(n) a fixed entry.
import { type Literal, NONE, Priority, type Propagator, type Setup, type Store, type Var, Wake } from '@tautline/core';
import { keepAmong, type OffsetVars } from './views';

export class SomeEqual implements Propagator {
  readonly name = 'someEqual';
  readonly priority = Priority.Linear;
  readonly idempotent = false;
  readonly scope: readonly Var[];

  constructor(
    private readonly entries: OffsetVars,
    private readonly exempt: ReadonlySet<number> | null,
    private readonly guard: Literal,
  ) {
    this.scope = [...entries.vars, guard];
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
    const taken = new Set<number>();
    const why = store.because();
    for (let i = 0; i < vars.length; i++) {
      if (i === open) continue;
      const value = store.min(vars[i]) + offsets[i];
      if (taken.has(value)) return store.entail();
      if (!this.exempt?.has(value)) taken.add(value);
      why.range(vars[i]);
    }
    if (open === NONE) return store.setTrue(this.guard ^ 1, why.done());
    if (!store.isTrue(this.guard)) return true;
    const shared = [...taken].sort((a, b) => a - b);
    return keepAmong(store, vars[open], offsets[open], shared, why.holds(this.guard).done());
  }
}
