// Rule: of two present boxes, one ends before the other starts on some axis, with a gap between them if one is asked.
// When one such way is left it is enforced, and when none is left they are not both present. This is what the
// precedence Booleans do, for resources too large to have one for every pair.
// Explanation: the bounds that rule out the other ways. Level: bounds(Z) for each pair.
// Cost: O(n), and the boxes near each one that changed.
import {
  type Facts,
  type Inbox,
  NONE,
  Order,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  type Var,
} from '@tautline/core';
import type { Tasks } from './tasks';

const SEVERAL = -2;

/** The least time from the end of one task to the start of another, as `gaps[first][second]`. */
export type Gaps = readonly (readonly number[])[];

export class Separation implements Propagator {
  readonly name = 'separation';
  readonly priority = Priority.Linear;
  readonly idempotent = false;
  readonly cost: number;
  readonly scope: readonly Var[];
  private inbox!: Inbox;
  private readonly widestGap: number;
  /** On the first axis, as the run began: the order of the boxes, and the latest end up to each place in it. */
  private readonly earliestStarts: Order;
  private readonly reach: Float64Array;
  private leastLatestStart = Infinity;
  private greatestEarliestEnd = -Infinity;
  /** For a paused run: the box at hand, the place of the next box to try it with, and the time at which those end. */
  private box = NONE;
  private place = 0;
  private until = 0;

  /** Each axis has every box, and the first says which are present. Way 2k + 1 is way 2k with the boxes swapped. */
  constructor(
    private readonly axes: readonly Tasks[],
    private readonly gaps: Gaps | null,
  ) {
    this.scope = axes.flatMap((axis) => axis.variables());
    const [{ count }] = axes;
    const widest = (times: readonly number[]): number => times.reduce((a, b) => Math.max(a, b), 0);
    this.widestGap = widest(gaps?.map(widest) ?? []);
    this.earliestStarts = new Order(count);
    this.reach = new Float64Array(count);
    this.cost = 10 + count;
  }

  attach(setup: Setup): void {
    this.inbox = setup.inbox();
    for (const axis of this.axes) for (let i = 0; i < axis.count; i++) axis.watch(setup, i, i);
  }

  propagate(store: Store): boolean {
    const [axis] = this.axes;
    const { widestGap, reach } = this;
    if (!store.isResumed) this.survey(store);
    else if (!this.separateNear(store)) return false;
    while (!store.isYielding && !this.inbox.isEmpty) {
      const i = this.inbox.take();
      const canLead = axis.earliestEnd(store, i) + widestGap <= this.leastLatestStart;
      const canFollow = axis.latestStart(store, i) >= this.greatestEarliestEnd + widestGap;
      if ((canLead && canFollow) || store.isFalse(axis.presences[i])) continue;
      // Only boxes whose windows meet this one's on the first axis can be in its way.
      this.box = i;
      this.place = firstAbove(reach, axis.earliestStart(store, i) - widestGap);
      this.until = axis.latestEnd(store, i) + widestGap;
      store.ticks += 4;
      if (!this.separateNear(store)) return false;
    }
    return true;
  }

  private separateNear(store: Store): boolean {
    const { box, until } = this;
    const { items, keys } = this.earliestStarts;
    for (let k = this.place; k < items.length && keys[items[k]] < until; k++) {
      if (items[k] !== box && !this.separate(store, box, items[k])) return false;
      if (store.shouldYield(3)) {
        this.place = k + 1;
        break;
      }
    }
    return true;
  }

  private survey(store: Store): void {
    const [axis] = this.axes;
    const { items, keys } = this.earliestStarts;
    for (let i = 0; i < axis.count; i++) keys[i] = axis.earliestStart(store, i);
    store.ticks += this.earliestStarts.sort();
    let latestEnd = -Infinity;
    this.leastLatestStart = Infinity;
    this.greatestEarliestEnd = -Infinity;
    for (let k = 0; k < axis.count; k++) {
      const i = items[k];
      if (!store.isFalse(axis.presences[i])) {
        latestEnd = Math.max(latestEnd, axis.latestEnd(store, i));
        this.leastLatestStart = Math.min(this.leastLatestStart, axis.latestStart(store, i));
        this.greatestEarliestEnd = Math.max(this.greatestEarliestEnd, axis.earliestEnd(store, i));
      }
      this.reach[k] = latestEnd;
    }
  }

  private separate(store: Store, i: number, j: number): boolean {
    const way = this.onlyWay(store, i, j);
    if (way === SEVERAL) return true;
    const { presences } = this.axes[0];
    if (way !== NONE) {
      if (!store.isTrue(presences[i]) || !store.isTrue(presences[j])) return true;
      return (way & 1) === 0 ? this.enforce(store, i, j, way) : this.enforce(store, j, i, way ^ 1);
    }
    const present = store.isTrue(presences[i]) ? i : j;
    const absent = presences[i + j - present] ^ 1;
    if (!store.isTrue(presences[present]) || store.isTrue(absent)) return true;
    const why = this.ruleOut(store, i, j, NONE).holds(presences[present]);
    return store.setTrue(absent, why.done());
  }

  private onlyWay(store: Store, i: number, j: number): number {
    let found = NONE;
    for (let way = 0; way < 2 * this.axes.length; way++) {
      const axis = this.axes[way >> 1];
      const first = (way & 1) === 0 ? i : j;
      const second = i + j - first;
      if (axis.earliestEnd(store, first) + this.gap(first, second) > axis.latestStart(store, second)) continue;
      if (found !== NONE) return SEVERAL;
      found = way;
    }
    return found;
  }

  private enforce(store: Store, first: number, second: number, way: number): boolean {
    const axis = this.axes[way >> 1];
    const gap = this.gap(first, second);
    const end = axis.earliestEnd(store, first);
    if (end + gap > axis.earliestStart(store, second)) {
      const why = this.orderedBecause(store, first, second, way);
      axis.endsFrom(why, first, end);
      if (!axis.delay(store, second, end + gap, why.done())) return false;
    }
    const start = axis.latestStart(store, second);
    if (start - gap >= axis.latestEnd(store, first)) return true;
    const why = this.orderedBecause(store, first, second, way);
    axis.startsBy(why, second, start);
    return store.setMax(axis.ends[first], start - gap - axis.endOffsets[first], why.done());
  }

  private orderedBecause(store: Store, first: number, second: number, way: number): Facts {
    const { presences } = this.axes[0];
    return this.ruleOut(store, first, second, way).holds(presences[first]).holds(presences[second]);
  }

  private ruleOut(store: Store, i: number, j: number, except: number): Facts {
    const why = store.because();
    for (let way = 0; way < 2 * this.axes.length; way++) {
      if (way === except) continue;
      const axis = this.axes[way >> 1];
      const first = (way & 1) === 0 ? i : j;
      const second = i + j - first;
      const start = axis.latestStart(store, second);
      axis.startsBy(why, second, start);
      axis.endsFrom(why, first, start + 1 - this.gap(first, second));
    }
    return why;
  }

  private gap(first: number, second: number): number {
    return this.gaps === null ? 0 : this.gaps[first][second];
  }
}

/** The first place in a rising list whose value is above `limit`. */
export function firstAbove(values: Float64Array, limit: number): number {
  let low = 0;
  for (let high = values.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (values[middle] > limit) high = middle;
    else low = middle + 1;
  }
  return low;
}
