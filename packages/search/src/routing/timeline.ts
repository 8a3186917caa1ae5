// One dimension along a tour. A value that reaches a node too late is put back to the node's limit and the excess is
// counted, so what an insertion adds to the excess follows from its two neighbours alone.
// Source: Savelsbergh, 1992; Nagata, Bräysy and Dullaert, 2010 ("time warp").
import type { Dimension } from './network';

export class Timeline {
  /** What a unit of excess costs. */
  penalty = 0.5;
  /** The nodes passed so far. */
  work = 0;
  /** By node: the value on leaving it, and the most that may reach it without adding to the excess further on. */
  readonly leaving: Float64Array;
  private readonly latest: Float64Array;
  /** By node, and then their sum. */
  private readonly excesses: Float64Array;
  private readonly size: number;
  private readonly transit: Float64Array;
  private readonly close: Float64Array;
  private readonly stay: Float64Array;
  private readonly ready: Float64Array;

  /** It keeps its state in `cells`, which are `cellsFor(size)`. */
  constructor(
    readonly dimension: Dimension,
    private readonly root: number,
    private readonly next: Int32Array,
    private readonly previous: Int32Array,
    cells: Float64Array,
  ) {
    const size = next.length;
    this.size = size;
    this.transit = dimension.transit;
    this.close = dimension.close;
    this.stay = dimension.stay;
    this.ready = dimension.ready;
    this.leaving = cells.subarray(0, size);
    this.latest = cells.subarray(size, 2 * size);
    this.excesses = cells.subarray(2 * size);
    this.leaving[root] = this.ready[root];
    this.latest[root] = this.close[root];
  }

  static cellsFor(size: number): number {
    return 3 * size + 1;
  }

  get excess(): number {
    return this.excesses[this.size];
  }

  reaching(node: number): number {
    const tail = this.previous[node];
    return tail === node ? -Infinity : this.leaving[tail] + this.transit[tail * this.size + node];
  }

  /** The change in the excess if a node came between two that follow each other. */
  excessOfInsertion(tail: number, node: number, head: number): number {
    const { transit, size } = this;
    const left = this.leaving[tail];
    const close = this.close[node];
    const latest = this.latest[head];
    const reached = left + transit[tail * size + node];
    const onward = Math.max(Math.min(reached, close) + this.stay[node], this.ready[node]) + transit[node * size + head];
    const direct = left + transit[tail * size + head];
    return (
      this.missAt(node, reached) +
      (reached > close ? reached - close : 0) +
      (onward > latest ? onward - latest : 0) -
      (direct > latest ? direct - latest : 0)
    );
  }

  /** How much later a route could leave its depot, and neither be late nor end later. */
  delayAt(depot: number): number {
    const { leaving, stay, next, root } = this;
    let node = next[depot];
    if (node === depot) return 0;
    const room = this.latest[node] - this.reaching(node);
    let waiting = 0;
    for (; node !== root && stay[node] > -Infinity; node = next[node], this.work++) {
      waiting += leaving[node] - this.reaching(node) - stay[node];
    }
    return Math.max(0, Math.min(room, waiting));
  }

  /** Updates what follows from a node's new predecessor. */
  pushForward(first: number): void {
    const { leaving, excesses, close, stay, ready, next, root, size } = this;
    for (let node = first; ; node = next[node]) {
      const reached = this.reaching(node);
      const over = reached > close[node] ? reached - close[node] : 0;
      const excess = over + this.missAt(node, reached);
      excesses[size] += excess - excesses[node];
      excesses[node] = excess;
      const onward = reached - over + stay[node];
      const left = Math.max(onward, ready[node]);
      this.work++;
      if (node === root || left === leaving[node] || next[node] === node) return;
      leaving[node] = left;
    }
  }

  /** Updates what follows from a node's new successor. */
  pushBack(first: number): void {
    const { latest, transit, close, stay, ready, next, previous, root, size } = this;
    for (let node = first; node !== root && next[node] !== node; node = previous[node]) {
      const head = next[node];
      const onward = latest[head] - transit[node * size + head];
      const own = Math.max(onward, ready[node]) - stay[node];
      const most = Math.min(own, close[node]);
      this.work++;
      if (most === latest[node]) return;
      latest[node] = most;
    }
  }

  /** 1 if a label falls into a hole of a node's domain. */
  private missAt(node: number, label: number): number {
    const domain = this.dimension.domains[node];
    return domain === undefined || label === -Infinity || domain.has(label) ? 0 : 1;
  }
}
