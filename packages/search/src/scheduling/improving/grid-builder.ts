// Serial schedule generation and justification for a classic project, on a grid of time. It makes the plans that the
// decoder and the justifier would, many times as fast.
import type { Workshop } from '../decoding/workshop';
import { Plan } from '../project';
import type { Direction, GridProject } from './grid-project';

export class GridBuilder {
  /** It knows no deadline and no side constraint, so only the decoder can tell whether this holds. */
  readonly plan: Plan;
  private list: Int32Array;
  private sorted: Int32Array;
  /** By task: where the last pass ended it, and its key for the next sort. */
  private readonly ends: Int32Array;
  private readonly keys: Int32Array;
  private readonly counts: Int32Array;
  private readonly free: Int32Array;
  /** The latest end of the last pass. */
  private reach: number;

  constructor(
    private readonly workshop: Workshop,
    private readonly grid: GridProject,
  ) {
    const { size } = workshop.project;
    this.plan = new Plan(size);
    this.list = new Int32Array(size);
    this.sorted = new Int32Array(size);
    this.ends = new Int32Array(size);
    this.keys = new Int32Array(size);
    this.counts = new Int32Array(Math.max(grid.horizon, 4 * size) + 2);
    this.free = new Int32Array(grid.forwards.free.length);
    this.reach = grid.horizon;
  }

  /** Places the tasks by the priority values of the finest units, then backwards, and forwards again. */
  build(priorities: Float64Array): Plan {
    const { forwards, backwards } = this.grid;
    this.listBy(priorities);
    this.place(forwards);
    this.listByLatestEnd();
    this.place(backwards);
    this.listByLatestEnd();
    this.place(forwards);
    return this.measure();
  }

  private listBy(priorities: Float64Array): void {
    const { keys, list } = this;
    const { precedences, finest } = this.workshop;
    const { first, other } = this.grid.forwards.predecessors;
    let least = Infinity;
    let most = -Infinity;
    for (let i = 0; i < list.length; i++) {
      least = Math.min(least, priorities[i]);
      most = Math.max(most, priorities[i]);
    }
    const range = Math.min(this.counts.length - 2, 4 * Math.max(list.length, this.reach));
    const scale = range / Math.max(1, most - least);
    list.set(precedences.order);
    for (let place = 0; place < list.length; place++) {
      const i = list[place];
      let key = ((priorities[finest.of[i]] - least) * scale) | 0;
      for (let arc = first[i], end = first[i + 1]; arc < end; arc++) key = later(key, keys[other[arc]]);
      keys[i] = key;
    }
    this.sort(range);
  }

  /** Among equal ends the list turns round, so that a task that takes no time still follows its predecessors. */
  private listByLatestEnd(): void {
    const { keys, ends, reach } = this;
    for (let i = 0; i < keys.length; i++) keys[i] = reach - ends[i];
    this.list.reverse();
    this.sort(reach);
  }

  /** A counting sort of the list by its keys, from 0 to `range`. Equal ones keep their order. */
  private sort(range: number): void {
    const { list, sorted, keys, counts } = this;
    counts.fill(0, 0, range + 2);
    for (let i = 0; i < keys.length; i++) counts[keys[i] + 1]++;
    for (let key = 1; key <= range; key++) counts[key] += counts[key - 1];
    for (let place = 0; place < list.length; place++) sorted[counts[keys[list[place]]]++] = list[place];
    this.list = sorted;
    this.sorted = list;
    this.workshop.clock.ticks += (range >> 3) + (list.length >> 1);
  }

  private place({ predecessors, releases, free: empty }: Direction): void {
    const { list, ends, free } = this;
    const { durations, demands, guards, horizon } = this.grid;
    const { first, other, lag } = predecessors;
    const words = guards.length;
    let reach = 0;
    let steps = 0;
    free.set(empty);
    for (let place = 0; place < list.length; place++) {
      const i = list[place];
      const duration = durations[i];
      let start = releases[i];
      for (let arc = first[i], end = first[i + 1]; arc < end; arc++)
        start = later(start, ends[other[arc]] + (lag[arc] | 0));
      steps += first[i + 1] - first[i] + words * duration - start;
      for (let word = 0, passed = 0; passed < words; word = word + 1 === words ? 0 : word + 1) {
        const at = word * horizon;
        const room = firstRoom(free, at + start, duration, demands[i * words + word], guards[word]) - at;
        passed = room === start ? passed + 1 : 1;
        start = room;
      }
      for (let word = 0; word < words; word++) {
        const demand = demands[i * words + word];
        for (let at = word * horizon + start, end = at + duration; at < end; at++) free[at] -= demand;
      }
      steps += start;
      ends[i] = start + duration;
      reach = later(reach, start + duration);
    }
    this.reach = reach;
    this.workshop.clock.ticks += 3 * list.length + (steps >> 2) + (free.length >> 6);
  }

  private measure(): Plan {
    const { plan, ends } = this;
    const { origin, unit, durations } = this.grid;
    const { tasks, constant, makespanWeight, leastMakespan } = this.workshop.project;
    let makespan = leastMakespan;
    for (let i = 0; i < ends.length; i++) {
      const end = origin + unit * ends[i];
      const start = end - unit * durations[i];
      plan.times[2 * i] = start;
      plan.times[2 * i + 1] = end;
      makespan = Math.max(makespan, start + tasks[i][0].startTail, end + tasks[i][0].endTail);
    }
    plan.cost = constant + makespanWeight * makespan;
    plan.violation = 0;
    return plan;
  }
}

/** The first place from `from` on with room for a duration. Each try looks from its end backwards, to leap furthest. */
function firstRoom(free: Int32Array, from: number, duration: number, demand: number, guards: number): number {
  let start = from;
  for (let known = from, at = from + duration - 1; at >= known; at--) {
    if (((free[at] - demand) & guards) === guards) continue;
    known = start + duration;
    start = at + 1;
    at = start + duration;
  }
  return start;
}

/** The larger of two 31-bit integers, without a branch. */
function later(a: number, b: number): number {
  return a - ((a - b) & ((a - b) >> 31));
}
