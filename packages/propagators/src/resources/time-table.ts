// Rule: the parts that present tasks are sure to cover add up to a profile, which the capacity must reach. A task is
// pushed past every stretch that has no room for it; over its own sure part, its demand and presence are limited too.
// Explanation: the tasks that cover one point in time. A long stretch is passed in one step, and named as a whole.
// Level: time-table consistency, which is weaker than bounds(Z). Cost: O(n), and the stretches under each task.
// Source: Schutt, Feydy, Stuckey and Wallace, "Explaining the cumulative propagator", 2011.
import {
  BY_DECISIONS,
  type Cell,
  type Facts,
  NONE,
  Priority,
  type Propagator,
  type Reason,
  type Setup,
  type Store,
  type Var,
  Wake,
  withRoom,
} from '@tautline/core';
import { SureLoad } from './sure-load';
import type { Tasks } from './tasks';

/** The most steps of its own length in which a task crosses one stretch. */
const MOST_STEPS = 8;

export class TimeTable implements Propagator {
  readonly name = 'timeTable';
  readonly priority = Priority.Linear;
  readonly scope: readonly Var[];
  readonly cost: number;
  readonly idempotent = false;

  private readonly mirror: Tasks;
  private readonly load: SureLoad;
  /** The pushes that may have to be explained: twice the task, plus 1 in the mirror; and where the stretch begins. */
  private pushed = new Int32Array(16);
  private stretchStart = new Float64Array(16);
  private pushCount: Cell = NONE;
  /** The task with which a paused run goes on. */
  private pausedAt = 0;

  /** Other constraints must keep the demand of each task that runs between 0 and the capacity. */
  constructor(
    private readonly tasks: Tasks,
    private readonly demands: Int32Array,
    private readonly capacity: Var,
  ) {
    this.mirror = tasks.mirrored();
    this.load = new SureLoad(tasks, demands);
    this.scope = [...tasks.variables(), ...demands, capacity];
    this.cost = 10 + 4 * tasks.count;
  }

  attach(setup: Setup): void {
    this.pushCount = setup.cell(0);
    this.load.rankDemands(setup.store);
    setup.watch(this.capacity, Wake.Max);
    for (let i = 0; i < this.tasks.count; i++) {
      this.tasks.watch(setup, i);
      setup.watch(this.demands[i], Wake.Min);
    }
  }

  propagate(store: Store): boolean {
    const { tasks, demands, load } = this;
    const limit = store.max(this.capacity);
    if (!store.isResumed) load.build(store, limit);
    if (load.peak > store.min(this.capacity) && !this.raiseCapacity(store, limit)) return false;
    for (let i = store.isResumed ? this.pausedAt : 0; i < tasks.count; i++) {
      const present = tasks.presences[i];
      if (store.max(demands[i]) + load.peak <= limit || store.isFalse(present)) continue;
      const isOpen = !store.isTrue(present) || !store.isFixed(demands[i]);
      if (isOpen && !this.limitDemand(store, i, limit)) return false;
      if (store.isTrue(present) && !(store.isFixed(tasks.starts[i]) && store.isFixed(tasks.ends[i]))) {
        const room = limit - store.min(demands[i]);
        if (room < load.peak && !(this.pushStart(store, i, room) && this.pushEnd(store, i, room))) return false;
      }
      if (store.shouldYield(0)) {
        this.pausedAt = i + 1;
        break;
      }
    }
    return true;
  }

  explain(why: Facts, push: number, _x: Var, bound: number): void {
    const i = this.pushed[push] >> 1;
    const tasks = (this.pushed[push] & 1) === 0 ? this.tasks : this.mirror;
    const last = Math.max(bound + tasks.startOffsets[i] - 1, this.stretchStart[push]);
    const first = Math.min(last, why.min(tasks.ends[i]) + tasks.endOffsets[i] - 1);
    const demand = why.min(this.demands[i]);
    tasks.endsFrom(why, i, first + 1);
    tasks.isThere(why, i);
    if (first < last) tasks.lasts(why, i, 1);
    why.atLeast(this.demands[i], demand);
    const taken = this.cover(why, tasks, first, last, i, why.max(this.capacity) - demand);
    why.atMost(this.capacity, taken + demand - 1);
  }

  private raiseCapacity(store: Store, limit: number): boolean {
    const { peak, peakTime } = this.load;
    const needed = Math.min(peak, limit + 1);
    const why = store.because();
    if (store.explaining) this.cover(why, this.tasks, peakTime, peakTime, NONE, needed - 1);
    return store.setMin(this.capacity, needed, why.done());
  }

