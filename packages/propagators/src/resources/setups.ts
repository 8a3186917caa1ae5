// Rule, for a machine with set-ups between direct successors: a task starts after each one that it cannot precede, by
// the least gap between their families. After the last of those it waits for the whole set-up, or until a third task
// could have run between them. A task that fits on neither side of a present one is absent.
// Explanation: the bounds that order the two, and for the whole set-up, what keeps each short cut out.
// Level: bounds(Z) for each pair under the least gaps. Cost: O(n log n) and the tasks near each; O(n) a whole set-up.
import {
  BY_DECISIONS,
  type Facts,
  NONE,
  Order,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import { firstAbove, type Gaps } from './separation';
import type { Tasks } from './tasks';

/** How many tasks one sweep may look at as short cuts for tasks that can still move, beside a few for each task. */
const MOST_LOOKS = 2000;

/** The set-ups of a machine whose present tasks last at least 1. */
export interface Changeovers {
  /** By task: its family, and its least duration. */
  readonly of: readonly number[];
  readonly work: readonly number[];
  /** By family and family: the gap between direct successors, and one that holds whatever lies between. */
  readonly direct: Gaps;
  readonly least: Gaps;
  /** The longest direct gap. */
  readonly widest: number;
}

export class Setups implements Propagator {
  readonly name = 'setups';
  readonly priority = Priority.Linear;
  readonly idempotent = false;
  readonly scope: readonly Var[];
  private readonly forwards: Sweep;
  private readonly backwards: Sweep;

  constructor(
    private readonly tasks: Tasks,
    changeovers: Changeovers,
  ) {
    this.scope = tasks.variables();
    this.forwards = new Sweep(tasks, changeovers, false);
    this.backwards = new Sweep(tasks.mirrored(), changeovers, true);
  }

  attach(setup: Setup): void {
    const { tasks } = this;
    for (let i = 0; i < tasks.count; i++) {
      tasks.watch(setup, i);
      // A task that drops out may have been a short cut.
      setup.watch(tasks.presences[i], Wake.Max);
    }
  }

  propagate(store: Store): boolean {
    if (!store.isResumed) this.forwards.next = this.backwards.next = NONE;
    return this.forwards.run(store) && (store.isYielding || this.backwards.run(store));
  }
}

/** The rules for earliest starts. */
class Sweep {
  /** The task to go on with, or NONE before the survey. */
  next = NONE;
  private readonly byLatestStart: Order;
  /** The present tasks by latest start as the sweep began, with those starts and the greatest earliest end so far. */
  private readonly present: Int32Array;
  private readonly latestStarts: Float64Array;
  private readonly reach: Float64Array;
  private count = 0;
  private looks = 0;

  constructor(
    private readonly tasks: Tasks,
    private readonly changeovers: Changeovers,
    private readonly isMirrored: boolean,
  ) {
    this.byLatestStart = new Order(tasks.count);
    this.present = new Int32Array(tasks.count);
    this.latestStarts = new Float64Array(tasks.count);
    this.reach = new Float64Array(tasks.count);
  }

  run(store: Store): boolean {
    const { tasks } = this;
    if (this.next === NONE) this.survey(store);
    while (this.next < tasks.count && this.count > 0) {
      const i = this.next++;
      if (!store.isFalse(tasks.presences[i]) && !this.place(store, i)) return false;
      if (store.shouldYield(2)) break;
    }
    return true;
  }

  private survey(store: Store): void {
    const { tasks, present, latestStarts, reach } = this;
    const { items, keys } = this.byLatestStart;
    for (let i = 0; i < tasks.count; i++) keys[i] = tasks.latestStart(store, i);
    store.ticks += tasks.count + this.byLatestStart.sort();
    let count = 0;
    let end = -Infinity;
    for (let k = 0; k < tasks.count; k++) {
      const i = items[k];
      if (!store.isTrue(tasks.presences[i])) continue;
      end = Math.max(end, tasks.earliestEnd(store, i));
      present[count] = i;
      latestStarts[count] = keys[i];
      reach[count++] = end;
    }
    reach.fill(Infinity, count);
    this.count = count;
    this.next = 0;
    this.looks = MOST_LOOKS + 4 * tasks.count;
  }

  /** Moves task i past the present tasks that it cannot precede. */
  private place(store: Store, i: number): boolean {
    const { tasks, present, latestStarts, count } = this;
    const { least, widest } = this.changeovers;
    const isPresent = store.isTrue(tasks.presences[i]);
    let last = NONE;
    let end = this.endOf(store, i);
    let k = firstAbove(this.reach, tasks.earliestStart(store, i) - widest);
    for (; k < count && latestStarts[k] < end + widest; k++) {
      const j = present[k];
      store.ticks += 2;
      if (j === i || end + this.gap(least, i, j) <= tasks.latestStart(store, j)) continue;
      last = j;
      const gap = this.gap(least, j, i);
      const ready = tasks.earliestEnd(store, j) + gap;
      if (ready <= tasks.earliestStart(store, i)) continue;
      const latest = tasks.latestStart(store, i);
      if (!isPresent && ready <= latest) continue;
      const why = this.precedes(store, j, i);
      tasks.endsFrom(why, j, Math.min(ready, latest + 1) - gap);
      if (!isPresent) {
        tasks.startsBy(why, i, latest);
        return store.setTrue(tasks.presences[i] ^ 1, why.done());
      }
      tasks.isThere(why, i);
      if (!tasks.delay(store, i, Math.min(ready, latest + 1), why.done())) return false;
      end = this.endOf(store, i);
    }
    return last === NONE || !isPresent || this.awaitSetup(store, last, i);
  }

  /** For a task i that comes after j, and may well be the next. */
  private awaitSetup(store: Store, j: number, i: number): boolean {
    const { tasks } = this;
    const { direct, least } = this.changeovers;
    const end = tasks.earliestEnd(store, j);
    const start = tasks.earliestStart(store, i);
    let ready = end + this.gap(direct, j, i);
    if (ready <= start || (this.looks < 0 && start < tasks.latestStart(store, i))) return true;
    let k = 0;
    for (; k < tasks.count && ready > start; k++) {
      if (k === i || k === j || store.isFalse(tasks.presences[k])) continue;
      if (tasks.latestStart(store, k) < end + this.gap(least, j, k)) continue;
      const after = tasks.earliestEnd(store, k) + this.gap(least, k, i);
      ready = Math.min(ready, Math.max(after, end + this.detour(j, k, i)));
    }
    this.looks -= k;
    store.ticks += 2 * k;
    if (ready <= start) return true;
    if (!store.affordsReason(tasks.count)) return tasks.delay(store, i, ready, BY_DECISIONS);
    const why = this.precedes(store, j, i);
    tasks.isThere(why, i);
    tasks.endsFrom(why, j, end);
    for (k = 0; k < tasks.count; k++) {
      if (k === i || k === j || end + this.detour(j, k, i) >= ready) continue;
      const opening = end + this.gap(least, j, k);
      if (tasks.latestStart(store, k) < opening) tasks.startsBy(why, k, opening - 1);
      else if (store.isFalse(tasks.presences[k])) why.holds(tasks.presences[k] ^ 1);
      else tasks.endsFrom(why, k, ready - this.gap(least, k, i));
    }
    return tasks.delay(store, i, ready, why.done());
  }

  /** Begins a reason with why the present task j comes before i. */
  private precedes(store: Store, j: number, i: number): Facts {
    const { tasks } = this;
    const why = store.because();
    const start = tasks.latestStart(store, j);
    const tooLate = start + 1 - this.gap(this.changeovers.least, i, j);
    tasks.isThere(why, j);
    tasks.startsBy(why, j, start);
    if (tasks.earliestEnd(store, i) >= tooLate) tasks.endsFrom(why, i, tooLate);
    else tasks.startsFrom(why, i, tooLate - this.changeovers.work[i]);
    return why;
  }

  /** An end that is a variable of its own lags behind the start within a sweep. */
  private endOf(store: Store, i: number): number {
    return Math.max(this.tasks.earliestEnd(store, i), this.tasks.earliestStart(store, i) + this.changeovers.work[i]);
  }

  private detour(from: number, via: number, to: number): number {
    const { least, work } = this.changeovers;
    return this.gap(least, from, via) + work[via] + this.gap(least, via, to);
  }

  private gap(gaps: Gaps, first: number, second: number): number {
    const { of } = this.changeovers;
    return this.isMirrored ? gaps[of[second]][of[first]] : gaps[of[first]][of[second]];
  }
}
