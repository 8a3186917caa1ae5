import type { Var } from '@tautline/core';

/** Past this many open nodes the search goes depth first only, so that memory stays bounded. */
const MOST_OPEN = 200_000;

/** The part of its parent in which x >= bound. */
export class TreeNode {
  readonly depth: number;
  /** Whether it is known to hold no better solution. */
  isDead = false;

  /** No solution in it costs less than `floor`. `value` is its parent's relaxation, and `step` how far x had to rise. */
  constructor(
    readonly parent: TreeNode | undefined,
    readonly x: Var,
    readonly bound: number,
    readonly floor: number,
    readonly value: number,
    readonly step: number,
  ) {
    this.depth = parent === undefined ? 0 : parent.depth + 1;
  }

  isBefore(other: TreeNode): boolean {
    return this.floor === other.floor ? this.value < other.value : this.floor < other.floor;
  }
}

/** The open nodes: a stack for the plunge that is under way, and a heap by bound for the rest. */
export class NodeQueue {
  private readonly stack: TreeNode[] = [];
  private readonly heap: TreeNode[] = [];

  /** The node with the least bound. */
  get best(): TreeNode | undefined {
    let best: TreeNode | undefined = this.heap[0];
    for (const node of this.stack) if (best === undefined || node.isBefore(best)) best = node;
    return best;
  }

  push(node: TreeNode): void {
    this.stack.push(node);
  }

  /** The latest node of the plunge, if there is one. */
  pop(): TreeNode | undefined {
    return this.stack.pop();
  }

  /** Ends the plunge, and takes out the best node. */
  jump(): TreeNode | undefined {
    const { stack, heap } = this;
    if (heap.length > MOST_OPEN && stack.length > 0) return stack.pop();
    for (const node of stack.splice(0)) {
      let at = heap.length;
      for (; at > 0 && node.isBefore(heap[(at - 1) >> 1]); at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
      heap[at] = node;
    }
    const [best] = heap;
    const last = heap.pop() as TreeNode;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1].isBefore(heap[child])) child++;
      if (!heap[child].isBefore(last)) break;
      heap[at] = heap[child];
      at = child;
    }
    if (heap.length > 0) heap[at] = last;
    return best;
  }
}
