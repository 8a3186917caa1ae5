// Rule: guard -> the variables form none of the rows. A value goes when it has as many live rows as the other
// variables have combinations, and the guard is false when that holds of every value.
// Explanation: the domains of the other variables.
// Level: domain. Cost: O(n) while the combinations outnumber the rows, then O(n d r / 32).
// Source: Verhaeghe, Lecoutre and Schaus, "Extending Compact-Table to negative and short tables", 2017.
import {
  type Facts,
  type Literal,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import type { Table } from './coded-rows';
import { LiveRows } from './live-rows';

export class ForbiddenRows implements Propagator {
  readonly name = 'forbiddenRows';
  readonly consistency = 'domain';
  readonly priority = Priority.Linear;
  readonly idempotent = true;
  private readonly vars: readonly Var[];
  private readonly sizes: Float64Array;
  private rows!: LiveRows;
  /** By column: the most rows that any one of its values has. */
  private readonly mostRows: number[] = [];
  /** In the run under way: the product of the sizes, and how many columns have been updated and pruned. */
  private combinations = 1;
  private updated = 0;
  private pruned = 0;

  /** There must be a variable and a row. */
  constructor(
    private readonly table: Table,
    private readonly guard: Literal,
  ) {
    this.vars = table.vars;
    this.sizes = new Float64Array(this.vars.length);
  }

  get scope(): readonly Var[] {
    return [...this.vars, this.guard];
  }

  attach(setup: Setup): void {
    const rows = new LiveRows(this.table, setup);
    this.rows = rows;
    this.vars.forEach((x, column) => {
      const entries = rows.order.subarray(rows.firstEntry[column], rows.firstEntry[column + 1]);
      this.mostRows.push(entries.reduce((most, entry) => Math.max(most, rows.countRowsWith(setup.store, entry)), 0));
      setup.watch(x, Wake.Domain);
    });
    setup.watch(this.guard, Wake.Min);
  }

  propagate(store: Store): boolean {
    const { vars, sizes, rows, guard } = this;
    if (store.isFalse(guard)) return store.entail();
    rows.restore(store);
    if (!store.isResumed) this.measure(store);
    // A removed value was in no solution, so the counts from before its removal still serve the other columns.
    for (let column = this.pruned; column < vars.length; column++) {
      const others = Math.round(this.combinations / sizes[column]);
      const isUpdating = this.updated > 0 && this.updated < vars.length;
      if (!isUpdating && (others > this.mostRows[column] || others > 32 * rows.wordsLeft)) continue;
      this.pruned = column;
      while (this.updated < vars.length) {
        rows.update(store, this.updated++);
        if (this.updated < vars.length && store.shouldYield(0)) return true;
      }
      if (rows.wordsLeft === 0) return store.entail();
      if (!store.isTrue(guard))
        return !this.isAllForbidden(store, column, others) || store.setTrue(guard ^ 1, vars.length);
      if (!this.prune(store, column, others)) return false;
      this.pruned = column + 1;
      if (store.shouldYield(0)) break;
    }
    return true;
  }

  explain(why: Facts, pruned: number): void {
    const { vars } = this;
    if (pruned < vars.length) why.holds(this.guard);
    for (let column = 0; column < vars.length; column++) if (column !== pruned) why.domain(vars[column]);
  }

  private measure(store: Store): void {
    const { vars, sizes } = this;
    let combinations = 1;
    for (let column = 0; column < vars.length; column++) {
      sizes[column] = store.size(vars[column]);
      combinations *= sizes[column];
    }
    this.combinations = combinations;
    this.updated = 0;
    this.pruned = 0;
  }

  private isAllForbidden(store: Store, column: number, others: number): boolean {
    const { rows } = this;
    const first = rows.firstEntry[column];
    const size = rows.size(store, column);
    if (size < this.sizes[column]) return false;
    for (let i = 0; i < size; i++) if (rows.countRowsWith(store, rows.order[first + i]) < others) return false;
    return true;
  }

  private prune(store: Store, column: number, others: number): boolean {
    const { rows } = this;
    const first = rows.firstEntry[column];
    for (let place = first + rows.size(store, column) - 1; place >= first; place--) {
      const entry = rows.order[place];
      if (rows.countRowsWith(store, entry) < others) continue;
      if (!store.remove(this.vars[column], rows.values[entry], column)) return false;
      if (store.hasRemovedMuch) return store.runAgain();
    }
    return true;
  }
}
