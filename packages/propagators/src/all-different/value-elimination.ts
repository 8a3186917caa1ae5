// Rule: guard -> all different. The value of a fixed entry leaves all others, unless it is exempt; two entries fixed
// to one value make the guard false. Explanation: that entry's value.
// Level: domain for each pair of entries. Cost: O(open entries) a fixed entry.
import {
  type Cell,
  type Facts,
  type Inbox,
  type Literal,
  NONE,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import type { OffsetVars } from './views';

export class ValueElimination implements Propagator {
  readonly name = 'allDifferentValues';
  readonly priority = Priority.Constant;
  readonly idempotent = false;
  readonly cost = 3;
  readonly scope: readonly Var[];
  private readonly offsets: readonly number[];
  /** The entries; those from `openCount` on have had their value removed from the rest. */
  private readonly order: number[];
  private readonly places: number[];
  private openCount: Cell = NONE;
  private inbox!: Inbox;

  /** An entry that is `spared` loses no value where that would take a new literal; something else must then check it. */
  constructor(
    { vars, offsets }: OffsetVars,
    private readonly exempt: ReadonlySet<number> | null,
    private readonly guard: Literal,
    private readonly spared: readonly boolean[] | null = null,
  ) {
    this.scope = vars;
    this.offsets = offsets;
    this.order = vars.map((_, i) => i);
    this.places = vars.map((_, i) => i);
  }

  attach(setup: Setup): void {
    this.inbox = setup.inbox();
    this.openCount = setup.cell(this.scope.length);
    for (let i = 0; i < this.scope.length; i++) setup.watch(this.scope[i], Wake.Fixed, i);
    setup.watch(this.guard, Wake.Min, this.scope.length);
  }

  propagate(store: Store): boolean {
    const { scope, inbox, guard } = this;
    if (store.isFalse(guard)) return store.entail();
    const enforced = store.isTrue(guard);
    for (let i = inbox.take(); i !== NONE; i = inbox.take()) {
      if (i === scope.length) {
        if (enforced) for (let j = 0; j < scope.length; j++) inbox.add(j);
      } else if (store.isFixed(scope[i])) {
        const value = store.min(scope[i]) + this.offsets[i];
        if (this.exempt?.has(value)) continue;
        if (!(enforced ? this.eliminate(store, i, value) : this.refute(store, i, value))) return false;
        if (store.shouldYield(0)) return true;
      }
    }
    return true;
  }

  explain(why: Facts, entry: number): void {
    const x = this.scope[entry];
    why.holds(this.guard).equals(x, why.min(x));
  }

  private eliminate(store: Store, entry: number, value: number): boolean {
    const { scope, offsets, order, places } = this;
    const last = (store.cells.get(this.openCount) | 0) - 1;
    const place = places[entry];
    if (place > last) return true;
    order[place] = order[last];
    places[order[last]] = place;
    order[last] = entry;
    places[entry] = last;
    store.ticks += last;
    const spared = store.explaining ? this.spared : null;
    for (let k = 0; k < last; k++) {
      const other = order[k];
      if (spared?.[other]) continue;
      if (!store.remove(scope[other], value - offsets[other], entry)) return false;
      if (store.hasRemovedMuch) {
        this.inbox.add(entry);
        return true;
      }
    }
    store.cells.set(this.openCount, last);
    return true;
  }

  private refute(store: Store, entry: number, value: number): boolean {
    const { scope, offsets } = this;
    store.ticks += scope.length;
    for (let other = 0; other < scope.length; other++) {
      const y = scope[other];
      if (other === entry || !store.isFixed(y) || store.min(y) + offsets[other] !== value) continue;
      return store.setTrue(this.guard ^ 1, store.because().range(scope[entry]).range(y).done());
    }
    return true;
  }
}
