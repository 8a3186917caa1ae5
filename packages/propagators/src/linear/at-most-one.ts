// Rule: at most one of the literals is true. One that becomes true makes all others false.
// Explanation: that literal. Level: domain. Cost: O(1) a pruning, and nothing while literals become false.
import {
  type Facts,
  type Inbox,
  type Literal,
  NONE,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  Wake,
} from '@tautline/core';

export class AtMostOne implements Propagator {
  readonly name = 'atMostOne';
  readonly consistency = 'domain';
  readonly priority = Priority.Constant;
  readonly idempotent = true;
  readonly cost = 3;
  private inbox!: Inbox;

  /** The literals must be of distinct variables. */
  constructor(readonly scope: readonly Literal[]) {}

  attach(setup: Setup): void {
    this.inbox = setup.inbox();
    for (let i = 0; i < this.scope.length; i++) setup.watch(this.scope[i], Wake.Min, i);
  }

  propagate(store: Store): boolean {
    const { scope, inbox } = this;
    let chosen = inbox.take();
    for (; chosen !== NONE && !store.isTrue(scope[chosen]); chosen = inbox.take()) store.ticks++;
    if (chosen === NONE) return true;
    inbox.clear();
    store.ticks += scope.length >> 1;
    for (let i = 0; i < scope.length; i++) if (i !== chosen && !store.setTrue(scope[i] ^ 1, chosen)) return false;
    return store.entail();
  }

  explain(why: Facts, chosen: number): void {
    why.holds(this.scope[chosen]);
  }
}
