// Rule: guard -> the variables form one of the rows. A value stays while a live row has it; with no live row the
// guard is false.
// Explanation: for each row with the value, one value of it that is gone, reusing those already named. A
// column of many values has its bounds moved first, for all rows beyond them at once.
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
import type { Table } from './coded-rows';
import { DeadRows, FEW_VALUES } from './dead-rows';
import { ListedValues } from './listed-values';
import { LiveRows } from './live-rows';

const SEVERAL = -2;

/** The hint of a pruning is the entry removed; after the entries, the column whose bound moved; and last, no row left. */
export class AllowedRows implements Propagator {
  readonly name = 'allowedRows';
  readonly consistency = 'domain';
  readonly priority = Priority.Linear;
  readonly idempotent = true;
  private readonly vars: readonly Var[];
  private rows!: LiveRows;
  private inbox!: Inbox;
  private dead: DeadRows | undefined;
  private listed!: ListedValues;
  /** In the run under way: the column that changed, or NONE or SEVERAL, and the column being pruned. */
  private changed = NONE;
  private column = 0;
  /** In that column: the next place to look at for a row, or NONE before the first, and the end of those to remove. */
  private place = NONE;
  private end = 0;
  /** The extreme entries that have been found to have a row. */
  private least = 0;
  private greatest = 0;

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
      this.column = 0;
      this.place = NONE;
    }
    for (let column = inbox.take(); column !== NONE; column = inbox.take()) {
      if (rows.update(store, column)) {
        if (rows.wordsLeft === 0)
          return store.setTrue(guard ^ 1, rows.values.length + this.vars.length) && store.entail();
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

  explain(why: Facts, hint: number, x: Var, bound: number): void {
    const { vars } = this;
    const column = hint - this.rows.values.length;
    this.dead ??= new DeadRows(this.table);
    if (column < vars.length) why.holds(this.guard);
    if (column < 0) this.dead.stateRowsWith(why, hint);
    else if (column < vars.length) this.dead.stateRowsUnder(why, column, x === vars[column] ? 1 : -1, bound);
    else this.dead.stateAllRows(why);
  }

  private prune(store: Store): boolean {
    const { rows, vars } = this;
    for (; this.column < vars.length; this.column++, this.place = NONE) {
      const { column } = this;
      if (this.place === NONE) {
        const size = rows.size(store, column);
        // The values left in the only column that changed have all kept their rows.
        if (size === 1 || column === this.changed) continue;
        store.ticks += size;
        this.place = this.end = rows.firstEntry[column] + size;
        this.least = rows.values.length;
        this.greatest = 0;
      }
      this.dropUnsupported(store);
      if (!store.isYielding && !this.removeDropped(store)) return false;
      if (store.isYielding) return true;
    }
    let open = 0;
    for (let column = 0; column < vars.length && open < 2; column++) if (rows.size(store, column) > 1) open++;
    return open > 1 || store.entail();
  }

  private dropUnsupported(store: Store): void {
    const { rows, column } = this;
    const { order } = rows;
    const first = rows.firstEntry[column];
    let { place, least, greatest } = this;
    while (place > first) {
      const entry = order[--place];
      const hasResidue = rows.hasResidue(entry);
      if (hasResidue || rows.findRowWith(store, entry)) {
        if (entry < least) least = entry;
        if (entry > greatest) greatest = entry;
      } else rows.drop(store, column, place);
      if (!hasResidue && store.shouldYield(1)) break;
    }
    this.place = place;
    this.least = least;
    this.greatest = greatest;
  }

  private removeDropped(store: Store): boolean {
    const { rows, column } = this;
    const { order, values, firstEntry } = rows;
    const x = this.vars[column];
    const kept = firstEntry[column] + rows.size(store, column);
    if (this.end > kept && firstEntry[column + 1] - firstEntry[column] > FEW_VALUES) {
      const hint = values.length + column;
      if (!store.setMin(x, values[this.least], hint) || !store.setMax(x, values[this.greatest], hint)) return false;
    }
    while (this.end > kept) {
      const entry = order[--this.end];
      if (!store.remove(x, values[entry], entry)) return false;
      if (store.shouldYield(1)) break;
    }
    return true;
  }
}
