import { NONE, type Store, type Var } from '@tautline/core';
import type { OffsetVars } from './views';

/** Values are looked up in a table while their range is at most this many times the number of entries. */
const TABLE_FACTOR = 64;
const MOST_TICKS_A_CALL = 1 << 16;

/** How a search for a value with no owner came out. */
export enum Search {
  Found = 0,
  Vain = 1,
  /** Another call with the same root goes on with it. */
  Unfinished = 2,
}

/**
 * Gives entries values of their own. It stays valid on backtracking, so it is mended, never restored. An exempt value
 * has no owner however many entries take it. A scan of a domain ends at the first value with no owner, so it takes at
 * most n steps however wide the domain is.
 */
export class Matching {
  /** By entry: its value, or NaN. */
  readonly values: Float64Array;
  /** The entries that the last search reached, the first `reachedCount` of them. */
  readonly reached: Int32Array;
  reachedCount = 0;
  private readonly vars: readonly Var[];
  private readonly offsets: readonly number[];
  private readonly origin: number;
  private readonly table: Int32Array | null;
  private readonly owners = new Map<number, number>();
  /** By entry: the one that wants its value, or NONE if the last search did not reach it. */
  private readonly wantedBy: Int32Array;
  /** How many entries an unfinished search has scanned, or 0. */
  private scanned = 0;

  constructor(
    store: Store,
    { vars, offsets }: OffsetVars,
    private readonly exempt: ReadonlySet<number> | null,
  ) {
    this.vars = vars;
    this.offsets = offsets;
    this.origin = vars.reduce((min, x, i) => Math.min(min, store.min(x) + offsets[i]), Infinity);
    const width = vars.reduce((most, x, i) => Math.max(most, store.max(x) + offsets[i] - this.origin + 1), 0);
    this.table = width <= TABLE_FACTOR * vars.length ? new Int32Array(width).fill(NONE) : null;
    this.values = new Float64Array(vars.length).fill(Number.NaN);
    this.reached = new Int32Array(vars.length);
    this.wantedBy = new Int32Array(vars.length).fill(NONE);
  }

  ownerOf(value: number): number {
    return this.table !== null ? this.table[(value - this.origin) | 0] : (this.owners.get(value) ?? NONE);
  }

  /** Takes from each entry a value that it no longer has. */
  dropLost(store: Store): void {
    const { vars, offsets, values } = this;
    this.scanned = 0;
    for (let i = 0; i < vars.length; i++) {
      if (Number.isNaN(values[i]) || store.has(vars[i], values[i] - offsets[i])) continue;
      if (this.table !== null) this.table[values[i] - this.origin] = NONE;
      else this.owners.delete(values[i]);
      values[i] = Number.NaN;
    }
  }

  /**
   * Searches from `root`, through the owners of its values and of theirs, for a value with no owner. If there is one,
   * values are handed along so that `root` gets one. If not, the entries reached have no values but their own.
   */
  augment(store: Store, root: number): Search {
    const { vars, offsets, reached, wantedBy } = this;
    if (this.scanned === 0 || reached[0] !== root) this.beginSearch(root);
    const end = store.ticks + MOST_TICKS_A_CALL;
    let count = this.reachedCount;
    let found = false;
    let k = this.scanned;
    for (; k < count && !found && store.ticks < end; k++) {
      const entry = reached[k];
      const x = vars[entry];
      for (let value = store.min(x), max = store.max(x); value <= max && !found; value = store.next(x, value)) {
        const owner = this.ownerOf(value + offsets[entry]);
        store.ticks++;
        found = owner === NONE;
        if (found) this.handAlong(entry, value + offsets[entry]);
        else if (wantedBy[owner] === NONE) {
          wantedBy[owner] = entry;
          reached[count++] = owner;
        }
      }
    }
    this.reachedCount = count;
    this.scanned = found || k === count ? 0 : k;
    return found ? Search.Found : k === count ? Search.Vain : Search.Unfinished;
  }

  private beginSearch(root: number): void {
    const { reached, wantedBy } = this;
    for (let k = 0; k < this.reachedCount; k++) wantedBy[reached[k]] = NONE;
    reached[0] = wantedBy[root] = root;
    this.reachedCount = 1;
    this.scanned = 0;
  }

  private handAlong(last: number, free: number): void {
    const { values } = this;
    for (let entry = last, value = free; !Number.isNaN(value); entry = this.wantedBy[entry]) {
      const released = values[entry];
      values[entry] = value;
      if (!this.exempt?.has(value)) {
        if (this.table !== null) this.table[value - this.origin] = entry;
        else this.owners.set(value, entry);
      }
      value = released;
    }
  }
}
