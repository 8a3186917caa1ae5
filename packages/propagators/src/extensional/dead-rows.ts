import { type Facts, lowestBit, NONE, type Var } from '@tautline/core';
import type { RowBits, Table } from './coded-rows';

/** A column with more values than this is pruned and explained by its bounds, where they serve. */
export const FEW_VALUES = 64;
/** A reason that has read so many cells of the table is left to the decisions. */
const MOST_CELLS_READ = 1 << 21;
const LAST_STAMP = 1 << 30;

/** What a reason under way knows of an entry. */
enum Known {
  Present = 1,
  Gone = 2,
  Named = 3,
}

/** Builds a reason why rows are dead: for each row one value of it that is gone, reusing those already named. */
export class DeadRows {
  private readonly vars: readonly Var[];
  private readonly values: Float64Array;
  private readonly firstEntry: Int32Array;
  private readonly entries: Int32Array;
  private readonly bits: RowBits;
  /** By entry: `stamp` plus what is known, so that a new reason need not clear it. */
  private readonly known: Int32Array;
  private stamp = 0;
  /** By column: the entries up to `below` and from `above` on are named by a bound. */
  private readonly below: Int32Array;
  private readonly above: Int32Array;
  private cellsRead = 0;

  constructor({ vars, values, rows }: Table) {
    this.bits = rows.bits;
    this.vars = vars;
    this.values = values;
    this.firstEntry = rows.firstEntry;
    this.entries = rows.entries;
    this.known = new Int32Array(values.length);
    this.below = new Int32Array(vars.length);
    this.above = new Int32Array(vars.length);
  }

  stateRowsWith(why: Facts, entry: number): void {
    this.begin();
    this.known[entry] = this.stamp + Known.Present;
    this.stateEntry(why, entry);
    this.end(why);
  }

  /** The rows whose value in the column is under `bound`. With `sign` -1, those whose negated value is. */
  stateRowsUnder(why: Facts, column: number, sign: number, bound: number): void {
    const { values, firstEntry } = this;
    const min = why.min(this.vars[column] ^ (sign >>> 31));
    const count = firstEntry[column + 1] - firstEntry[column];
    let entry = sign > 0 ? firstEntry[column] : firstEntry[column + 1] - 1;
    let passed = 0;
    this.begin();
    for (; passed < count && sign * values[entry] < bound; passed++, entry += sign) {
      if (sign * values[entry] >= min) this.stateEntry(why, entry);
      else (sign > 0 ? this.below : this.above)[column] = entry;
    }
    this.cellsRead += passed >> 1;
    this.end(why);
  }

  stateAllRows(why: Facts): void {
    this.begin();
    for (let entry = 0; entry < this.firstEntry[1]; entry++) this.stateEntry(why, entry);
    this.end(why);
  }

  private begin(): void {
    if (this.stamp === LAST_STAMP) this.known.fill(0);
    this.stamp = (this.stamp % LAST_STAMP) + 4;
    this.cellsRead = 0;
    for (let column = 0; column < this.vars.length; column++) {
      this.below[column] = this.firstEntry[column] - 1;
      this.above[column] = this.firstEntry[column + 1];
    }
  }

  private end(why: Facts): void {
    const { vars, values, firstEntry, below, above } = this;
    for (let column = 0; column < vars.length; column++) {
      if (below[column] >= firstEntry[column]) why.atLeast(vars[column], values[below[column]] + 1);
      if (above[column] < firstEntry[column + 1]) why.atMost(vars[column], values[above[column]] - 1);
    }
    if (this.cellsRead > MOST_CELLS_READ) why.decisions();
    why.charge(5 + vars.length + (Math.min(this.cellsRead, MOST_CELLS_READ) >> 2));
  }

  private stateEntry(why: Facts, entry: number): void {
    const { start, wordAt, bitsAt } = this.bits;
    for (let at = start[entry]; at < start[entry + 1] && this.cellsRead <= MOST_CELLS_READ; at++) {
      for (let bits = bitsAt[at]; bits !== 0; bits &= bits - 1) {
        if (this.stateRow(why, 32 * wordAt[at] + lowestBit(bits)) === entry) return;
      }
    }
  }

  /** Returns the entry by which the row is said to be dead. */
  private stateRow(why: Facts, row: number): number {
    const { vars, values, entries, known, stamp, below, above } = this;
    const start = row * vars.length;
    let chosen = NONE;
    this.cellsRead += vars.length;
    for (let column = 0; column < vars.length; column++) {
      const entry = entries[start + column];
      if (entry <= below[column] || entry >= above[column] || known[entry] === stamp + Known.Named) return entry;
      if (chosen !== NONE) continue;
      if (known[entry] < stamp)
        known[entry] = stamp + (why.has(vars[column], values[entry]) ? Known.Present : Known.Gone);
      if (known[entry] === stamp + Known.Gone) chosen = column;
    }
    this.name(why, chosen, entries[start + chosen]);
    return entries[start + chosen];
  }

  private name(why: Facts, column: number, entry: number): void {
    const x = this.vars[column];
    const value = this.values[entry];
    const hasMany = this.firstEntry[column + 1] - this.firstEntry[column] > FEW_VALUES;
    if (hasMany && value < why.min(x)) this.below[column] = entry;
    else if (hasMany && value > why.max(x)) this.above[column] = entry;
    else why.differs(x, value);
    this.known[entry] = this.stamp + Known.Named;
  }
}
