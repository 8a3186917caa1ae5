// Rule: guard -> xs <= ys in dictionary order, or < if strict, where xs[i] is read as xs[i] + gaps[i]. At the first
// place where x may still be below y, x <= y, and x < y if the rest of the lists is already in the wrong order.
// Explanation: x >= y at each earlier place, the other variable's bound, and for x < y what decides the rest.
// Level: domain. Cost: O(n), and the settled start of the lists is skipped.
// Source: Frisch, Hnich, Kiziltan, Miguel and Walsh, "Global constraints for lexicographic orderings", 2002.
import {
  type Cell,
  type Facts,
  type Literal,
  NONE,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import { areUnaliased } from './aliases';

/** A hint is a sum of these. */
enum Hint {
  OnY = 1,
  Strictly = 2,
  PerPlace = 4,
}

export class Lex implements Propagator {
  readonly name = 'lex';
  readonly consistency: 'domain' | undefined;
  readonly priority = Priority.Linear;
  readonly idempotent: boolean;
  readonly cost = 6;
  /** The first place where x may be below y. */
  private start: Cell = NONE;

  constructor(
    private readonly xs: readonly Var[],
    private readonly ys: readonly Var[],
    private readonly gaps: readonly number[],
    private readonly strict: boolean,
    private readonly guard: Literal,
  ) {
    // Every number among the items is a view of the variable that is always 1.
    this.idempotent = areUnaliased(this.scope.filter((x) => x > 1));
    this.consistency = this.idempotent ? 'domain' : undefined;
  }

  get scope(): readonly Var[] {
    return [...this.xs, ...this.ys, this.guard];
  }

  attach(setup: Setup): void {
    this.start = setup.cell(0);
    for (const x of this.xs) setup.watch(x, Wake.Min);
    for (const y of this.ys) setup.watch(y, Wake.Max);
    setup.watch(this.guard, Wake.Min);
  }

  propagate(store: Store): boolean {
    const { xs, ys, gaps, guard } = this;
    if (store.isFalse(guard)) return store.entail();
    const isRequired = store.isTrue(guard);
    for (let place = store.cells.get(this.start) | 0; ; place++) {
      const excess = this.excess(store, place);
      store.ticks++;
      if (excess > 0) return store.setTrue(guard ^ 1, Hint.PerPlace * xs.length);
      if (place === xs.length || store.max(xs[place]) + gaps[place] < store.min(ys[place])) {
        // The ties before this place are settled only if the guard is true.
        return (!isRequired && place > 0) || store.entail();
      }
      const x = xs[place];
      const y = ys[place];
      if (isRequired) {
        const step = excess < 0 && this.isWrongFrom(store, place + 1) ? 1 : 0;
        const hint = Hint.PerPlace * place + Hint.Strictly * step;
        if (!store.setMax(x, store.max(y) - gaps[place] - step, hint)) return false;
        if (!store.setMin(y, store.min(x) + gaps[place] + step, hint + Hint.OnY)) return false;
      }
      if (excess < 0) return true;
      if (isRequired) store.cells.set(this.start, place + 1);
    }
  }

  explain(why: Facts, hint: number, _pruned: Var, bound: number): void {
    const { xs, ys, gaps } = this;
    const place = hint >> 2;
    if (place === xs.length) {
      this.stateWrongFrom(why, 0);
      return;
    }
    why.holds(this.guard);
    for (let i = 0; i < place; i++) this.stateAbove(why, i, 0);
    const step = (hint & Hint.Strictly) === 0 ? 0 : 1;
    why.atLeast((hint & Hint.OnY) === 0 ? ys[place] ^ 1 : xs[place], bound - gaps[place] - step);
    if (step === 1) this.stateWrongFrom(why, place + 1);
  }

  /** min(x) - max(y) at a place. Past the end it is 1 where equal lists are refused, and otherwise -1. */
  private excess(bounds: Store | Facts, place: number): number {
    if (place === this.xs.length) return this.strict ? 1 : -1;
    return bounds.min(this.xs[place]) + this.gaps[place] - bounds.max(this.ys[place]);
  }

  private isWrongFrom(store: Store, from: number): boolean {
    let place = from;
    while (this.excess(store, place) === 0) place++;
    store.ticks += place - from;
    return this.excess(store, place) > 0;
  }

  private stateWrongFrom(why: Facts, from: number): void {
    let place = from;
    for (; this.excess(why, place) === 0; place++) this.stateAbove(why, place, 0);
    if (place < this.xs.length) this.stateAbove(why, place, 1);
  }

  /** States x >= y + margin at a place. */
  private stateAbove(why: Facts, place: number, margin: number): void {
    const most = why.max(this.ys[place]);
    why.atMost(this.ys[place], most).atLeast(this.xs[place], most + margin - this.gaps[place]);
  }
}
