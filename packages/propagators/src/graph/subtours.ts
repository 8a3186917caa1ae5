// Rule: the nodes that do not follow themselves make one cycle. A path of fixed edges may not close while a node
// outside it must be visited ("prevent"), and a closed cycle leaves all other nodes out ("check").
// Explanation: the edges of the path, and that one node outside cannot follow itself.
// Level: none of the four (NP-hard). Cost: O(n).
// Source: Caseau and Laburthe, 1997; Francis and Stuckey, "Explaining circuit propagation", 2014.
import { type Facts, NONE, Priority, type Propagator, type Setup, type Store, type Var, Wake } from '@tautline/core';
import type { OffsetVars } from '../all-different/views';

export class Subtours implements Propagator {
  readonly name = 'subtours';
  readonly priority = Priority.Linear;
  readonly idempotent = false;
  readonly cost: number;
  readonly scope: readonly Var[];
  private readonly offsets: readonly number[];
  /** By node: where its fixed edge to another node leads, and the first node of its path. NONE if there is none. */
  private readonly successor: Int32Array;
  private readonly pathOf: Int32Array;
  private readonly isEntered: Uint8Array;

  /** Something else keeps the successors different and within 0..n-1. */
  constructor({ vars, offsets }: OffsetVars) {
    this.scope = vars;
    this.cost = 4 + 2 * vars.length;
    this.offsets = offsets;
    this.successor = new Int32Array(vars.length);
    this.pathOf = new Int32Array(vars.length);
    this.isEntered = new Uint8Array(vars.length);
  }

  attach(setup: Setup): void {
    // Only a node that may yet be left out can change matters without being fixed.
    this.scope.forEach((x, node) => {
      setup.watch(x, setup.store.has(x, node - this.offsets[node]) ? Wake.Domain : Wake.Fixed);
    });
  }

  propagate(store: Store): boolean {
    const { scope, offsets, successor, pathOf, isEntered } = this;
    for (let node = 0; node < scope.length; node++) {
      pathOf[node] = NONE;
      isEntered[node] = 0;
    }
    for (let node = 0; node < scope.length; node++) {
      const next = store.isFixed(scope[node]) ? store.min(scope[node]) + offsets[node] : node;
      successor[node] = next === node ? NONE : next;
      if (next !== node) isEntered[next] = 1;
    }
    let required = 0;
    while (required < scope.length && store.has(scope[required], required - offsets[required])) required++;
    for (let first = 0; first < scope.length; first++) {
      if (successor[first] === NONE || isEntered[first] === 1) continue;
      if (!this.keepOpen(store, first, this.walk(first), required)) return false;
      if (store.hasRemovedMuch) return store.runAgain();
    }
    for (let first = 0; first < scope.length; first++) {
      if (successor[first] === NONE || pathOf[first] !== NONE) continue;
      const last = this.walk(first);
      if (successor[last] === first) return this.leaveOthersOut(store, first, last);
    }
    return true;
  }

  /** Marks the path from `first`, and returns its last node. */
  private walk(first: number): number {
    const { successor, pathOf } = this;
    let node = first;
    pathOf[node] = first;
    while (successor[node] !== NONE && pathOf[successor[node]] === NONE) {
      node = successor[node];
      pathOf[node] = first;
    }
    return node;
  }

  /** No node before `required` must be visited. */
  private keepOpen(store: Store, first: number, last: number, required: number): boolean {
    const { scope, offsets } = this;
    if (first === last || !store.has(scope[last], first - offsets[last])) return true;
    for (let node = required; node < scope.length; node++) {
      if (this.pathOf[node] === first || store.has(scope[node], node - offsets[node])) continue;
      const why = this.statePath(store, first, last).differs(scope[node], node - offsets[node]);
      return store.remove(scope[last], first - offsets[last], why.done());
    }
    return true;
  }

  private leaveOthersOut(store: Store, first: number, last: number): boolean {
    const { scope, offsets } = this;
    const reason = this.statePath(store, first, last).range(scope[last]).done();
    for (let node = 0; node < scope.length; node++) {
      if (this.pathOf[node] !== first && !store.fix(scope[node], node - offsets[node], reason)) return false;
    }
    return store.entail();
  }

  private statePath(store: Store, first: number, last: number): Facts {
    const why = store.because();
    if (store.explaining)
      for (let node = first; node !== last; node = this.successor[node]) why.range(this.scope[node]);
    return why;
  }
}
