import { resized, withRoom } from './arrays';
import type { Var } from './literal';
import type { Trail } from './trail';

/** Clauses are kept in 32 bits a number, until a bound does not fit. */
export type Words = Int32Array | Float64Array;

/** A watch is: the bound that fires it, its clause (`~ref` if binary), and a fact that satisfies the clause. */
export const WATCH_SIZE = 4;
const MOST_LISTS = 64;
/** A variable's watches stay in one list until they take this many words. */
const SPREAD_WORDS = 8 * WATCH_SIZE;

/** The words that say where a list lies in the pool. The first is its start. */
export enum Span {
  End = 1,
  Limit = 2,
  Size = 3,
}

/**
 * Watch lists in one pool. An integer variable with many watches spreads them over several lists by their bound, so
 * that a small move of the bound scans few of them.
 */
export class Watches {
  pool: Words = new Int32Array(256);
  /** A list is known by its place here. */
  spans = new Int32Array(64 * Span.Size);
  /** By signed variable: its first list, and how many it has (0 until its first watch). */
  firstList = new Int32Array(64);
  listCount = new Uint8Array(64);
  /** Words of the pool that are taken, by live lists or by abandoned ones. */
  used = 0;

  private origin = new Float64Array(64);
  private scale = new Float64Array(64);
  private lists = 0;

  constructor(private readonly trail: Trail) {}

  grow(length: number): void {
    this.firstList = resized(this.firstList, length);
    this.listCount = resized(this.listCount, length);
    this.origin = resized(this.origin, length);
    this.scale = resized(this.scale, length);
  }

  clear(): void {
    this.listCount.fill(0);
    this.lists = 0;
    this.used = 0;
  }

  /** The list of the watches that fire when x reaches `bound`. */
  listOf(x: Var, bound: number): number {
    const last = this.listCount[x] - 1;
    if (last === 0) return this.firstList[x];
    const slot = (bound - this.origin[x]) * this.scale[x];
    return this.firstList[x] + Span.Size * (slot <= 0 ? 0 : slot >= last ? last : slot | 0);
  }

  add(x: Var, bound: number, clause: number, blocker: Var, blockerBound: number): void {
    if (this.listCount[x] === 0) this.allocateLists(x, 1);
    let list = this.listOf(x, bound);
    if (this.spans[list + Span.End] === this.spans[list + Span.Limit]) list = this.makeRoom(x, bound);
    const { pool } = this;
    const at = this.spans[list + Span.End];
    pool[at] = bound;
    pool[at + 1] = clause;
    pool[at + 2] = blocker;
    pool[at + 3] = blockerBound;
    this.spans[list + Span.End] = at + WATCH_SIZE;
  }

  /** Drops from one list the watches of clauses at or after `ref`. */
  dropFrom(list: number, ref: number): void {
    const { pool } = this;
    let kept = this.spans[list];
    for (let at = kept; at < this.spans[list + Span.End]; at += WATCH_SIZE) {
      const clause = pool[at + 1];
      if ((clause < 0 ? ~clause : clause) >= ref) continue;
      for (let i = 0; i < WATCH_SIZE; i++) pool[kept++] = pool[at + i];
    }
    this.spans[list + Span.End] = kept;
  }

  /** Gives the list for one more watch, after spreading x's watches if they have become many. */
  private makeRoom(x: Var, bound: number): number {
    const start = this.spans[this.firstList[x]];
    const end = this.spans[this.firstList[x] + Span.End];
    if (this.listCount[x] === 1 && end - start >= SPREAD_WORDS && this.widthOf(x) > 1) {
      const { pool } = this;
      this.allocateLists(x, Math.min(this.widthOf(x), MOST_LISTS));
      for (let at = start; at < end; at += WATCH_SIZE) this.add(x, pool[at], pool[at + 1], pool[at + 2], pool[at + 3]);
    }
    const list = this.listOf(x, bound);
    if (this.spans[list + Span.End] === this.spans[list + Span.Limit]) this.moveToEnd(list);
    return list;
  }

  private widthOf(x: Var): number {
    const { baseLb } = this.trail;
    return Math.max(1, 0 - baseLb[x ^ 1] - baseLb[x]);
  }

  private allocateLists(x: Var, count: number): void {
    const first = this.lists;
    this.lists += Span.Size * count;
    if (this.lists > this.spans.length) this.spans = withRoom(this.spans, this.lists);
    for (let at = first; at < this.lists; at++) this.spans[at] = 0;
    this.firstList[x] = first;
    this.listCount[x] = count;
    this.origin[x] = this.trail.baseLb[x] + 1;
    this.scale[x] = count / this.widthOf(x);
  }

  private moveToEnd(list: number): void {
    const start = this.spans[list];
    const size = this.spans[list + Span.End] - start;
    const target = this.used;
    this.used += Math.max(2 * WATCH_SIZE, 2 * size);
    if (this.used > this.pool.length) this.pool = withRoom(this.pool, this.used);
    const { pool } = this;
    for (let i = 0; i < size; i++) pool[target + i] = pool[start + i];
    this.spans[list] = target;
    this.spans[list + Span.End] = target + size;
    this.spans[list + Span.Limit] = this.used;
  }
}
