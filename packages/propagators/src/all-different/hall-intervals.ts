// Rule: all different. An interval that holds as many entries as it has values (a Hall interval) is closed to the
// bounds of all others. Entries are placed by rising maximum, each on the first free value from its minimum; a filled
// block that ends at the maximum just placed is such an interval.
// Explanation: the shortest Hall interval that does the job, each entry stated only as lying inside it.
// Level: bounds(Z). Cost: O(n log n), and about O(n) while the order of the bounds changes little.
// Source: Puget, 1998; López-Ortiz, Quimper, Tromp and van Beek, 2003.
import {
  BY_SCOPE,
  NONE,
  Priority,
  type Propagator,
  type Reason,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import { SortedBounds } from './sorted-bounds';
import type { OffsetVars } from './views';

/** The end of the chain of links from `from`, halving the chain on the way. */
function follow(links: Int32Array, from: number): number {
  let at = from;
  while (links[at] !== at) at = links[at] = links[links[at]];
  return at;
}

export class HallIntervals implements Propagator {
  readonly name = 'allDifferentBounds';
  readonly consistency = 'boundsZ';
  readonly priority = Priority.Quadratic;
  readonly idempotent = true;
  readonly cost: number;
  readonly scope: readonly Var[];
  /** The minima of the entries, and those of their negations. */
  private readonly sides: readonly SortedBounds[];
  /** The n values that placing can use, ascending, with a spare one after each run of them. */
  private readonly slotValue: Float64Array;
  /** By entry: the slot of its minimum. */
  private readonly firstSlot: Int32Array;
  /** By slot: links to the next free slot, and to the next slot in no Hall interval. */
  private readonly toFree: Int32Array;
  private readonly toOpen: Int32Array;
  /** By free slot: where the filled block before it starts. */
  private readonly blockStart: Int32Array;

  constructor(entries: OffsetVars) {
    const count = entries.vars.length;
    this.scope = entries.vars;
    this.cost = 8 * count;
    this.sides = [new SortedBounds(entries, 0), new SortedBounds(entries, 1)];
    this.slotValue = new Float64Array(2 * count + 1);
    this.firstSlot = new Int32Array(count);
    this.toFree = new Int32Array(2 * count + 1);
    this.toOpen = new Int32Array(2 * count + 1);
    this.blockStart = new Int32Array(2 * count + 1);
  }

  attach(setup: Setup): void {
    for (const x of this.scope) setup.watch(x, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    const { sides } = this;
    sides[0].read(store);
    sides[1].read(store);
    return this.raiseMinima(store, sides[0], sides[1]) && this.raiseMinima(store, sides[1], sides[0]);
  }

  private raiseMinima(store: Store, side: SortedBounds, opposite: SortedBounds): boolean {
    const { slotValue, firstSlot, toFree, toOpen, blockStart } = this;
    this.layOutSlots(side);
    for (let k = firstSlot.length - 1; k >= 0; k--) {
      const entry = opposite.order[k];
      const max = 0 - opposite.minima[entry];
      const slot = follow(toFree, firstSlot[entry]);
      if (slotValue[slot] > max) return store.fail(this.explainInterval(store, side, opposite, NONE, max));
      if (toOpen[firstSlot[entry]] !== firstSlot[entry]) {
        const min = slotValue[follow(toOpen, firstSlot[entry])];
        const reason = this.explainInterval(store, side, opposite, entry, min - 1);
        if (!store.setMin(side.vars[entry], min - side.offsets[entry], reason)) return false;
      }
      const end = follow(toFree, slot + 1);
      toFree[slot] = end;
      blockStart[end] = blockStart[slot];
      if (slotValue[end - 1] !== max) continue;
      for (let at = follow(toOpen, blockStart[end]); at < end; at = follow(toOpen, at + 1)) toOpen[at] = end;
    }
    return true;
  }

  /** The values that get filled are the same in whatever order the entries are placed, so only those need a slot. */
  private layOutSlots({ order, minima }: SortedBounds): void {
    const { slotValue, firstSlot, toFree, toOpen, blockStart } = this;
    let slot = 0;
    let value = minima[order[0]];
    for (let k = 0; k < order.length; k++) {
      const min = minima[order[k]];
      if (min > value) {
        slotValue[slot++] = value;
        value = min;
      }
      firstSlot[order[k]] = slot - (value - min);
      slotValue[slot++] = value++;
    }
    slotValue[slot] = value;
    for (; slot >= 0; slot--) toFree[slot] = toOpen[slot] = blockStart[slot] = slot;
  }

  /** The shortest interval ending at `high` that is full and holds the minimum of `pushed`, or overfull for NONE. */
  private explainInterval(
    store: Store,
    side: SortedBounds,
    opposite: SortedBounds,
    pushed: number,
    high: number,
  ): Reason {
    if (!store.explaining) return BY_SCOPE;
    const { order, minima, vars, offsets } = side;
    const reach = pushed === NONE ? high : minima[pushed];
    let first = order.length;
    let inside = pushed === NONE ? -1 : 0;
    let low = Infinity;
    while (low > reach || inside <= high - low) {
      const entry = order[--first];
      if (entry === pushed || opposite.minima[entry] + high < 0) continue;
      inside++;
      low = minima[entry];
    }
    const why = store.because();
    if (pushed !== NONE) why.atLeast(vars[pushed], low - offsets[pushed]);
    for (let k = first; k < order.length && minima[order[k]] <= high; k++) {
      const entry = order[k];
      if (entry === pushed || opposite.minima[entry] + high < 0) continue;
      if (low === high) why.equals(vars[entry], low - offsets[entry]);
      else why.atLeast(vars[entry], low - offsets[entry]).atMost(vars[entry], high - offsets[entry]);
    }
    return why.done();
  }
}
