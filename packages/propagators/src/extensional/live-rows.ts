import { type Cell, countBits, type Setup, type Store, type Var, withRoom } from '@tautline/core';
import type { Table } from './coded-rows';

/** The rows of a table whose values are all still there, as a reversible bit set that skips its empty words. */
export class LiveRows {
  /** By entry: its value. */
  readonly values: Float64Array;
  /** By column: its first entry, and its first place in `order`. */
  readonly firstEntry: Int32Array;
  /** The entries of each column, with those that are left first. */
  readonly order: Int32Array;
  /** The number of words that have a live row. */
  wordsLeft: number;

  private readonly vars: readonly Var[];
  private readonly wordCount: number;
  private readonly start: Int32Array;
  private readonly wordAt: Int32Array;
  private readonly bitsAt: Int32Array;
  /** By entry: the word in which a live row was last found for it, and its bits there. */
  private readonly residue: Int32Array;
  private readonly mask: Int32Array;
  private readonly words: Int32Array;
  /** The numbers of the words, with the `wordsLeft` that are not empty first. */
  private readonly liveWords: Int32Array;
  /** Pairs (word, its bits before a change). Those past the height in the cell are undone by `restore`. */
  private log = new Int32Array(16);
  private logHeight = 0;
  private readonly logCell: Cell;
  private readonly sizes: Cell;

  constructor({ vars, values, rows }: Table, setup: Setup) {
    const { cells } = setup.store;
    const { firstEntry, bits } = rows;
    this.vars = vars;
    this.values = values;
    this.firstEntry = firstEntry;
    this.sizes = setup.cell(0, vars.length);
    for (let column = 0; column < vars.length; column++) {
      cells.set(this.sizes + column, firstEntry[column + 1] - firstEntry[column]);
    }
    this.order = countingUp(values.length);
    this.wordCount = (rows.count + 31) >> 5;
    this.start = bits.start;
    this.wordAt = bits.wordAt;
    this.bitsAt = bits.bitsAt;
    this.residue = new Int32Array(2 * values.length);
    this.mask = new Int32Array(this.wordCount);
    this.liveWords = countingUp(this.wordCount);
    this.wordsLeft = this.wordCount;
    this.words = new Int32Array(this.wordCount).fill(-1);
    if (rows.count % 32 !== 0) this.words[this.wordCount - 1] = ~(-1 << rows.count);
    this.logCell = setup.cell(0);
  }

  /** Brings back the rows that backtracking has revived. Every run must begin with this. */
  restore(store: Store): void {
    const { log, words } = this;
    const height = store.cells.get(this.logCell) | 0;
    for (let at = this.logHeight - 2; at >= height; at -= 2) {
      if (words[log[at]] === 0) this.wordsLeft++;
      words[log[at]] = log[at + 1];
    }
    store.ticks += (this.logHeight - height) >> 3;
    this.logHeight = height;
  }

  /** The number of a column's entries that are left. */
  size(store: Store, column: number): number {
    return store.cells.get(this.sizes + column) | 0;
  }

  /** Takes the entry at `place` of `order` out of its column, and puts the last one that is left there. */
  drop(store: Store, column: number, place: number): void {
    const size = this.size(store, column) - 1;
    this.swap(place, this.firstEntry[column] + size);
    store.cells.set(this.sizes + column, size);
  }

  /** Kills the rows with a value that the column's variable has lost. Returns whether there was such a value. */
  update(store: Store, column: number): boolean {
    const { order, values } = this;
    const x = this.vars[column];
    const first = this.firstEntry[column];
    const oldEnd = first + this.size(store, column);
    let end = oldEnd;
    if (store.isFixed(x)) {
      let place = first;
      while (place < oldEnd && values[order[place]] !== store.min(x)) place++;
      end = place < oldEnd ? first + 1 : first;
      if (place < oldEnd) this.swap(place, first);
    } else
      for (let place = end - 1; place >= first; place--)
        if (!store.has(x, values[order[place]])) this.swap(place, --end);
    store.ticks += oldEnd - first;
    if (end === oldEnd) return false;
    store.cells.set(this.sizes + column, end - first);
    if (oldEnd - end < end - first) this.keep(store, end, oldEnd, -1);
    else this.keep(store, first, end, 0);
    return true;
  }

  /** Whether the row last found for the entry, or another in its word, is live. */
  hasResidue(entry: number): boolean {
    return (this.words[this.residue[2 * entry]] & this.residue[2 * entry + 1]) !== 0;
  }

  countRowsWith(store: Store, entry: number): number {
    let count = 0;
    const end = this.start[entry + 1];
    for (let at = this.start[entry]; at < end; at++) count += countBits(this.words[this.wordAt[at]] & this.bitsAt[at]);
    store.ticks += (end - this.start[entry]) >> 1;
    return count;
  }

  findRowWith(store: Store, entry: number): boolean {
    const { words, wordAt, bitsAt, liveWords } = this;
    const start = this.start[entry];
    const isDense = this.start[entry + 1] - start === this.wordCount;
    const count = isDense ? this.wordsLeft : this.start[entry + 1] - start;
    for (let i = 0; i < count; i++) {
      const at = start + (isDense ? liveWords[i] : i);
      if ((words[wordAt[at]] & bitsAt[at]) === 0) continue;
      this.residue[2 * entry] = wordAt[at];
      this.residue[2 * entry + 1] = bitsAt[at];
      store.ticks += i >> 2;
      return true;
    }
    store.ticks += count >> 2;
    return false;
  }

  private swap(place: number, other: number): void {
    const entry = this.order[place];
    this.order[place] = this.order[other];
    this.order[other] = entry;
  }

  /** Keeps the rows of the entries from `from` to `to` in `order`; with `flip` -1, all other rows. */
  private keep(store: Store, from: number, to: number, flip: number): void {
    const room = this.logHeight + 2 * this.wordsLeft;
    if (room > this.log.length) this.log = withRoom(this.log, room);
    const { mask, liveWords, wordAt, bitsAt, words, log } = this;
    let live = this.wordsLeft;
    let height = this.logHeight;
    let steps = 2 * live;
    for (let i = 0; i < live; i++) mask[liveWords[i]] = 0;
    for (let place = from; place < to; place++) {
      const start = this.start[this.order[place]];
      const end = this.start[this.order[place] + 1];
      steps += 2 + (end - start < this.wordCount ? end - start : live);
      if (end - start < this.wordCount) for (let at = start; at < end; at++) mask[wordAt[at]] |= bitsAt[at];
      else for (let i = 0; i < live; i++) mask[liveWords[i]] |= bitsAt[start + liveWords[i]];
    }
    for (let i = live - 1; i >= 0; i--) {
      const word = liveWords[i];
      const old = words[word];
      const kept = old & (mask[word] ^ flip);
      if (kept === old) continue;
      log[height++] = word;
      log[height++] = old;
      words[word] = kept;
      if (kept !== 0) continue;
      liveWords[i] = liveWords[--live];
      liveWords[live] = word;
    }
    store.ticks += steps >> 2;
    this.wordsLeft = live;
    this.logHeight = height;
    store.cells.set(this.logCell, height);
  }
}

function countingUp(length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let i = 0; i < length; i++) numbers[i] = i;
  return numbers;
}
