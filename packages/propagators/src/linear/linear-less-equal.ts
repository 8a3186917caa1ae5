// Rule: guard -> sum <= limit. Each term may rise above its minimum by the slack that all minima leave, and with no
// slack the guard is false.
// Explanation: the other terms' lower bounds, weakened as far as the conclusion allows.
// Level: domain, which for this monotonic constraint is every level (Proposition 5). Cost: O(n); a long sum keeps its
// slack and pays O(1) a change until something can be pruned.
// Source: Harvey and Schimpf, "Bounds consistency techniques for long linear constraints", 2002.
import {
  type Cell,
  type Facts,
  type Inbox,
  type Literal,
  NONE,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  TRUE,
  type Var,
  Wake,
} from '@tautline/core';
import { explainExcess, type Terms } from './terms';

const LONG = 12;

export class LinearLessEqual implements Propagator, Terms {
  readonly name = 'linearLessEqual';
  readonly consistency = 'domain';
  readonly idempotent = true;
  readonly priority: Priority;
  readonly cost: number;
  readonly vars: readonly Var[];
  readonly weights: readonly number[];
  private inbox: Inbox | null = null;
  /** For a long sum: its slack, a bound on its widest term, and the minima that the slack was counted from. */
  private state: Cell = NONE;

  /** The guard must not be among the terms. */
  constructor(
    terms: Terms,
    readonly limit: number,
    readonly guard: Literal,
  ) {
    this.vars = terms.vars;
    this.weights = terms.weights;
    this.priority = this.vars.length <= 3 ? Priority.Constant : Priority.Linear;
    this.cost = 3 + Math.min(this.vars.length, LONG);
  }

  get scope(): readonly Var[] {
    return this.guard === TRUE ? this.vars : [...this.vars, this.guard];
  }

  attach(setup: Setup): void {
    const { vars } = this;
    const { store } = setup;
    setup.watch(this.guard, Wake.Min);
    if (vars.length < LONG) {
      for (const x of vars) setup.watch(x, Wake.Min);
      return;
    }
    this.inbox = setup.inbox();
    this.state = setup.cell(Infinity, 2 + vars.length);
    store.cells.set(this.state, this.countSlack(store));
    vars.forEach((x, i) => {
      store.cells.set(this.state + 2 + i, store.min(x));
      setup.watch(x, Wake.Min, i);
    });
  }

  propagate(store: Store): boolean {
    const { vars, weights, guard, inbox } = this;
    if (store.isFalse(guard)) return store.entail();
    const slack = inbox === null ? this.countSlack(store) : this.updateSlack(store, inbox);
    if (slack < 0) return store.setTrue(guard ^ 1, vars.length) && store.entail();
    if (!store.isTrue(guard) || (inbox !== null && slack >= store.cells.get(this.state + 1))) return true;
    let widest = 0;
    for (let i = 0; i < vars.length; i++) {
      const x = vars[i];
      const min = store.min(x);
      let width = weights[i] * (store.max(x) - min);
      if (width > slack) {
        const room = Math.floor(slack / weights[i]);
        if (!store.setMax(x, min + room, i)) return false;
        width = weights[i] * room;
      }
      if (width > widest) widest = width;
    }
    if (inbox !== null) {
      store.cells.set(this.state + 1, widest);
      store.ticks += vars.length >> 1;
    }
    return true;
  }

  explain(why: Facts, term: number, _x: Var, bound: number): void {
    if (term === this.vars.length) explainExcess(why, this, 0, NONE, this.limit);
    else explainExcess(why.holds(this.guard), this, 0, term, this.limit - this.weights[term] * (1 - bound));
  }

  private countSlack(store: Store): number {
    const { vars, weights } = this;
    let slack = this.limit;
    for (let i = 0; i < vars.length; i++) slack -= weights[i] * store.min(vars[i]);
    return slack;
  }

  private updateSlack(store: Store, inbox: Inbox): number {
    const { cells } = store;
    let slack = cells.get(this.state);
    for (let i = inbox.take(); i !== NONE; i = inbox.take()) {
      const min = store.min(this.vars[i]);
      slack -= this.weights[i] * (min - cells.get(this.state + 2 + i));
      cells.set(this.state + 2 + i, min);
    }
    cells.set(this.state, slack);
    return slack;
  }
}
