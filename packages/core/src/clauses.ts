import { withRoom } from './arrays';
import type { Var } from './literal';
import type { Facts } from './reason';
import type { Store } from './store';
import { Cause } from './trail';
import { Span, WATCH_SIZE, Watches, type Words } from './watches';

/** A clause's place in the arena. */
export type ClauseRef = number;

/** The words of a clause, counted from its ref. Its facts follow as pairs (x, bound), the two watched ones first. */
export enum ClauseField {
  Size = 0,
  /** The number of levels that a learned clause spans; PERMANENT for a clause of the problem. */
  Lbd = 1,
  /** When conflict analysis last used it. */
  LastUsed = 2,
  /** The latest frame that it rests on. */
  Frame = 3,
  /** Where the last scan for a new watch stopped. */
  Scan = 4,
  Facts = 5,
}

export const PERMANENT = 0;
const DELETED = -1;
const NARROW = 2 ** 31 - 2;
const CLAUSES_WATCHED_AT_ONCE = 256;
const TICKS_TO_WATCH = 6;
/** A scan of so few words of a clause is part of the cost of visiting it. */
const SHORT_SCAN = 16;
/** Dropping more words of clauses than this, list by list, would hold up a stop. */
const MOST_WORDS_UNWATCHED = 1 << 17;

/** Disjunctions of facts x >= bound, at most one per signed variable, propagated with two watches each. */
export class Clauses {
  arena: Words = new Int32Array(256);
  end = 0;
  readonly watches: Watches;
  /** The clauses from here on have no watches yet. */
  private watchedEnd = 0;

  constructor(private readonly store: Store) {
    this.watches = new Watches(store);
  }

  /** After `compact` or `truncate`: whether `watchSome` has more to do. Nothing can be propagated until it is done. */
  get hasUnwatched(): boolean {
    return this.watchedEnd < this.end;
  }

  watchSome(): void {
    for (let i = 0; i < CLAUSES_WATCHED_AT_ONCE && this.hasUnwatched; i++) {
      this.watchNext();
      this.store.ticks += TICKS_TO_WATCH;
    }
  }

  next(ref: ClauseRef): ClauseRef {
    return ref + ClauseField.Facts + 2 * (this.arena[ref] | 0);
  }

  /** Adds a clause of two facts or more. The first two must be fit to watch: not false, or the last to become so. */
  add(vars: ArrayLike<Var>, bounds: ArrayLike<number>, size: number, lbd: number, frame: number): ClauseRef {
    const ref = this.end;
    this.end += ClauseField.Facts + 2 * size;
    if (this.end > this.arena.length) this.arena = withRoom(this.arena, this.end);
    for (let i = 0; i < size; i++) {
      if (Math.abs(bounds[i]) > NARROW) this.widen();
      this.arena[ref + ClauseField.Facts + 2 * i] = vars[i];
      this.arena[ref + ClauseField.Facts + 2 * i + 1] = bounds[i];
    }
    this.arena[ref + ClauseField.Size] = size;
    this.arena[ref + ClauseField.Lbd] = lbd;
    this.arena[ref + ClauseField.LastUsed] = 0;
    this.arena[ref + ClauseField.Frame] = frame;
    this.arena[ref + ClauseField.Scan] = 0;
    if (this.watchedEnd === ref) this.watchNext();
    return ref;
  }

  /** Visits the clauses with a watched fact that x's move from `from` to `to` made false. */
  propagate(x: Var, from: number, to: number): boolean {
    const { watches } = this;
    if (watches.listCount[x] === 1) return this.scan(watches.firstList[x], x, from, to);
    const last = watches.listOf(x, to);
    for (let list = watches.listOf(x, from + 1); list <= last; list += Span.Size) {
      if (watches.spans[list] < watches.spans[list + Span.End] && !this.scan(list, x, from, to)) return false;
    }
    return true;
  }

  /** States that all facts of the clause but the one on `x` are false. */
  explain(why: Facts, ref: ClauseRef, x: Var): void {
    const { arena } = this;
    for (let at = ref + ClauseField.Facts, end = this.next(ref); at < end; at += 2) {
      if (arena[at] !== x) why.atLeast(arena[at] ^ 1, 1 - arena[at + 1]);
    }
    why.restsOn(arena[ref + ClauseField.Frame]);
  }

  /** Marks a clause for the next `compact`. */
  delete(ref: ClauseRef): void {
    this.arena[ref + ClauseField.Lbd] = DELETED;
  }

  /**
   * At the base level, with nothing left to propagate: from `start` on, drops deleted and satisfied clauses and
   * false facts. A clause that loses a fact then rests on `frame`.
   */
  compact(start: ClauseRef, frame: number): void {
    const { arena } = this;
    const { lb } = this.store;
    let target = start;
    for (let ref = start, end = 0; ref < this.end; ref = end) {
      end = this.next(ref);
      let keep = arena[ref + ClauseField.Lbd] !== DELETED;
      for (let at = ref + ClauseField.Facts; keep && at < end; at += 2) keep = lb[arena[at]] < arena[at + 1];
      if (!keep) continue;
      for (let i = 0; i < ClauseField.Facts; i++) arena[target + i] = arena[ref + i];
      let to = target + ClauseField.Facts;
      for (let at = ref + ClauseField.Facts; at < end; at += 2) {
        if (lb[arena[at] ^ 1] + arena[at + 1] > 0) {
          arena[target + ClauseField.Frame] = Math.max(frame, arena[target + ClauseField.Frame]);
        } else {
          arena[to++] = arena[at];
          arena[to++] = arena[at + 1];
        }
      }
      arena[target + ClauseField.Size] = (to - target - ClauseField.Facts) >> 1;
      arena[target + ClauseField.Scan] = 0;
      target = to;
    }
    this.store.ticks += (this.end - start) >> 2;
    this.end = target;
    this.unwatchAll();
  }

