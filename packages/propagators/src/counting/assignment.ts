import { NONE } from '@tautline/core';

/**
 * Puts entries into slots so that each slot's load stays within its limits. In the residual graph a slot leads to
 * every slot that one of its entries may move to, a slot with room leads to the `pool`, and the pool to every slot with
 * an entry to spare. It is mended from one run to the next, never restored.
 */
export class Assignment {
  /** By `entry * slots + slot`: whether the entry may go there. The caller fills in this and the limits. */
  readonly allowed: Uint8Array;
  readonly least: Float64Array;
  readonly most: Float64Array;
  readonly slotOf: Int32Array;
  /** The node after the slots. */
  readonly pool: number;
  /** The steps taken, for the caller to account for and reset. */
  work = 0;
  private readonly load: Int32Array;
  /** By node, in the last search: the node before it or NONE, and the entry that would move. */
  private readonly previous: Int32Array;
  private readonly mover: Int32Array;
  private readonly queue: Int32Array;
  /** By node: the bit set of the nodes that it reaches. */
  private readonly reach: Int32Array;
  private readonly words: number;

  constructor(
    entries: number,
    readonly slots: number,
  ) {
    this.pool = slots;
    this.allowed = new Uint8Array(entries * slots);
    this.least = new Float64Array(slots);
    this.most = new Float64Array(slots);
    this.slotOf = new Int32Array(entries);
    this.load = new Int32Array(slots);
    this.load[0] = entries;
    this.previous = new Int32Array(slots + 1);
    this.mover = new Int32Array(slots + 1);
    this.queue = new Int32Array(slots + 1);
    this.words = (slots >> 5) + 1;
    this.reach = new Int32Array((slots + 1) * this.words);
  }

  /** Meets the limits, or returns false; the nodes that the last search found are then a cut that shows why not. */
  mend(): boolean {
    const { allowed, least, most, load, slotOf, slots, pool } = this;
    for (let entry = 0; entry < slotOf.length; entry++) {
      if (allowed[entry * slots + slotOf[entry]] === 1) continue;
      let best = NONE;
      for (let slot = 0; slot < slots; slot++) {
        if (allowed[entry * slots + slot] === 1 && (best === NONE || load[best] >= most[best])) best = slot;
      }
      this.move(entry, best);
    }
    for (let slot = 0; slot < slots; slot++) while (load[slot] > most[slot]) if (!this.shift(slot, pool)) return false;
    for (let slot = 0; slot < slots; slot++) while (load[slot] < least[slot]) if (!this.shift(pool, slot)) return false;
    return true;
  }

  /** Searches from `start` until `goal` is found, or everything within reach. */
  search(start: number, goal: number): boolean {
    const { allowed, slotOf, slots, pool, previous, queue } = this;
    previous.fill(NONE);
    let count = this.visit(start, start, NONE, 0);
    for (let k = 0; k < count && (goal === NONE || previous[goal] === NONE); k++) {
      const node = queue[k];
      this.work += slotOf.length >> 2;
      if (node === pool) {
        for (let slot = 0; slot < slots; slot++) if (this.hasSpare(slot)) count = this.visit(slot, pool, NONE, count);
        continue;
      }
      if (this.hasRoom(node)) count = this.visit(pool, node, NONE, count);
      for (let entry = slotOf.indexOf(node); entry !== NONE; entry = slotOf.indexOf(node, entry + 1)) {
        this.work += slots >> 2;
        for (let slot = 0; slot < slots; slot++) {
          if (allowed[entry * slots + slot] === 1) count = this.visit(slot, node, entry, count);
        }
      }
    }
    return goal !== NONE && previous[goal] !== NONE;
  }

  wasFound(node: number): boolean {
    return this.previous[node] !== NONE;
  }

  /** Works out `reaches` for all pairs, by Warshall's algorithm on bit sets. */
  close(): void {
    const { allowed, slotOf, slots, pool, reach, words } = this;
    reach.fill(0);
    for (let slot = 0; slot < slots; slot++) {
      if (this.hasRoom(slot)) this.link(slot, pool);
      if (this.hasSpare(slot)) this.link(pool, slot);
    }
    for (let entry = 0; entry < slotOf.length; entry++) {
      for (let slot = 0; slot < slots; slot++) if (allowed[entry * slots + slot] === 1) this.link(slotOf[entry], slot);
    }
    for (let via = 0; via <= pool; via++) {
      for (let from = 0; from <= pool; from++) {
        if (!this.reaches(from, via)) continue;
        for (let word = 0; word < words; word++) reach[from * words + word] |= reach[via * words + word];
      }
    }
    this.work += (slots * slots * words) >> 1;
  }

  reaches(from: number, to: number): boolean {
    return (this.reach[from * this.words + (to >> 5)] & (1 << to)) !== 0;
  }

  private link(from: number, to: number): void {
    this.reach[from * this.words + (to >> 5)] |= 1 << to;
  }

  private hasRoom(slot: number): boolean {
    return this.load[slot] < this.most[slot];
  }

  private hasSpare(slot: number): boolean {
    return this.load[slot] > this.least[slot];
  }

  private visit(node: number, from: number, entry: number, count: number): number {
    if (this.previous[node] !== NONE) return count;
    this.previous[node] = from;
    this.mover[node] = entry;
    this.queue[count] = node;
    return count + 1;
  }

  private shift(start: number, goal: number): boolean {
    if (!this.search(start, goal)) return false;
    for (let node = goal; node !== start; node = this.previous[node]) {
      if (this.mover[node] !== NONE) this.move(this.mover[node], node);
    }
    return true;
  }

  private move(entry: number, slot: number): void {
    this.load[this.slotOf[entry]]--;
    this.load[slot]++;
    this.slotOf[entry] = slot;
  }
}
