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
import { type Push, type Pusher, pushOfSum } from './creep/push';
import { explainExcess, type Terms } from './terms';

const LONG = 12;
const NO_NUMBERS: readonly number[] = [];

export class LinearLessEqual implements Propagator, Pusher, Terms {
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
  /** For a long sum: how far each term could rise when it was posted, and the terms by that, widest first. */
  private firstWidths = NO_NUMBERS;
  private byWidth = NO_NUMBERS;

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
    const widths = vars.map((x, i) => this.weights[i] * (store.max(x) - store.min(x)));
    this.firstWidths = widths;
    this.byWidth = vars.map((_, i) => i).sort((a, b) => widths[b] - widths[a]);
    this.inbox = setup.inbox();
    this.state = setup.cell(Infinity, 2 + vars.length);
    store.cells.set(this.state, this.countSlack(store));
    vars.forEach((x, i) => {
      store.cells.set(this.state + 2 + i, store.min(x));
      setup.watch(x, Wake.Min, i);
    });
  }

  propagate(store: Store): boolean {
    const { vars, guard, inbox } = this;
    if (store.isFalse(guard)) return store.entail();
    const slack = inbox === null ? this.countSlack(store) : this.updateSlack(store, inbox);
    if (slack < 0) return store.setTrue(guard ^ 1, vars.length) && store.entail();
    if (!store.isTrue(guard)) return true;
    if (inbox !== null) return slack >= store.cells.get(this.state + 1) || this.capWidest(store, slack);
    for (let i = 0; i < vars.length; i++) if (this.cap(store, i, slack) < 0) return false;
    return true;
  }

  explain(why: Facts, term: number, _x: Var, bound: number): void {
    if (term === this.vars.length) explainExcess(why, this, 0, NONE, this.limit);
    else explainExcess(why.holds(this.guard), this, 0, term, this.limit - this.weights[term] * (1 - bound));
  }

  pushOf(_store: Store, _x: Var, term: number): Push | undefined {
    return pushOfSum(this, 0, term, this.limit, this.guard);
  }

  /** Lets a term rise by no more than the slack. Returns how far it can then rise, or -1 on failure. */
  private cap(store: Store, term: number, slack: number): number {
    const x = this.vars[term];
    const weight = this.weights[term];
    const min = store.min(x);
    const width = weight * (store.max(x) - min);
    if (width <= slack) return width;
    const room = Math.floor(slack / weight);
    return store.setMax(x, min + room, term) ? weight * room : -1;
  }

  private capWidest(store: Store, slack: number): boolean {
    const { byWidth, firstWidths } = this;
    let widest = 0;
    let place = 0;
    for (; place < byWidth.length && firstWidths[byWidth[place]] > slack; place++) {
      const width = this.cap(store, byWidth[place], slack);
      if (width < 0) return false;
      if (width > widest) widest = width;
    }
    store.cells.set(this.state + 1, place < byWidth.length ? Math.max(widest, firstWidths[byWidth[place]]) : widest);
    store.ticks += place >> 1;
    return true;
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
      store.ticks++;
    }
    cells.set(this.state, slack);
    return slack;
  }
}
