// Rule: guard -> sum != total. With one variable left, remove the value that would make the sum; with none, the guard
// is false if they do. Explanation: the values of the fixed variables.
// Level: domain, or with `boundsOnly` all three bounds levels (Proposition 6). Cost: O(n).
import {
  type Consistency,
  type Facts,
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
import type { Terms } from './terms';

export class LinearNotEqual implements Propagator {
  readonly name = 'linearNotEqual';
  readonly consistency: Consistency;
  readonly priority = Priority.Constant;
  readonly idempotent = true;

  constructor(
    private readonly terms: Terms,
    private readonly total: number,
    private readonly guard: Literal,
    private readonly boundsOnly = false,
  ) {
    this.consistency = boundsOnly ? 'boundsZ' : 'domain';
  }

  get scope(): readonly Var[] {
    return this.guard === TRUE ? this.terms.vars : [...this.terms.vars, this.guard];
  }

  attach(setup: Setup): void {
    for (const x of this.terms.vars) setup.watch(x, this.boundsOnly ? Wake.Bounds : Wake.Fixed);
    setup.watch(this.guard, Wake.Min);
  }

  propagate(store: Store): boolean {
    const { vars, weights } = this.terms;
    if (store.isFalse(this.guard)) return store.entail();
    let open = NONE;
    let rest = this.total;
    for (let i = 0; i < vars.length; i++) {
      if (store.isFixed(vars[i])) rest -= weights[i] * store.min(vars[i]);
      else if (open === NONE) open = i;
      else return true;
    }
    if (open === NONE) return rest !== 0 || store.setTrue(this.guard ^ 1, vars.length);
    const x = vars[open];
    const value = rest / weights[open];
    if (!Number.isInteger(value) || value < store.min(x) || value > store.max(x)) return store.entail();
    if (!store.isTrue(this.guard)) return true;
    if (this.boundsOnly && value !== store.min(x) && value !== store.max(x)) return true;
    return store.remove(x, value, open) && store.entail();
  }

  explain(why: Facts, open: number): void {
    const { vars } = this.terms;
    if (open < vars.length) why.holds(this.guard);
    for (let i = 0; i < vars.length; i++) if (i !== open) why.equals(vars[i], why.min(vars[i]));
  }
}
