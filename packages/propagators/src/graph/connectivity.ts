// Rule: the nodes that do not follow themselves make one cycle, so they are strongly connected. In a depth-first tree
// from a node that must be visited:
// - nodes that the root does not reach, or that do not reach it, are left out;
// - a node does not lead into a subtree whose only way out is back to that node;
// - the root's subtrees are toured from last to first, so no edge jumps over one that must be visited, and the only
//   edge out of such a subtree is taken.
// Explanation: the missing edges that cut the parts off, and a node in each part that must be visited.
// Level: none of the four (NP-hard). Cost: O(edges), and O(n²) for a reason, which is left to the decisions
// where that is too much.
// Source: Schulte and Tack, 2009; Francis and Stuckey, "Explaining circuit propagation", 2014.
import {
  BY_DECISIONS,
  BY_SCOPE,
  type Domain,
  type Facts,
  NONE,
  Priority,
  type Propagator,
  type Reason,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import type { OffsetVars } from '../all-different/views';
import { Resumable, type Steps } from '../generic/resumable';
import { SearchTree } from './search-tree';

export class Connectivity implements Propagator {
  readonly name = 'connectivity';
  readonly priority = Priority.Slow;
  readonly idempotent = false;
  readonly cost: number;
  readonly scope: readonly Var[];
  private readonly offsets: readonly number[];
  private readonly tree: SearchTree;
  private readonly run = new Resumable((store) => this.revise(store));
  /** The domains at the time of posting: an edge that was never there needs no mention. */
  private posted: readonly Domain[] = [];

  /** Something else keeps the successors different and within 0..n-1. */
  constructor(successors: OffsetVars) {
    this.scope = successors.vars;
    this.offsets = successors.offsets;
    this.cost = 4 * this.scope.length;
    this.tree = new SearchTree(successors);
  }

  attach(setup: Setup): void {
    this.posted = this.scope.map((x) => setup.store.domain(x));
    for (const x of this.scope) setup.watch(x, Wake.Domain);
  }

  propagate(store: Store): boolean {
    return this.run.propagate(store);
  }

  private *revise(store: Store): Steps<boolean> {
    const { tree } = this;
    const root = this.chooseRoot(store);
    if (root === NONE) return true;
    yield* tree.grow(store, root);
    if (!this.leaveOut(store, tree.reached, this.scope.length, 0, tree.reached)) return false;
    for (let rank = tree.reached - 1; rank > 0; rank--) {
      const parent = tree.parent[rank];
      if (tree.low[rank] === rank && !this.leaveOut(store, rank, tree.end[rank], rank, tree.end[rank])) return false;
      // A later child may also lead on to its elder siblings.
      const isDeadEnd = parent > 0 && rank === parent + 1 && tree.low[rank] === parent;
      if (isDeadEnd && !this.avoidDeadEnd(store, parent, rank)) return false;
      if (store.shouldYield(0)) yield 0;
    }
    for (let first = 1; first < tree.reached; first = tree.end[first]) {
      const witness = this.requiredAmong(store, first, tree.end[first]);
      if (witness === NONE) continue;
      if (!(yield* this.forbidJumps(store, first, witness)) || !(yield* this.takeOnlyExit(store, first, witness))) {
        return false;
      }
    }
    return true;
  }

  /** A node that must be visited; if possible one that is open, as a fixed one has a single subtree. */
  private chooseRoot(store: Store): number {
    let root = NONE;
    for (let node = 0; node < this.scope.length; node++) {
      if (store.has(this.scope[node], node - this.offsets[node])) continue;
      if (!store.isFixed(this.scope[node])) return node;
      root = node;
    }
    return root;
  }

  /** Leaves out the ranks from `first` to `end`, which are parted from the root as the given trap has no way out. */
  private leaveOut(store: Store, first: number, end: number, trap: number, trapEnd: number): boolean {
    let reason = BY_SCOPE;
    store.ticks += end - first;
    for (let rank = first; rank < end; rank++) {
      const node = this.tree.nodes[rank];
      if (store.isFixed(this.scope[node]) && this.hasEdge(store, rank, rank)) continue;
      if (reason === BY_SCOPE) reason = this.explainShut(store, trap, trapEnd, NONE, NONE, 0);
      if (!store.fix(this.scope[node], node - this.offsets[node], reason)) return false;
    }
    return true;
  }

  private avoidDeadEnd(store: Store, parent: number, first: number): boolean {
    const end = this.tree.end[first];
    let reason = BY_SCOPE;
    store.ticks += end - first;
    for (let rank = first; rank < end; rank++) {
      if (!this.hasEdge(store, parent, rank)) continue;
      if (reason === BY_SCOPE) reason = this.explainShut(store, first, end, NONE, parent, 0);
      if (!this.removeEdge(store, parent, rank, reason)) return false;
      if (store.hasRemovedMuch) return store.runAgain();
    }
    return true;
  }

  /** Removes the edges from later subtrees to earlier ones or the root, and from the root to earlier ones. */
  private *forbidJumps(store: Store, first: number, witness: number): Steps<boolean> {
    const { scope, offsets, tree } = this;
    let reason = BY_SCOPE;
    for (let source = tree.end[first]; source <= tree.reached; source++) {
      const from = source === tree.reached ? 0 : source;
      const x = scope[tree.nodes[from]];
      for (let value = store.min(x); value <= store.max(x); value = store.next(x, value)) {
        const to = tree.ranks[(value + offsets[tree.nodes[from]]) | 0];
        if (store.shouldYield(1)) yield 0;
        if (to >= first || to === from) continue;
        if (reason === BY_SCOPE) reason = this.explainOrder(store, first, witness);
        if (!store.remove(x, value, reason)) return false;
      }
    }
    return true;
  }

  private *takeOnlyExit(store: Store, first: number, witness: number): Steps<boolean> {
    const { nodes, ranks, end, ownLow } = this.tree;
    let source = NONE;
    let target = NONE;
    for (let from = first; from < end[first]; from++) {
      if (ownLow[from] >= first) continue;
      const x = this.scope[nodes[from]];
      for (let value = store.min(x); value <= store.max(x); value = store.next(x, value)) {
        const to = ranks[(value + this.offsets[nodes[from]]) | 0];
        if (store.shouldYield(1)) yield 0;
        if (to >= first) continue;
        if (source !== NONE) return true;
        source = from;
        target = to;
      }
    }
    if (source === NONE || store.isFixed(this.scope[nodes[source]])) return true;
    const reason = this.explainShut(store, first, end[first], source, target, witness);
    return store.fix(this.scope[nodes[source]], nodes[target] - this.offsets[nodes[source]], reason);
  }

  private requiredAmong(store: Store, first: number, end: number): number {
    for (let rank = first; rank < end; rank++) if (!this.hasEdge(store, rank, rank)) return rank;
    return NONE;
  }

  private hasEdge(store: Store, from: number, to: number): boolean {
    const { nodes } = this.tree;
    return store.has(this.scope[nodes[from]], nodes[to] - this.offsets[nodes[from]]);
  }

  private removeEdge(store: Store, from: number, to: number, reason: Reason): boolean {
    const { nodes } = this.tree;
    return store.remove(this.scope[nodes[from]], nodes[to] - this.offsets[nodes[from]], reason);
  }

  /** The root and `witness` must be visited, and no edge leaves the range but to `target` (from `source`, if given). */
  private explainShut(
    store: Store,
    first: number,
    end: number,
    source: number,
    target: number,
    witness: number,
  ): Reason {
    const count = this.scope.length;
    if (!store.affordsReason((end - first) * (count - end + first))) return BY_DECISIONS;
    const why = this.stateMissing(store.because(), 0, 0);
    if (witness !== 0) this.stateMissing(why, witness, witness);
    for (let from = first; from < end; from++) {
      const exit = source === NONE || source === from ? target : NONE;
      for (let to = 0; to < first; to++) if (to !== exit) this.stateMissing(why, from, to);
      for (let to = end; to < count; to++) this.stateMissing(why, from, to);
    }
    store.ticks += (end - first) * (count - end + first);
    return why.done();
  }

  /** No edge leads from before the subtree at `first` into it, nor from either to what comes later. */
  private explainOrder(store: Store, first: number, witness: number): Reason {
    const end = this.tree.end[first];
    if (!store.affordsReason(end * (this.scope.length - first))) return BY_DECISIONS;
    const why = this.stateMissing(store.because(), witness, witness);
    for (let from = 1; from < end; from++) {
      for (let to = from < first ? first : end; to < this.scope.length; to++) this.stateMissing(why, from, to);
    }
    store.ticks += end * (this.scope.length - first);
    return why.done();
  }

  private stateMissing(why: Facts, from: number, to: number): Facts {
    const node = this.tree.nodes[from];
    const value = this.tree.nodes[to] - this.offsets[node];
    return this.posted[node].has(value) ? why.differs(this.scope[node], value) : why;
  }
}
