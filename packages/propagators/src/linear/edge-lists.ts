import { resized, type Var, withRoom } from '@tautline/core';

/** A list of edges for each signed variable, all in one array: a large shop has some hundred thousand short ones. */
export class EdgeLists {
  /** The list of x lies from `start[x]` up to `end[x]`. */
  pool = new Int32Array(64);
  start = new Int32Array(16);
  end = new Int32Array(16);
  private limit = new Int32Array(16);
  private used = 0;

  has(x: Var): boolean {
    return x < this.end.length && this.start[x] < this.end[x];
  }

  /** Makes room for the variables below `varEnd`. */
  grow(varEnd: number): void {
    this.start = resized(this.start, varEnd);
    this.end = resized(this.end, varEnd);
    this.limit = resized(this.limit, varEnd);
  }

  push(x: Var, edge: number): void {
    if (this.end[x] === this.limit[x]) this.relocate(x);
    this.pool[this.end[x]++] = edge;
  }

  /** Takes back the latest edge of x. Its room is kept for the next. */
  pop(x: Var): void {
    this.end[x]--;
  }

  private relocate(x: Var): void {
    const from = this.start[x];
    const size = this.end[x] - from;
    const target = this.used;
    this.used += Math.max(2, 2 * size);
    if (this.used > this.pool.length) this.pool = withRoom(this.pool, this.used);
    for (let i = 0; i < size; i++) this.pool[target + i] = this.pool[from + i];
    this.start[x] = target;
    this.end[x] = target + size;
    this.limit[x] = this.used;
  }
}
