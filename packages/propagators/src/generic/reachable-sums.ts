// Rule: sum = total. A forward pass finds the partial sums that the first terms reach, a backward pass those from which
// the total is reached, and a value stays if it leads from one to the other. Sets of sums are lists of runs, so a wide
// variable of weight 1 costs no more than a narrow one. Explanation: the domains (or bounds) of the scope.
// Level: domain, bounds(D) or bounds(Z), all NP-hard (Proposition 4). Cost: O(n * d * runs) at worst.
import { Priority, type Propagator, type Setup, type Store, type Var, Wake } from '@tautline/core';
import type { Terms } from '../linear/terms';
import { Resumable, type Steps } from './resumable';
import { addTerm, intersect, type Runs, slide } from './runs';
import type { IntegerLevel } from './supports';

/** The same set with every value negated. */
function mirrored(runs: Runs): Runs {
  return runs.map((_, i) => 0 - runs[runs.length - 1 - i]);
}

export class ReachableSums implements Propagator {
  readonly name = 'reachableSums';
  readonly priority = Priority.Slow;
  readonly idempotent = true;
  readonly scope: readonly Var[];
  private readonly weights: readonly number[];
  private readonly run = new Resumable((store) => this.revise(store));

  /** The sums must be exact in doubles. Post bounds(R) beside this, which keeps the sets small. */
  constructor(
    { vars, weights }: Terms,
    private readonly total: number,
    readonly consistency: IntegerLevel,
  ) {
    // Small weights come first, since their sums lie close and merge into runs.
    const order = vars.map((_, i) => i).sort((a, b) => weights[a] - weights[b]);
    this.scope = order.map((i) => vars[i]);
    this.weights = order.map((i) => weights[i]);
  }

  attach(setup: Setup): void {
    for (const x of this.scope) setup.watch(x, this.consistency === 'boundsZ' ? Wake.Bounds : Wake.Domain);
  }

  propagate(store: Store): boolean {
    return this.run.propagate(store);
  }

  private *revise(store: Store): Steps<boolean> {
    const { scope, weights, total } = this;
    const values = scope.map((x) => this.valuesOf(store, x));
    const reached = yield* this.reachForwards(values);
    let after: Runs = [total, total];
    for (let i = scope.length - 1; i >= 0; i--) {
      const before = intersect(reached[i], yield* addTerm(after, weights[i], mirrored(values[i])));
      if (before.length === 0) return store.fail();
      // The unsigned variable comes first, since holes are cheapest to make in ascending order.
      for (let x = scope[i] & ~1; x <= (scope[i] | 1) && !store.isFixed(x); x++) {
        const [from, to] = x === scope[i] ? [before, after] : [mirrored(before), mirrored(after)];
        if (!(yield* this.prune(store, x, weights[i], from, to))) return false;
        if (this.consistency === 'domain') break;
      }
      after = before;
    }
    return true;
  }

  /** For each term, the sums of those before it from which the bounds of the rest can still make the total. */
  private *reachForwards(values: readonly Runs[]): Steps<Runs[]> {
    const { weights } = this;
    const least = values.map((runs, i) => weights[i] * runs[0]);
    const most = values.map((runs, i) => weights[i] * runs[runs.length - 1]);
    let low = most.reduce((rest, term) => rest - term, this.total);
    let high = least.reduce((rest, term) => rest - term, this.total);
    const reached: Runs[] = [[0, 0]];
    for (let i = 0; i < values.length - 1; i++) {
      low += most[i];
      high += least[i];
      reached.push(intersect(yield* addTerm(reached[i], weights[i], values[i]), [low, high]));
    }
    return reached;
  }

  /** Removes the values of x that lead from no sum `before` to a sum `after`: all of them, or up to the first support. */
  private *prune(store: Store, x: Var, weight: number, before: Runs, after: Runs): Steps<boolean> {
    const ofValues = this.consistency === 'domain';
    for (let value = store.min(x); value <= store.max(x); ) {
      const distance = slide(before, weight * value, after);
      if (distance >= 0 && !ofValues) break;
      const count = distance >= 0 ? Math.floor(distance / weight) + 1 : Math.ceil(-distance / weight);
      const last = Math.min(store.max(x), value + count - 1);
      if (distance < 0 && !(ofValues ? store.removeRange(x, value, last) : store.setMin(x, last + 1))) return false;
      value = store.next(x, last);
      yield 4 + Math.min(before.length, after.length);
    }
    return true;
  }

  private valuesOf(store: Store, x: Var): Runs {
    if (this.consistency === 'boundsZ') return [store.min(x), store.max(x)];
    if ((x & 1) === 1) return mirrored(this.valuesOf(store, x ^ 1));
    const runs: number[] = [];
    for (let first = store.min(x); first <= store.max(x); first = store.next(x, runs[runs.length - 1])) {
      runs.push(first, store.endOfRun(x, first));
    }
    return runs;
  }
}
