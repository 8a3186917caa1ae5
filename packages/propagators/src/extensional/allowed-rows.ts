// Rule: guard -> the variables form one of the rows. A value stays while a live row has it; with no live row the
// guard is false.
// Explanation: for each row with the value, one value of it that is gone, reusing those already named.
// Level: domain. Cost: O(n d r / 32) for r live rows, whatever the widths.
// Source: Demeulenaere and others, "Compact-Table: efficiently filtering table constraints with reversible sparse
// bit-sets", 2016.
import {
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
import { ListedValues } from './listed-values';
import { LiveRows, type Table } from './live-rows';

const SEVERAL = -2;
/** A reason that has read so many cells of the table is left to the decisions. */
const MOST_CELLS_READ = 1 << 21;

/** What a reason under way knows of an entry. */
enum Known {
  Nothing = 0,
  Present = 1,
  Gone = 2,
  Named = 3,
}

export class AllowedRows implements Propagator {
  readonly name = 'allowedRows';
  readonly consistency = 'domain';
  readonly priority = Priority.Linear;
  readonly idempotent = true;
  private readonly vars: readonly Var[];
  private rows!: LiveRows;
  private inbox!: Inbox;
  private known!: Uint8Array;
  private listed!: ListedValues;
  /** In the run under way: the column that changed, or NONE or SEVERAL; and where pruning was paused. */
  private changed = NONE;
  private pausedColumn = 0;
  private pausedPlace = NONE;
  private cellsRead = 0;

  /** There must be a variable and a row. */
  constructor(
    private readonly table: Table,
    private readonly guard: Literal,
  ) {
    this.vars = table.vars;
  }

  get scope(): readonly Var[] {
    return [...this.vars, this.guard];
  }

  attach(setup: Setup): void {
    this.rows = new LiveRows(this.table, setup);
    this.known = new Uint8Array(this.rows.values.length);
    this.inbox = setup.inbox();
    this.listed = new ListedValues(setup, this.vars, this.rows.values, this.rows.firstEntry);
    this.vars.forEach((x, column) => {
      setup.watch(x, Wake.Domain, column);
    });
    setup.watch(this.guard, Wake.Min);
  }

  propagate(store: Store): boolean {
    const { rows, inbox, listed, guard } = this;
    if (store.isFalse(guard)) return store.entail();
    rows.restore(store);
    if (!store.isResumed) {
      this.changed = NONE;
      this.pausedColumn = 0;
      this.pausedPlace = NONE;
    }
    for (let column = inbox.take(); column !== NONE; column = inbox.take()) {
      if (rows.update(store, column)) {
        if (rows.wordsLeft === 0) return store.setTrue(guard ^ 1, rows.values.length) && store.entail();
        this.changed = this.changed === NONE ? column : SEVERAL;
      }
      if (store.shouldYield(0)) return true;
    }
    if (!listed.areEnforced(store)) {
      if (!store.isTrue(guard)) return true;
      if (!listed.enforce(store, guard)) return false;
      if (!listed.areEnforced(store)) return true;
      this.changed = SEVERAL;
    }
    return this.changed === NONE || this.prune(store);
  }

  explain(why: Facts, entry: number): void {
    const { rows, vars } = this;
    this.known.fill(Known.Nothing);
    this.cellsRead = 0;
    if (entry === rows.values.length) {
      for (let row = 0; row < rows.entries.length / vars.length; row++) this.stateDead(why, row);
    } else {
      why.holds(this.guard);
      this.known[entry] = Known.Present;
      rows.forEachRowWith(entry, (row) => this.stateDead(why, row));
    }
    if (this.cellsRead > MOST_CELLS_READ) why.decisions();
    why.charge(5 + (this.known.length >> 7) + (Math.min(this.cellsRead, MOST_CELLS_READ) >> 2));
  }

  private prune(store: Store): boolean {
    const { rows, vars } = this;
    const { order, values, firstEntry } = rows;
    let place = this.pausedPlace;
    for (let column = this.pausedColumn; column < vars.length; column++, place = NONE) {
      if (place === NONE) {
        const size = rows.size(store, column);
        // The values left in the only column that changed have all kept their rows.
        if (size === 1 || column === this.changed) continue;
        store.ticks += size;
        place = firstEntry[column] + size;
      }
      while (--place >= firstEntry[column]) {
        const entry = order[place];
        if (rows.hasResidue(entry)) continue;
        if (!rows.findRowWith(store, entry)) {
          if (!store.remove(vars[column], values[entry], entry)) return false;
          rows.drop(store, column, place);
        }
        if (store.shouldYield(1)) {
          this.pausedColumn = column;
          this.pausedPlace = place;
          return true;
        }
      }
    }
    let open = 0;
    for (let column = 0; column < vars.length && open < 2; column++) if (rows.size(store, column) > 1) open++;
    return open > 1 || store.entail();
  }

  /** States that a value of the row is gone, unless that has been said. */
  private stateDead(why: Facts, row: number): void {
    const { vars, known } = this;
    const { entries, values } = this.rows;
    this.cellsRead += vars.length;
    if (this.cellsRead > MOST_CELLS_READ) return;
    const start = row * vars.length;
    let chosen = NONE;
    for (let column = 0; column < vars.length; column++) {
      const entry = entries[start + column];
      if (known[entry] === Known.Nothing)
        known[entry] = why.has(vars[column], values[entry]) ? Known.Present : Known.Gone;
      if (known[entry] === Known.Named) return;
      if (known[entry] === Known.Gone && chosen === NONE) chosen = column;
    }
    known[entries[start + chosen]] = Known.Named;
    why.differs(vars[chosen], values[entries[start + chosen]]);
  }
}