  /** Removes the clauses from `start` on, at a cost that follows their number. */
  truncate(start: ClauseRef): void {
    const { arena, watches } = this;
    const { end } = this;
    const isWasteful = watches.used > 8 * start + this.store.varEnd + 4096;
    this.end = start;
    if (isWasteful || this.watchedEnd < end || end - start > MOST_WORDS_UNWATCHED) {
      this.unwatchAll();
      return;
    }
    const lists = new Set<number>();
    for (let ref = start; ref < end; ref = this.next(ref)) {
      for (const at of [ref + ClauseField.Facts, ref + ClauseField.Facts + 2]) {
        lists.add(watches.listOf(arena[at] ^ 1, 1 - arena[at + 1]));
      }
    }
    this.watchedEnd = start;
    for (const list of lists) watches.dropFrom(list, start);
  }

  private scan(list: number, x: Var, from: number, to: number): boolean {
    const { arena, watches, store } = this;
    const { lb } = store;
    const falsified = x ^ 1;
    let { pool } = watches;
    let end = watches.spans[list + Span.End];
    let at = watches.spans[list];
    let consistent = true;
    let work = (end - at) >> 3;
    while (at < end) {
      if (lb[pool[at + 2]] >= pool[at + 3] || pool[at] > to || pool[at] <= from) {
        at += WATCH_SIZE;
        continue;
      }
      const ref = pool[at + 1] | 0;
      if (ref < 0) {
        consistent = store.raise(pool[at + 2] | 0, pool[at + 3], Cause.Clause, ~ref);
        if (!consistent) break;
        at += WATCH_SIZE;
        continue;
      }
      const first = ref + ClauseField.Facts;
      const own = arena[first] === falsified ? first : first + 2;
      const other = arena[2 * first + 2 - own] | 0;
      const otherBound = arena[2 * first + 3 - own];
      if (lb[other] >= otherBound) {
        pool[at + 2] = other;
        pool[at + 3] = otherBound;
        at += WATCH_SIZE;
        continue;
      }
      const found = this.findOpenFact(ref);
      work += 3;
      if (found < 0) {
        consistent = store.raise(other, otherBound, Cause.Clause, ref);
        if (!consistent) break;
        at += WATCH_SIZE;
        continue;
      }
      const open = arena[found] | 0;
      const openBound = arena[found + 1];
      arena[found] = falsified;
      arena[found + 1] = arena[own + 1];
      arena[own] = open;
      arena[own + 1] = openBound;
      watches.add(open ^ 1, 1 - openBound, ref, other, otherBound);
      pool = watches.pool;
      end -= WATCH_SIZE;
      pool[at] = pool[end];
      pool[at + 1] = pool[end + 1];
      pool[at + 2] = pool[end + 2];
      pool[at + 3] = pool[end + 3];
    }
    watches.spans[list + Span.End] = end;
    store.ticks += work;
    return consistent;
  }

  /** An unwatched fact that is not false, or -1. The scan goes round from where it last stopped (Gent 2013). */
  private findOpenFact(ref: ClauseRef): number {
    const { arena } = this;
    const { lb } = this.store;
    const start = ref + ClauseField.Facts + 4;
    const resume = start + (arena[ref + ClauseField.Scan] | 0);
    const end = this.next(ref);
    let at = resume;
    while (at < end && lb[arena[at] ^ 1] + arena[at + 1] > 0) at += 2;
    if (at - resume > SHORT_SCAN) this.store.ticks += (at - resume) >> 3;
    if (at === end) {
      at = start;
      while (at < resume && lb[arena[at] ^ 1] + arena[at + 1] > 0) at += 2;
      if (at - start > SHORT_SCAN) this.store.ticks += (at - start) >> 3;
      if (at === resume) return -1;
    }
    arena[ref + ClauseField.Scan] = at - start;
    return at;
  }

  private watchNext(): void {
    const { arena, watches } = this;
    const ref = this.watchedEnd;
    this.watchedEnd = this.next(ref);
    const at = ref + ClauseField.Facts;
    const clause = arena[ref] === 2 ? ~ref : ref;
    watches.add(arena[at] ^ 1, 1 - arena[at + 1], clause, arena[at + 2], arena[at + 3]);
    watches.add(arena[at + 2] ^ 1, 1 - arena[at + 3], clause, arena[at], arena[at + 1]);
  }

  private unwatchAll(): void {
    this.watches.clear();
    this.watchedEnd = 0;
  }

  private widen(): void {
    if (this.arena instanceof Float64Array) return;
    this.arena = new Float64Array(this.arena);
    this.watches.pool = new Float64Array(this.watches.pool);
  }
}