  /** Where task i is sure to run if it is present, it can have only what the others leave. */
  private limitDemand(store: Store, i: number, limit: number): boolean {
    const { tasks, load } = this;
    const from = load.sureFrom[i];
    const to = load.sureTo[i];
    if (from >= to) return true;
    const stretch = load.highestBetween(store, from, to);
    const taken = load.heights[stretch] - load.counted[i];
    const demand = this.demands[i];
    const isPresent = store.isTrue(tasks.presences[i]);
    const refused = isPresent ? limit - taken + 1 : store.min(demand);
    if (taken === 0 || taken + refused <= limit || refused > store.max(demand)) return true;
    let reason = BY_DECISIONS;
    if (store.affordsReason()) {
      const why = store.because();
      const time = Math.max(from, load.times[stretch]);
      tasks.startsBy(why, i, time);
      tasks.endsFrom(why, i, time + 1);
      if (isPresent) tasks.isThere(why, i);
      else why.atLeast(demand, refused);
      why.atMost(this.capacity, this.cover(why, this.tasks, time, time, i, limit - refused) + refused - 1);
      reason = why.done();
    }
    return isPresent ? store.setMax(demand, refused - 1, reason) : store.setTrue(tasks.presences[i] ^ 1, reason);
  }

  private pushStart(store: Store, i: number, room: number): boolean {
    const { tasks, load } = this;
    const { times, heights } = load;
    const latest = load.sureFrom[i];
    for (let k = load.stretchAt(tasks.earliestStart(store, i)); times[k] < latest; k++) {
      if (times[k] >= tasks.earliestEnd(store, i)) break;
      store.ticks++;
      if (heights[k] > room && !this.cross(store, 2 * i, times[k], times[k + 1])) return false;
    }
    return true;
  }

  private pushEnd(store: Store, i: number, room: number): boolean {
    const { tasks, load } = this;
    const { times, heights } = load;
    const earliest = load.sureTo[i];
    for (let k = load.stretchAt(tasks.latestEnd(store, i) - 1); times[k + 1] > earliest; k--) {
      if (times[k + 1] <= tasks.latestStart(store, i)) break;
      store.ticks++;
      if (heights[k] > room && !this.cross(store, 2 * i + 1, 0 - times[k + 1], 0 - times[k])) return false;
    }
    return true;
  }

  /** Moves a task that would reach into the stretch from `from` to `to`, which has no room for it, past its end. */
  private cross(store: Store, side: number, from: number, to: number): boolean {
    const tasks = (side & 1) === 0 ? this.tasks : this.mirror;
    const i = side >> 1;
    const duration = store.min(tasks.durations[i]);
    for (;;) {
      const end = tasks.earliestEnd(store, i);
      const leaps = duration > 0 && (!store.explaining || to - end > MOST_STEPS * duration);
      const target = leaps ? to : Math.min(to, end);
      if (target <= tasks.earliestStart(store, i)) return true;
      store.ticks += 2;
      if (!tasks.delay(store, i, target, this.record(store, side, from))) return false;
    }
  }

  private record(store: Store, side: number, from: number): Reason {
    if (!store.explaining) return 0;
    const push = store.cells.get(this.pushCount) | 0;
    store.cells.set(this.pushCount, push + 1);
    if (push === this.pushed.length) {
      this.pushed = withRoom(this.pushed, push + 1);
      this.stretchStart = withRoom(this.stretchStart, push + 1);
    }
    this.pushed[push] = side;
    this.stretchStart[push] = from;
    return push;
  }

  /** States that tasks other than `except` take more than `room` from `first` to `last`; returns how much they take. */
  private cover(why: Facts, tasks: Tasks, first: number, last: number, except: number, room: number): number {
    const { demands } = this;
    const { byDemand } = this.load;
    let taken = 0;
    for (let k = 0; k < byDemand.length && taken <= room; k++) {
      const j = byDemand[k];
      if (j === except || why.max(tasks.starts[j]) + tasks.startOffsets[j] > first) continue;
      if (why.min(tasks.ends[j]) + tasks.endOffsets[j] <= last || !why.isTrue(tasks.presences[j])) continue;
      const demand = why.min(demands[j]);
      if (demand <= 0) continue;
      taken += demand;
      tasks.startsBy(why, j, first);
      tasks.endsFrom(why, j, last + 1);
      tasks.isThere(why, j);
      why.atLeast(demands[j], demand);
    }
    return taken;
  }
}
