/** A list of numbers for each node: that of node i is `items` from `first[i]` up to `first[i + 1]`. */
export class Lists {
  readonly first: Int32Array;
  readonly items: Int32Array;

  /** The list of `nodes[k]` gets `items[k]`. */
  constructor(
    readonly size: number,
    nodes: ArrayLike<number>,
    items: ArrayLike<number>,
  ) {
    this.first = new Int32Array(size + 1);
    this.items = new Int32Array(nodes.length);
    const { first } = this;
    for (let k = 0; k < nodes.length; k++) first[nodes[k]]++;
    for (let i = 1; i <= size; i++) first[i] += first[i - 1];
    for (let k = nodes.length - 1; k >= 0; k--) this.items[--first[nodes[k]]] = items[k];
  }

  of(node: number): Int32Array {
    return this.items.subarray(this.first[node], this.first[node + 1]);
  }

  countOf(node: number): number {
    return this.first[node + 1] - this.first[node];
  }
}

/** The strongly connected component of each node, numbered so that arcs never lead back. Source: Tarjan, 1972. */
export function componentsOf({ size, first, items }: Lists): { of: Int32Array; count: number } {
  const of = new Int32Array(size).fill(-1);
  const low = new Int32Array(size);
  const seenAt = new Int32Array(size);
  const next = first.slice(0, size);
  const open: number[] = [];
  const path: number[] = [];
  let [time, count] = [0, 0];
  for (let root = size - 1; root >= 0; root--) {
    if (seenAt[root] === 0) path.push(root);
    while (path.length > 0) {
      const node = path[path.length - 1];
      if (seenAt[node] === 0) {
        seenAt[node] = low[node] = ++time;
        open.push(node);
      }
      if (next[node] < first[node + 1]) {
        const other = items[next[node]];
        if (seenAt[other] === 0) path.push(other);
        else {
          if (of[other] < 0) low[node] = Math.min(low[node], low[other]);
          next[node]++;
        }
        continue;
      }
      path.pop();
      if (low[node] < seenAt[node]) continue;
      while (of[node] < 0) of[open.pop() as number] = count;
      count++;
    }
  }
  return { of: of.map((each) => count - 1 - each), count };
}
