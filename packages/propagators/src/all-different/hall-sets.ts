// Rule: all different. Entries that have only as many values as they number (a Hall set) keep those values to
// themselves. With a matching, and an edge from each entry to the owners of its values, the Hall sets are the strongly
// connected components that reach no free value.
// Explanation: the set's entries lie among its values.
// Level: domain, beside a ValueElimination, to which it leaves the fixed entries; or bounds(D), alone.
// Cost: O(n²), and as much for each matched value lost; none of it grows with a domain's width.
// Source: Régin, 1994; the explanations follow Downing, Feydy and Stuckey, 2012.
import {
  BY_DECISIONS,
  BY_SCOPE,
  NONE,
  Priority,
  type Propagator,
  type Reason,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import { Matching, Search } from './matching';
import { type OffsetVars, stateAmong } from './views';

/** Up to this many entries a run is short. */
export const SHORT_MATCHING = 128;

// What stands for an entry's component while it has none that matters.
const UNSEEN = -1;
const PENDING = -2;
const ESCAPES = -3;
const FIXED = -4;

enum Stage {
  Match = 0,
  Explore = 1,
  Prune = 2,
}

export class HallSets implements Propagator {
  readonly name = 'allDifferentMatching';
  readonly priority = Priority.Slow;
  readonly idempotent = true;
  readonly cost: number;
  readonly scope: readonly Var[];
  private readonly offsets: readonly number[];
  private matching!: Matching;
  /** The entries of the Hall sets, set by set, each after the sets that it has edges to. */
  private readonly closed: number[];
  private closedCount = 0;
  /** By entry: where its set starts in `closed`, or one of the marks above. */
  private readonly component: number[];
  // Tarjan's algorithm, with an entry's place on the stack for its number.
  private readonly stack: number[];
  private readonly place: number[];
  private readonly lowLink: number[];
  private readonly parent: number[];
  private readonly cursor: Float64Array;
  private height = 0;
  /** Where a paused run goes on: its stage, and how far the outer and the inner loop of that had come. */
  private stage = Stage.Match;
  private outer = 0;
  private inner = NONE;
  /** While pruning: the number of entries that are not fixed, and the reason of the set at hand. */
  private openCount = 0;
  private reason: Reason = BY_SCOPE;

  constructor(
    private readonly entries: OffsetVars,
    private readonly exempt: ReadonlySet<number> | null,
    readonly consistency: 'domain' | 'boundsD',
  ) {
    this.scope = entries.vars;
    this.offsets = entries.offsets;
    this.cost = 4 * this.scope.length;
    const zeros = (): number[] => this.scope.map(() => 0);
    this.closed = zeros();
    this.component = zeros();
    this.stack = zeros();
    this.place = zeros();
    this.lowLink = zeros();
    this.parent = zeros();
    this.cursor = new Float64Array(this.scope.length);
  }

  attach(setup: Setup): void {
    this.matching = new Matching(setup.store, this.entries, this.exempt);
    for (const x of this.scope) setup.watch(x, Wake.Domain);
  }

  propagate(store: Store): boolean {
    if (!store.isResumed) {
      this.matching.dropLost(store);
      this.enter(Stage.Match);
    }
    if (this.stage === Stage.Match && !this.match(store)) return false;
    if (this.stage === Stage.Explore) this.exploreAll(store);
    if (this.stage !== Stage.Prune || this.closedCount === 0) return true;
    return this.consistency === 'domain' ? this.pruneValues(store) : this.pruneBounds(store);
  }

  private enter(stage: Stage): void {
    this.stage = stage;
    this.outer = 0;
    this.inner = NONE;
  }

  private match(store: Store): boolean {
    const { scope, matching, component } = this;
    for (let i = this.outer; i < scope.length; i++) {
      while (Number.isNaN(matching.values[i])) {
        if (matching.augment(store, i) === Search.Vain) return store.fail(this.explainReached(store));
        this.outer = i;
        if (store.shouldYield(0)) return true;
      }
    }
    this.closedCount = 0;
    this.height = 0;
    for (let i = 0; i < scope.length; i++) component[i] = UNSEEN;
    this.enter(Stage.Explore);
    return true;
  }

  private exploreAll(store: Store): void {
    const { scope, component } = this;
    for (let i = this.outer; i < scope.length; i++) {
      if (component[i] !== UNSEEN && this.inner === NONE) continue;
      this.explore(store, i);
      this.outer = i;
      if (this.inner !== NONE || store.shouldYield(0)) return;
    }
    this.enter(Stage.Prune);
  }

  /** Everything on the stack reaches the entry being scanned, so one way out lets it all escape. */
  private explore(store: Store, root: number): void {
    const { scope, offsets, matching, component, stack, place, lowLink, parent, cursor } = this;
    let { height } = this;
    parent[root] = NONE;
    let entry = this.inner === NONE ? root : this.inner;
    this.inner = NONE;
    while (entry !== NONE) {
      const x = scope[entry];
      if (component[entry] === UNSEEN) {
        component[entry] = PENDING;
        place[entry] = lowLink[entry] = height;
        stack[height++] = entry;
        cursor[entry] = store.min(x);
      }
      const max = store.max(x);
      let child = NONE;
      for (let value = cursor[entry]; value <= max; value = store.next(x, value)) {
        const owner = matching.ownerOf(value + offsets[entry]);
        store.ticks++;
        if (owner === NONE || component[owner] === ESCAPES) {
          while (height > 0) component[stack[--height]] = ESCAPES;
          this.height = 0;
          return;
        }
        if (component[owner] === UNSEEN) {
          child = owner;
          cursor[entry] = value;
          break;
        }
        if (component[owner] === PENDING && lowLink[owner] < lowLink[entry]) lowLink[entry] = lowLink[owner];
      }
      if (child !== NONE) parent[child] = entry;
      else if (lowLink[entry] === place[entry]) {
        const start = this.closedCount;
        while (height > place[entry]) {
          component[stack[--height]] = start;
          this.closed[this.closedCount++] = stack[height];
        }
      }
      entry = child !== NONE ? child : parent[entry];
      if (entry !== NONE && store.shouldYield(0)) break;
    }
    this.inner = entry;
    this.height = height;
  }

  /** Sets are taken in order, so that each has lost its edges to other sets by the time it must be explained. */
  private pruneValues(store: Store): boolean {
    const { closed, closedCount, component, stack: open } = this;
    if (this.inner === NONE) this.listOpen(store);
    for (let start = this.outer, end = start; start < closedCount; start = end) {
      end++;
      if (component[closed[start]] === FIXED) continue;
      while (end < closedCount && component[closed[end]] === start) end++;
      this.outer = start;
      while (this.inner < this.openCount) {
        const other = open[this.inner++];
        if (component[other] >= 0 && component[other] <= start) continue;
        if (!this.keepOut(store, other, start, end)) return false;
        if (store.shouldYield(end - start)) return true;
      }
      store.ticks += this.openCount >> 2;
      this.inner = 0;
      this.reason = BY_SCOPE;
    }
    return true;
  }

  private listOpen(store: Store): void {
    const { scope, component, stack: open } = this;
    let count = 0;
    for (let i = 0; i < scope.length; i++) {
      if (store.isFixed(scope[i])) component[i] = FIXED;
      else open[count++] = i;
    }
    this.openCount = count;
    this.inner = 0;
    this.reason = BY_SCOPE;
  }

  /** Takes the values of the set from `start` to `end` from another entry. */
  private keepOut(store: Store, other: number, start: number, end: number): boolean {
    const { closed } = this;
    const x = this.scope[other];
    for (let at = start; at < end; at++) {
      const value = this.matching.values[closed[at]] - this.offsets[other];
      if (!store.has(x, value)) continue;
      if (this.reason === BY_SCOPE) this.reason = this.explainFrom(store, closed[start]);
      if (!store.remove(x, value, this.reason)) return false;
    }
    return true;
  }

  private pruneBounds(store: Store): boolean {
    const { scope, offsets, component } = this;
    for (let side = this.outer; side < 2 * scope.length; side++) {
      const entry = side >> 1;
      const x = scope[entry];
      for (;;) {
        const bound = (side & 1) === 0 ? store.min(x) : store.max(x);
        const owner = this.matching.ownerOf(bound + offsets[entry]);
        if (owner === NONE || component[owner] === ESCAPES || component[owner] === component[entry]) break;
        if (!store.remove(x, bound, this.explainFrom(store, owner))) return false;
        this.outer = side;
        if (store.shouldYield(2)) return true;
      }
    }
    return true;
  }

  /** The least Hall set around an entry is what a vain search for another value reaches. */
  private explainFrom(store: Store, entry: number): Reason {
    if (!store.affordsReason()) return BY_DECISIONS;
    return this.matching.augment(store, entry) === Search.Vain ? this.explainReached(store) : BY_DECISIONS;
  }

  private explainReached(store: Store): Reason {
    const { reached, reachedCount, values } = this.matching;
    if (!store.affordsReason(reachedCount * reachedCount)) return BY_DECISIONS;
    // The cursors are free by now. An entry that found no value has NaN, which sorts last.
    for (let k = 0; k < reachedCount; k++) this.cursor[k] = values[reached[k]];
    const sorted = this.cursor.subarray(0, reachedCount).sort();
    const taken = Number.isNaN(values[reached[0]]) ? sorted.subarray(0, -1) : sorted;
    const why = store.because();
    for (let k = 0; k < reachedCount; k++) stateAmong(why, this.scope[reached[k]], this.offsets[reached[k]], taken);
    return why.done();
  }
}
