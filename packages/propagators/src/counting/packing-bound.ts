// Rule: the items not yet placed must fit the room that is left. For each size k, those of at least k can use only the
// bins with that much room, floor(room / k) to a bin, and one too big to share any bin with another of them uses up a
// whole bin. It only fails; the equations of the loads do the pruning.
// Explanation: the loads' maxima and the bins of those placed items that the failure cannot do without.
// Level: none of the four (NP-hard). Cost: O((n + m) · different sizes).
// Source: the bound L2 of Martello and Toth, 1990, applied to a partial packing as in Shaw, 2004.
import {
  BY_SCOPE,
  Priority,
  type Propagator,
  type Reason,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import type { OffsetVars } from '../all-different/views';

const MOST_TICKS_FOR_REASON = 100_000;
/** Where there are more pairs of an item and a bin than this, sizes are tried only so many items apart. */
const MOST_PAIRS = 1 << 20;

export class PackingBound implements Propagator {
  readonly name = 'packingBound';
  readonly priority = Priority.Slow;
  readonly idempotent = true;
  readonly cost: number;
  readonly scope: readonly Var[];
  /** The items that have a size, largest first. */
  private readonly items: readonly number[];
  private readonly isPlaced: Uint8Array;
  private readonly rooms: Float64Array;
  /** The sizes of the open items, largest first. */
  private readonly open: Float64Array;
  /** By k: how much more than their sizes the k largest open items take if each has a bin to itself. */
  private readonly waste: Float64Array;

  /** Sizes are not negative and add up to at most 10^15. Something else keeps the bins within range. */
  constructor(
    private readonly bins: OffsetVars,
    private readonly sizes: readonly number[],
    private readonly loads: OffsetVars,
  ) {
    this.scope = [...bins.vars, ...loads.vars];
    this.cost = 4 * this.scope.length;
    this.items = [...sizes.keys()].filter((i) => sizes[i] > 0).sort((a, b) => sizes[b] - sizes[a]);
    this.isPlaced = new Uint8Array(sizes.length);
    this.rooms = new Float64Array(loads.vars.length);
    this.open = new Float64Array(sizes.length);
    this.waste = new Float64Array(sizes.length + 1);
  }

  attach(setup: Setup): void {
    for (const x of this.bins.vars) setup.watch(x, Wake.Fixed);
    for (const x of this.loads.vars) setup.watch(x, Wake.Max);
  }

  propagate(store: Store): boolean {
    for (const i of this.items) this.isPlaced[i] = store.isFixed(this.bins.vars[i]) ? 1 : 0;
    return this.fits(store) || store.fail(this.explainRooms(store));
  }

  /** Fills in `rooms` and `open`, and returns the number of open items. */
  private measure(store: Store): number {
    const { bins, loads, rooms, open } = this;
    let count = 0;
    for (let j = 0; j < rooms.length; j++) rooms[j] = store.max(loads.vars[j]) + loads.offsets[j];
    for (const i of this.items) {
      if (this.isPlaced[i] === 1) rooms[store.min(bins.vars[i]) + bins.offsets[i]] -= this.sizes[i];
      else open[count++] = this.sizes[i];
    }
    rooms.sort();
    return count;
  }

  private fits(store: Store): boolean {
    const { rooms, open, waste } = this;
    const count = this.measure(store);
    const widest = rooms[rooms.length - 1];
    if (count > 0 && !(open[0] <= widest)) return false;
    for (let k = 0, tightest = rooms.length - 1; k < count; k++) {
      while (tightest > 0 && rooms[tightest - 1] >= open[k]) tightest--;
      waste[k + 1] = waste[k] + rooms[tightest] - open[k];
    }
    const stride = Math.floor((count * rooms.length) / MOST_PAIRS);
    for (let k = 0, volume = 0, big = count, due = 0; k < count; k++) {
      const size = open[k];
      volume += size;
      if (k + 1 < count && (open[k + 1] === size || k < due)) continue;
      due = k + stride;
      while (big > 0 && open[big - 1] + size <= widest) big--;
      const alone = Math.min(big, k + 1);
      let room = 0;
      let places = 0;
      for (let j = rooms.length - 1; j >= 0 && rooms[j] >= size; j--) {
        room += rooms[j];
        places += Math.floor(rooms[j] / size);
      }
      store.ticks += 1 + (rooms.length >> 1);
      // A sum past 2^53 may be rounded, but it then stays above any room that is exact.
      if (places <= k || (room <= Number.MAX_SAFE_INTEGER && volume + waste[alone] > room)) return false;
    }
    return true;
  }

  private explainRooms(store: Store): Reason {
    if (!store.explaining) return BY_SCOPE;
    const why = store.because();
    for (const x of this.loads.vars) why.atMost(x, store.max(x));
    const stop = store.ticks + MOST_TICKS_FOR_REASON;
    for (let k = this.items.length - 1; k >= 0; k--) {
      const i = this.items[k];
      if (this.isPlaced[i] === 0) continue;
      this.isPlaced[i] = 0;
      store.ticks += this.cost;
      if (store.ticks < stop && !this.fits(store)) continue;
      this.isPlaced[i] = 1;
      why.range(this.bins.vars[i]);
    }
    return why.done();
  }
}
