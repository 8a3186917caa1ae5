// Rule, for jobs that keep one order on two machines: a job that cannot precede another on the first machine follows it
// on the second. Only jobs that are present on both count.
// Explanation: the two bounds that order the jobs, and the end that is waited for. Cost: O(n log n).
import { NONE, Order, Priority, type Propagator, type Setup, type Store, type Var } from '@tautline/core';
import { firstAbove } from './separation';
import type { Tasks } from './tasks';

/** Task i of each list belongs to job i. It moves the tasks of `to`. */
export class OrderTransfer implements Propagator {
  readonly name = 'orderTransfer';
  readonly priority = Priority.Linear;
  readonly idempotent = false;
  readonly scope: readonly Var[];
  private readonly forwards: Sweep;
  private readonly backwards: Sweep;

  constructor(
    private readonly from: Tasks,
    private readonly to: Tasks,
  ) {
    this.scope = [...from.variables(), ...to.variables()];
    this.forwards = new Sweep(from, to);
    this.backwards = new Sweep(from.mirrored(), to.mirrored());
  }

  attach(setup: Setup): void {
    for (let i = 0; i < this.from.count; i++) {
      this.from.watch(setup, i);
      this.to.watch(setup, i);
    }
  }

  propagate(store: Store): boolean {
    return this.forwards.run(store) && this.backwards.run(store);
  }
}

/** The rule for earliest starts. */
class Sweep {
  private readonly byLatestStart: Order;
  /** By place in that order: the latest start, and of the jobs so far, the two that end last on the second machine. */
  private readonly latestStarts: Float64Array;
  private readonly last: Int32Array;
  private readonly lastButOne: Int32Array;

  constructor(
    private readonly from: Tasks,
    private readonly to: Tasks,
  ) {
    this.byLatestStart = new Order(from.count);
    this.latestStarts = new Float64Array(from.count);
    this.last = new Int32Array(from.count);
    this.lastButOne = new Int32Array(from.count);
  }

  run(store: Store): boolean {
    const { from, to, latestStarts, last, lastButOne } = this;
    const { items, keys } = this.byLatestStart;
    for (let i = 0; i < from.count; i++) keys[i] = from.latestStart(store, i);
    store.ticks += 8 * from.count + this.byLatestStart.sort();
    for (let k = 0; k < from.count; k++) latestStarts[k] = keys[items[k]];
    let first = NONE;
    let second = NONE;
    for (let k = 0; k < from.count; k++) {
      const i = items[k];
      if (this.isOnBoth(store, i)) {
        // Moving it before it is recorded takes a whole chain of jobs in one sweep.
        if (!this.follow(store, i, k)) return false;
        const end = to.earliestEnd(store, i);
        if (first === NONE || end > to.earliestEnd(store, first)) {
          second = first;
          first = i;
        } else if (second === NONE || end > to.earliestEnd(store, second)) second = i;
      }
      last[k] = first;
      lastButOne[k] = second;
    }
    for (let i = 0; i < from.count; i++)
      if (this.isOnBoth(store, i) && !this.follow(store, i, from.count)) return false;
    return true;
  }

  private isOnBoth(store: Store, i: number): boolean {
    return store.isTrue(this.from.presences[i]) && store.isTrue(this.to.presences[i]);
  }

  /** Moves job i behind those that it cannot precede, among the first `places` in the order. */
  private follow(store: Store, i: number, places: number): boolean {
    const { from, to } = this;
    const place = Math.min(places, firstAbove(this.latestStarts, from.earliestEnd(store, i) - 1)) - 1;
    if (place < 0) return true;
    const j = this.last[place] === i ? this.lastButOne[place] : this.last[place];
    if (j === NONE) return true;
    const end = to.earliestEnd(store, j);
    if (end <= to.earliestStart(store, i)) return true;
    const start = from.latestStart(store, j);
    const why = store.because();
    from.isThere(why, i);
    from.isThere(why, j);
    to.isThere(why, i);
    to.isThere(why, j);
    from.startsBy(why, j, start);
    from.endsFrom(why, i, start + 1);
    to.endsFrom(why, j, end);
    return to.delay(store, i, end, why.done());
  }
}
