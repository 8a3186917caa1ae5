// Rule: all different. An interval that holds as many entries as it has values (a Hall interval) is closed to the
// bounds of all others. Entries are placed by rising maximum, each on the first free value from its minimum; a filled
// block that ends at the maximum just placed is such an interval.
// Explanation: the shortest Hall interval that does the job, each entry stated only as lying inside it.
// Level: bounds(Z). Cost: O(n log n), and about O(n) while the order of the bounds changes little.
// Source: Puget, 1998; López-Ortiz, Quimper, Tromp and van Beek, 2003.
import {
  BY_SCOPE,
  type Cell,
  type Facts,
  NONE,
  Priority,
  type Propagator,
  type Reason,
  type Setup,
  type Store,
  type Var,
  Wake,
  withRoom,
} from '@tautline/core';
import { SortedBounds } from './sorted-bounds';
import type { OffsetVars } from './views';

const PLACED_AT_ONCE = 4096;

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
  readonly idempotent: boolean;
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
  private notes = new Float64Array(0);
  private notesEnd: Cell = NONE;
  /** A run reads both sides, and then lays out and places each: the steps that it has begun, and the entries left. */
  private step = 0;
  private unplaced = 0;

  constructor(entries: OffsetVars) {
    const count = entries.vars.length;
    this.scope = entries.vars;
    this.cost = 2 * count;
    this.idempotent = new Set(entries.vars.map((x) => x >> 1)).size === count;
    this.sides = [new SortedBounds(entries, 0), new SortedBounds(entries, 1)];
    this.slotValue = new Float64Array(2 * count + 1);
    this.firstSlot = new Int32Array(count);
    this.toFree = new Int32Array(2 * count + 1);
    this.toOpen = new Int32Array(2 * count + 1);
    this.blockStart = new Int32Array(2 * count + 1);
  }

  attach(setup: Setup): void {
    this.notesEnd = setup.cell(0);
    for (const x of this.scope) setup.watch(x, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    if (!store.isResumed) this.step = this.unplaced = 0;
    do {
      if (this.unplaced > 0) {
        if (!this.raiseMinima(store, this.step - 3)) return false;
      } else if (this.step < 2) this.sides[this.step++].read(store);
      else this.layOutSlots(this.sides[this.step++ & 1]);
    } while ((this.step < 4 || this.unplaced > 0) && !store.shouldYield(0));
    return true;
  }

  explain(why: Facts, at: number): void {
    const { vars, offsets } = this.sides[this.notes[at]];
    const pushed = this.notes[at + 1] | 0;
    const high = this.notes[at + 2];
    // Nothing is being placed now, so the slots' room is free for the minima of the entries that end by `high`.
    const minima = this.slotValue;
    let count = 0;
    for (let i = 0; i < vars.length; i++) {
      if (i !== pushed && why.max(vars[i]) + offsets[i] <= high) minima[count++] = why.min(vars[i]) + offsets[i];
    }
    minima.subarray(0, count).sort();
    why.charge(15 + 4 * count);
    const reach = pushed === NONE ? high : why.min(vars[pushed]) + offsets[pushed];
    const excess = pushed === NONE ? 1 : 0;
    let first = count - 1;
    while (first > 0 && (minima[first] > reach || count - first <= high - minima[first] + excess)) first--;
    const low = minima[first];
    if (pushed !== NONE) why.atLeast(vars[pushed], low - offsets[pushed]);
    for (let i = 0, needed = high - low + 1 + excess; i < vars.length && needed > 0; i++) {
      const x = vars[i];
      if (i === pushed || why.max(x) + offsets[i] > high || why.min(x) + offsets[i] < low) continue;
      if (low === high) why.equals(x, low - offsets[i]);
      else why.atLeast(x, low - offsets[i]).atMost(x, high - offsets[i]);
      needed--;
    }
  }

  private raiseMinima(store: Store, sign: number): boolean {
    const side = this.sides[sign];
    const opposite = this.sides[sign ^ 1];
    const { slotValue, firstSlot, toFree, toOpen, blockStart } = this;
    const last = Math.max(0, this.unplaced - PLACED_AT_ONCE);
    store.ticks += 3 * (this.unplaced - last);
    for (let k = this.unplaced - 1; k >= last; k--) {
      const entry = opposite.order[k];
      const max = 0 - opposite.minima[entry];
      const slot = follow(toFree, firstSlot[entry]);
      if (slotValue[slot] > max) return store.fail(this.note(store, sign, NONE, max));
      if (toOpen[firstSlot[entry]] !== firstSlot[entry]) {
        const min = slotValue[follow(toOpen, firstSlot[entry])];
        const reason = this.note(store, sign, entry, min - 1);
        if (!store.setMin(side.vars[entry], min - side.offsets[entry], reason)) return false;
      }
      const end = follow(toFree, slot + 1);
      toFree[slot] = end;
      blockStart[end] = blockStart[slot];
      if (slotValue[end - 1] !== max) continue;
      for (let at = follow(toOpen, blockStart[end]); at < end; at = follow(toOpen, at + 1)) toOpen[at] = end;
    }
    this.unplaced = last;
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
    this.unplaced = order.length;
  }

  /** Notes what `explain` needs: whose minimum an interval that ends at `high` pushed, or NONE if it overflowed. */
  private note(store: Store, sign: number, pushed: number, high: number): Reason {
    if (!store.explaining) return BY_SCOPE;
    const at = store.cells.get(this.notesEnd) | 0;
    this.notes = withRoom(this.notes, at + 3);
    this.notes[at] = sign;
    this.notes[at + 1] = pushed;
    this.notes[at + 2] = high;
    store.cells.set(this.notesEnd, at + 3);
    return at;
  }
}
