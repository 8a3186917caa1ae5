// Runs a dear, redundant propagator only as often as it pays. Each run spends a credit, each pruning or failure earns
// some, and a trickle keeps it on trial. The base level always gets its full strength. Counts decide, never the clock.
import type { Priority, Propagator, Setup, Store, Var } from '@tautline/core';

const RUN = 64;
const PRUNING = 2 * RUN;
const FAILURE = 8 * RUN;
const MOST_CREDIT = 256 * RUN;

export class Throttled implements Propagator {
  readonly name: string;
  readonly scope: ArrayLike<Var>;
  readonly priority: Priority;
  readonly idempotent: boolean;
  readonly cost = 2;
  private credit = MOST_CREDIT;

  /** `inner` must give its reasons at once, and never yield. Something else must check its constraint. */
  constructor(private readonly inner: Propagator) {
    this.name = inner.name;
    this.scope = inner.scope;
    this.priority = inner.priority;
    this.idempotent = inner.idempotent;
  }

  attach(setup: Setup): void {
    this.inner.attach(setup);
  }

  propagate(store: Store): boolean {
    if (store.level > store.baseLevel) {
      if (++this.credit < RUN) return true;
      this.credit -= RUN;
    }
    const before = store.top;
    store.ticks += this.inner.cost ?? this.scope.length;
    const consistent = this.inner.propagate(store);
    if (!consistent || store.top > before) {
      this.credit = Math.min(MOST_CREDIT, this.credit + (consistent ? PRUNING : FAILURE));
    }
    return consistent;
  }
}
