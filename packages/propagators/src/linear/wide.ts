// Linear constraints whose sums can pass 2^53, in BigInt. Rules and levels are those of the ordinary forms.
// Explanation: the other terms' bounds, not weakened. Cost: O(n), at some twenty times the constant.
import {
  bigFloorDiv,
  type Facts,
  type Literal,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import { type Push, type Pusher, pushOfSum } from './creep/push';
import type { Terms } from './terms';

function sumOfMinima(store: Store, vars: readonly Var[], weights: readonly bigint[]): bigint {
  return vars.reduce((sum, x, i) => sum + weights[i] * BigInt(store.min(x)), 0n);
}

/** guard -> sum <= limit. */
export class WideLessEqual implements Propagator, Pusher {
  readonly name = 'wideLessEqual';
  readonly consistency = 'domain';
  readonly priority = Priority.Linear;
  readonly idempotent = true;
  readonly cost: number;
  readonly scope: readonly Var[];
  private readonly vars: readonly Var[];
  private readonly weights: readonly bigint[];

  constructor(
    private readonly terms: Terms,
    private readonly limit: number,
    private readonly guard: Literal,
  ) {
    this.vars = terms.vars;
    this.weights = terms.weights.map(BigInt);
    this.scope = [...terms.vars, guard];
    this.cost = 10 + 4 * this.scope.length;
  }

  attach(setup: Setup): void {
    for (const x of this.scope) setup.watch(x, Wake.Min);
  }

  propagate(store: Store): boolean {
    const { vars, weights, guard } = this;
    const slack = BigInt(this.limit) - sumOfMinima(store, vars, weights);
    if (slack < 0n) return store.setTrue(guard ^ 1, vars.length);
    if (!store.isTrue(guard)) return true;
    const halfSlack = Number(slack) / 2;
    for (let i = 0; i < vars.length; i++) {
      const x = vars[i];
      if (this.terms.weights[i] * (store.max(x) - store.min(x)) <= halfSlack) continue;
      store.ticks += 8;
      // A room that is too large to be exact as a double is too large to prune.
      if (!store.setMax(x, store.min(x) + Number(bigFloorDiv(slack, weights[i])), i)) return false;
    }
    return true;
  }

  pushOf(_store: Store, _x: Var, term: number): Push | undefined {
    return pushOfSum(this.terms, 0, term, this.limit, this.guard);
  }

  explain(why: Facts, term: number): void {
    if (term < this.vars.length) why.holds(this.guard);
    this.vars.forEach((x, i) => {
      if (i !== term) why.atLeast(x, why.min(x));
    });
  }
}

/** guard -> sum != total. */
export class WideNotEqual implements Propagator {
  readonly name = 'wideNotEqual';
  readonly consistency = 'domain';
  readonly priority = Priority.Linear;
  readonly idempotent = true;
  readonly scope: readonly Var[];
  private readonly vars: readonly Var[];
  private readonly weights: readonly bigint[];

  constructor(
    terms: Terms,
    private readonly total: number,
    private readonly guard: Literal,
  ) {
    this.vars = terms.vars;
    this.weights = terms.weights.map(BigInt);
    this.scope = [...terms.vars, guard];
  }

  attach(setup: Setup): void {
    for (const x of this.scope) setup.watch(x, Wake.Fixed);
  }

  propagate(store: Store): boolean {
    const { vars, weights, guard } = this;
    const open = vars.filter((x) => !store.isFixed(x));
    if (open.length > 1) return true;
    store.ticks += 6 * vars.length;
    const missing = BigInt(this.total) - sumOfMinima(store, vars, weights);
    if (open.length === 0) return missing !== 0n || store.setTrue(guard ^ 1);
    const weight = weights[vars.indexOf(open[0])];
    if (!store.isTrue(guard) || missing % weight !== 0n) return true;
    return store.remove(open[0], store.min(open[0]) + Number(missing / weight));
  }
}
