// Runs a dear, redundant propagator only as far as it pays. It runs at the base level, and wherever much work has been
// done since it last ran on the way to this node: after a large subtree, that is, where a pruning saves the most.
// Beyond that each run spends a credit, which prunings and failures earn. Ticks decide, never the clock.
import {
  type Cell,
  type Facts,
  NONE,
  type Priority,
  type Propagator,
  type Setup,
  type Store,
  type Var,
} from '@tautline/core';

/** The work between two runs that are not paid for, as a multiple of the last run's. */
const PATIENCE = 256;
/** Clauses stop much of the same thrashing, and long reasons make them worse. So prunings earn nothing there, either. */
const PATIENCE_WHILE_LEARNING = 2048;
const CREDIT_FOR_PRUNING = 2;
const CREDIT_FOR_FAILURE = 6;
const MOST_CREDIT = 64;
const TICKS_TO_START = 20;

export class Throttled implements Propagator {
  readonly name: string;
  readonly scope: ArrayLike<Var>;
  readonly priority: Priority;
  readonly idempotent: boolean;
  readonly cost = 2;
  private credit = MOST_CREDIT;
  /** The ticks from which on a run is free. */
  private due: Cell = NONE;
  /** Of the run under way: the ticks and the trail's end when it began, and its work so far. */
  private ticksBefore = 0;
  private topBefore = 0;
  private work = 0;

  /** Something else must check the constraint of `inner`. */
  constructor(private readonly inner: Propagator) {
    this.name = inner.name;
    this.scope = inner.scope;
    this.priority = inner.priority;
    this.idempotent = inner.idempotent;
  }

  attach(setup: Setup): void {
    this.due = setup.cell(0);
    this.inner.attach(setup);
  }

  propagate(store: Store): boolean {
    const { ticks } = store;
    if (!store.isResumed) {
      if (ticks < store.cells.get(this.due) && store.level > store.baseLevel) {
        if (this.credit === 0) return true;
        this.credit--;
      }
      this.ticksBefore = ticks;
      this.topBefore = store.top;
      this.work = 0;
      store.ticks += TICKS_TO_START + (this.inner.cost ?? this.scope.length);
    }
    const consistent = this.inner.propagate(store);
    this.work += store.ticks - ticks;
    if (store.isYielding) return true;
    store.cells.set(this.due, this.ticksBefore + (store.learning ? PATIENCE_WHILE_LEARNING : PATIENCE) * this.work);
    if (!consistent || (store.top > this.topBefore && !store.learning)) {
      this.credit = Math.min(MOST_CREDIT, this.credit + (consistent ? CREDIT_FOR_PRUNING : CREDIT_FOR_FAILURE));
    }
    return consistent;
  }

  explain(why: Facts, hint: number, x: Var, bound: number): void {
    this.inner.explain?.(why, hint, x, bound);
  }
}
