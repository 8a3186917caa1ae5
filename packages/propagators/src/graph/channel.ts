// Rule: f[i] = j exactly when g[j] = i. A value lost on one side is lost on the other, and a fixed entry fixes its
// partner. Explanation: the same fact about the other side. Level: domain for each pair. Cost: O(n) a changed entry.
import {
  type Facts,
  type Inbox,
  NONE,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  signed,
  type Var,
  Wake,
} from '@tautline/core';
import type { OffsetVars } from '../all-different/views';

export class Channel implements Propagator {
  readonly name = 'inverse';
  readonly priority = Priority.Linear;
  readonly cost = 3;
  readonly idempotent = false;
  readonly scope: readonly Var[];
  private readonly offsets: readonly number[];
  private readonly length: number;
  private inbox!: Inbox;

  /** The entries are f and then g. Something else keeps them within 0..n-1. */
  constructor({ vars, offsets }: OffsetVars) {
    this.scope = vars;
    this.offsets = offsets;
    this.length = vars.length / 2;
  }

  attach(setup: Setup): void {
    this.inbox = setup.inbox();
    for (let i = 0; i < this.scope.length; i++) setup.watch(this.scope[i], Wake.Domain, i);
  }

  propagate(store: Store): boolean {
    const { scope, offsets, length, inbox } = this;
    for (let entry = inbox.take(); entry !== NONE; entry = inbox.take()) {
      const x = scope[entry];
      const offset = offsets[entry];
      const partners = entry < length ? length : 0;
      const index = entry < length ? entry : entry - length;
      if (store.isFixed(x)) {
        const partner = partners + store.min(x) + offset;
        if (!store.fix(scope[partner], index - offsets[partner], scope.length + entry)) return false;
      }
      for (let value = 0; value < length; value++) {
        if (store.has(x, value - offset)) continue;
        const partner = partners + value;
        if (!store.remove(scope[partner], index - offsets[partner], partner)) return false;
        if (store.hasRemovedMuch) {
          inbox.add(entry);
          break;
        }
      }
      if (store.shouldYield(length)) return true;
    }
    return true;
  }

  /** A removal's hint is the entry that lost a value. Above those come the entries that fixed their partner. */
  explain(why: Facts, hint: number, _x: Var, removed: number): void {
    const { scope, offsets, length } = this;
    if (hint >= scope.length) why.range(scope[hint - scope.length]);
    else {
      const source = (hint < length ? length : 0) + signed(scope[hint], removed) + offsets[hint];
      why.differs(scope[source], (hint % length) - offsets[source]);
    }
  }
}
