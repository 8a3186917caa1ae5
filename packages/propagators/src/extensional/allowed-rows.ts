// Rule: guard -> the variables form one of the rows. A value stays while a live row has it; with no live row the
// guard is false.
// Explanation: for each row with the value, one value of it that is gone, reusing those already named.
// Level: domain. Cost: O(n d r / 32) for r live rows, whatever the widths.
// Source: Demeulenaere and others, "Compact-Table: efficiently filtering table constraints with reversible sparse
// bit-sets", 2016.
import {
  type Cell,
  Domain,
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
import { LiveRows, type Table } from './live-rows';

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
  /** 1 once the guard is true and the variables have no values but those of live rows. */
  private isEnforced: Cell = NONE;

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
    this.isEnforced = setup.cell(0);
    this.vars.forEach((x, column) => {
      setup.watch(x, Wake.Domain, column);
    });
    setup.watch(this.guard, Wake.Min);
  }

  propagate(store: Store): boolean {
    const { rows, inbox, guard } = this;
    if (store.isFalse(guard)) return store.entail();
    rows.restore(store);
    let changes = 0;
    let changed = NONE;
    for (let column = inbox.take(); column !== NONE; column = inbox.take()) {
      if (!rows.update(store, column)) continue;
      if (rows.wordsLeft === 0) return store.setTrue(guard ^ 1, rows.values.length) && store.entail();
      changes++;
      changed = column;
    }
    if (store.cells.get(this.isEnforced) === 0) return !store.isTrue(guard) || this.enforce(store);
    // The values left in the only column that changed have all kept their rows.
    return changes === 0 || this.prune(store, changes === 1 ? changed : NONE);
  }

  explain(why: Facts, entry: number): void {
    const { rows, vars } = this;
    this.known.fill(Known.Nothing);
    if (entry === rows.values.length) {
      for (let row = 0; row < rows.entries.length / vars.length; row++) this.stateDead(why, row);
      return;
    }
    why.holds(this.guard);
    this.known[entry] = Known.Present;
    rows.forEachRowWith(entry, (row) => this.stateDead(why, row));
  }

  private enforce(store: Store): boolean {
    const { values, firstEntry } = this.rows;
    store.cells.set(this.isEnforced, 1);
    const fits = this.vars.every((x, column) => {
      const listed = Domain.of(values.subarray(firstEntry[column], firstEntry[column + 1]));
      return store.restrict(x, listed, store.because().holds(this.guard).done());
    });
    return fits && this.prune(store, NONE);
  }

  private prune(store: Store, skipped: number): boolean {
    const { rows, vars } = this;
    const { order, values, firstEntry } = rows;
    let open = 0;
    for (let column = 0; column < vars.length; column++) {
      const size = rows.size(store, column);
      if (size > 1 && column !== skipped) {
        store.ticks += size;
        for (let place = firstEntry[column] + size - 1; place >= firstEntry[column]; place--) {
          const entry = order[place];
          if (rows.hasRowWith(entry)) continue;
          if (!store.remove(vars[column], values[entry], entry)) return false;
          rows.drop(store, column, place);
        }
      }
      if (rows.size(store, column) > 1) open++;
    }
    return open > 1 || store.entail();
  }

  /** States that a value of the row is gone, unless that has been said. */
  private stateDead(why: Facts, row: number): void {
    const { vars, known } = this;
    const { entries, values } = this.rows;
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
