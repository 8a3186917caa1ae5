// Rule: guard -> a test on the values of the scope. With one variable left, remove its values that fail the test; with
// none, the guard is false if the test fails. Explanation: the values of the fixed variables.
// Level: none of the four. Cost: O(1) while two variables are open, then a test for each value left.
import {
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
import { Resumable, type Steps } from './resumable';

/** The last variable is left alone while it has more values than this. */
const MOST_VALUES = 1024;

export class ForwardCheck implements Propagator {
  readonly name = 'forwardCheck';
  readonly priority = Priority.Linear;
  readonly idempotent = true;
  readonly cost = 4;
  private readonly run = new Resumable((store) => this.check(store));
  private readonly values: Float64Array;
  /** The position of a variable that was open when last seen, or NONE if none was. */
  private open = NONE;

  /** The scope is unsigned and has no repeats. The guard may be in it. A test costs `testCost` ticks. */
  constructor(
    readonly scope: readonly Var[],
    private readonly holds: (values: Float64Array) => boolean,
    private readonly testCost: number,
    private readonly guard: Literal,
  ) {
    this.values = new Float64Array(scope.length);
  }

  attach(setup: Setup): void {
    setup.watch(this.guard, Wake.Min);
    for (const x of this.scope) setup.watch(x, setup.store.size(x) > MOST_VALUES ? Wake.Domain : Wake.Fixed);
  }

  propagate(store: Store): boolean {
    const { scope, guard } = this;
    if (store.isFalse(guard)) return store.entail();
    if (store.isResumed) return this.run.propagate(store);
    const start = Math.max(0, this.open);
    this.open = NONE;
    for (let passed = 0; passed < scope.length; passed++) {
      const i = (start + passed) % scope.length;
      store.ticks++;
      if (store.isFixed(scope[i])) continue;
      if (this.open !== NONE) return true;
      this.open = i;
    }
    if (this.open !== NONE && (!store.isTrue(guard) || store.size(scope[this.open]) > MOST_VALUES)) return true;
    return this.run.propagate(store);
  }

  explain(why: Facts, open: number): void {
    const { scope } = this;
    if (open < scope.length) why.holds(this.guard);
    for (let i = 0; i < scope.length; i++) if (i !== open) why.equals(scope[i], why.min(scope[i]));
  }

  private *check(store: Store): Steps<boolean> {
    const { scope, values, open } = this;
    for (let i = 0; i < scope.length; i++) values[i] = store.min(scope[i]);
    if (open === NONE) {
      store.ticks += this.testCost;
      return this.holds(values) || store.setTrue(this.guard ^ 1, scope.length);
    }
    const x = scope[open];
    for (let value = store.min(x); value <= store.max(x); value = store.next(x, value)) {
      values[open] = value;
      if (!this.holds(values) && !store.remove(x, value, open)) return false;
      yield this.testCost;
    }
    return store.entail();
  }
}
