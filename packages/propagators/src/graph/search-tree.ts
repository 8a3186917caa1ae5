import { NONE, type Store } from '@tautline/core';
import type { OffsetVars } from '../all-different/views';
import type { Steps } from '../generic/resumable';

/**
 * A depth-first search over the edges that successors still have. Nodes are known by their rank, the order in which
 * they were found, so that each subtree is a range of ranks. Nodes that were not reached rank last.
 */
export class SearchTree {
  /** The node of each rank, and the rank of each node. */
  readonly nodes: Int32Array;
  readonly ranks: Int32Array;
  /** By rank: the parent, the end of the subtree, and the least rank that the subtree holds or has an edge to. */
  readonly parent: Int32Array;
  readonly end: Int32Array;
  readonly low: Int32Array;
  /** By rank: the least rank that the node itself holds or has an edge to. */
  readonly ownLow: Int32Array;
  reached = 0;
  private readonly cursor: Float64Array;

  constructor(private readonly successors: OffsetVars) {
    const count = successors.vars.length;
    this.nodes = new Int32Array(count);
    this.ranks = new Int32Array(count);
    this.parent = new Int32Array(count);
    this.end = new Int32Array(count);
    this.low = new Int32Array(count);
    this.ownLow = new Int32Array(count);
    this.cursor = new Float64Array(count);
  }

  *grow(store: Store, root: number): Steps<void> {
    const { nodes, ranks, parent, low, ownLow, cursor } = this;
    const { vars, offsets } = this.successors;
    ranks.fill(NONE);
    this.reached = 0;
    for (let rank = this.enter(store, root, NONE); rank !== NONE; ) {
      const x = vars[nodes[rank]];
      const offset = offsets[nodes[rank]];
      const max = store.max(x);
      let value = cursor[rank];
      for (; value <= max && ranks[(value + offset) | 0] !== NONE; value = store.next(x, value)) {
        ownLow[rank] = Math.min(ownLow[rank], ranks[(value + offset) | 0]);
        store.ticks++;
      }
      cursor[rank] = value;
      if (value <= max) rank = this.enter(store, (value + offset) | 0, rank);
      else {
        this.end[rank] = this.reached;
        low[rank] = Math.min(low[rank], ownLow[rank]);
        if (rank > 0) low[parent[rank]] = Math.min(low[parent[rank]], low[rank]);
        rank = parent[rank];
      }
      if (store.shouldYield(1)) yield 0;
    }
    for (let node = 0, rank = this.reached; rank < nodes.length; node++) {
      if (ranks[node] !== NONE) continue;
      ranks[node] = rank;
      nodes[rank++] = node;
    }
  }

  private enter(store: Store, node: number, parent: number): number {
    const rank = this.reached++;
    this.nodes[rank] = node;
    this.ranks[node] = this.low[rank] = this.ownLow[rank] = rank;
    this.parent[rank] = parent;
    this.cursor[rank] = store.min(this.successors.vars[node]);
    return rank;
  }
}
