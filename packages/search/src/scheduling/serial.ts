// Serial schedule generation: each activity of a list in turn gets the earliest start that those before it leave.
// Justification schedules the result backwards and then forwards again, which closes gaps.
// Sources: Kolisch, "Serial and parallel resource-constrained project scheduling methods revisited", 1996; Valls,
// Ballestín and Quintanilla, "Justification and RCPSP: a technique that pays", 2005.
import type { Engine, Random, Range, Steps } from '@tautline/core';
import { isPinned, type Mode } from './activities';
import { Profile } from './profile';
import { Plan, type Project } from './project';

const ACTIVITIES_BETWEEN_PAUSES = 256;
const MOST_BLUR = 0.5;

enum Pass {
  /** Forwards, giving each activity the mode that ends first. */
  Choosing = 0,
  Forwards = 1,
  /** In negated time. It only serves to order the activities, so it ignores all dates. */
  Backwards = 2,
}

export class SerialScheduler {
  private readonly profiles: Profile[];
  /** For a machine with set-ups, by claim: the time from which it can follow all that are placed. */
  private readonly readyTimes: (Float64Array | null)[];
  private readonly pinned: number[];
  private readonly ends: Float64Array;
  private readonly keys: Float64Array;
  private readonly list: Int32Array;
  private readonly mirror: Plan;

  constructor(
    private readonly engine: Engine,
    private readonly project: Project,
  ) {
    const { size, resources, capacities, activities } = project;
    this.profiles = resources.map(({ claims }, r) => new Profile(claims.length, capacities[r]));
    this.readyTimes = resources.map(({ claims, setup }) => setup && new Float64Array(claims.length));
    this.pinned = activities.flatMap((activity, i) => (isPinned(activity) ? [i] : []));
    this.ends = new Float64Array(size);
    this.keys = new Float64Array(size);
    this.list = new Int32Array(size);
    this.mirror = new Plan(size);
  }

  /** Fills `list` with the activities by rising priority value, but each after its predecessors. */
  sortInto(list: Int32Array, priorities: ArrayLike<number>, backwards = false): Int32Array {
    const { keys } = this;
    const { size } = this.project;
    const { first, other } = backwards ? this.project.successors : this.project.predecessors;
    let low = Infinity;
    let high = -Infinity;
    for (let rank = 0; rank < size; rank++) {
      const i = backwards ? size - 1 - rank : rank;
      let key = priorities[i];
      for (let arc = first[i]; arc < first[i + 1]; arc++) key = Math.max(key, keys[other[arc]]);
      keys[i] = key;
      low = Math.min(low, key);
      high = Math.max(high, key);
    }
    // A key and its activity are packed into one double, since sorting plain numbers is several times faster.
    const grain = Math.max(1, ((high - low) * size) / 2 ** 50);
    for (let i = 0; i < size; i++)
      keys[i] = Math.floor((keys[i] - low) / grain) * size + (backwards ? size - 1 - i : i);
    keys.sort();
    for (let k = 0; k < size; k++) {
      const rank = keys[k] - Math.floor(keys[k] / size) * size;
      list[k] = backwards ? size - 1 - rank : rank;
    }
    this.engine.ticks += 10 * size;
    return list;
  }

  schedule(priorities: ArrayLike<number>, plan: Plan): Steps<void> {
    return this.run(this.sortInto(this.list, priorities), plan, Pass.Choosing);
  }

  /** Schedules by latest starts, blurred by a part of the time up to `makespan`. */
  sample(plan: Plan, random: Random, makespan: number): Steps<void> {
    const { activities, origin } = this.project;
    const blur = (makespan - origin) * MOST_BLUR * random.fraction();
    return this.schedule(
      activities.map(({ latest }) => latest + blur * random.fraction()),
      plan,
    );
  }

  *justify(plan: Plan): Steps<void> {
    const { mirror, list } = this;
    mirror.modes.set(plan.modes);
    yield* this.run(this.sortInto(list, this.mirroredStarts(plan), true), mirror, Pass.Backwards);
    yield* this.run(this.sortInto(list, this.mirroredStarts(mirror)), plan, Pass.Forwards);
  }

  private mirroredStarts(plan: Plan): Float64Array {
    const { ends, project } = this;
    for (let i = 0; i < project.size; i++) ends[i] = 0 - plan.starts[i] - project.durationIn(plan, i);
    return ends;
  }

  private *run(list: Int32Array, plan: Plan, pass: Pass): Steps<void> {
    for (const profile of this.profiles) profile.clear();
    for (const times of this.readyTimes) times?.fill(-Infinity);
    plan.makespan = this.project.origin;
    if (pass !== Pass.Backwards) this.placePinned(plan);
    for (let from = 0; from < list.length; from += ACTIVITIES_BETWEEN_PAUSES) {
      const to = Math.min(list.length, from + ACTIVITIES_BETWEEN_PAUSES);
      for (let k = from; k < to; k++) this.place(list[k], plan, pass);
      this.engine.ticks += 12 * (to - from);
      for (const profile of this.profiles) {
        this.engine.ticks += profile.steps >> 1;
        profile.steps = 0;
      }
      if (this.engine.isPastDeadline()) yield;
    }
  }

  private placePinned(plan: Plan): void {
    for (const i of this.pinned) {
      const { earliest, modes } = this.project.activities[i];
      plan.modes[i] = 0;
      this.occupy(i, modes[0], earliest, plan);
    }
  }

  private place(i: number, plan: Plan, pass: Pass): void {
    const { project, ends } = this;
    const activity = project.activities[i];
    const backwards = pass === Pass.Backwards;
    if (!backwards && isPinned(activity)) return;
    const { first, other, lag } = backwards ? project.successors : project.predecessors;
    let from = backwards ? 0 : activity.earliest;
    for (let arc = first[i]; arc < first[i + 1]; arc++) from = Math.max(from, ends[other[arc]] + lag[arc]);
    const { modes } = activity;
    const openings = backwards ? null : activity.openings;
    let chosen = pass === Pass.Choosing ? 0 : plan.modes[i];
    let start = this.firstStart(modes[chosen], from, openings);
    for (let m = 1; m < modes.length && pass === Pass.Choosing; m++) {
      const candidate = this.firstStart(modes[m], from, openings);
      // The duration counts twice, since a slow mode also holds up the others.
      if (candidate + 2 * modes[m].duration >= start + 2 * modes[chosen].duration) continue;
      chosen = m;
      start = candidate;
    }
    plan.modes[i] = chosen;
    this.occupy(i, modes[chosen], start, plan);
    this.awaitSetups(modes[chosen], ends[i], backwards);
  }

  private firstStart({ uses, duration }: Mode, from: number, openings: readonly Range[] | null): number {
    let start = from;
    for (const { resource, claim } of uses) start = Math.max(start, this.readyTimes[resource]?.[claim] ?? start);
    const checks = uses.length + (openings === null ? 0 : 1);
    for (let k = 0, passed = 0; passed < checks; k = k + 1 === checks ? 0 : k + 1) {
      const room =
        k < uses.length
          ? this.profiles[uses[k].resource].firstRoom(start, Math.max(1, duration), uses[k].demand)
          : firstOpening(openings as Range[], start);
      passed = room > start ? 1 : passed + 1;
      start = room;
    }
    return start;
  }

  private occupy(i: number, { uses, duration }: Mode, start: number, plan: Plan): void {
    // A task of no length takes a moment, which keeps others from running across it.
    for (const { resource, demand } of uses) this.profiles[resource].take(start, Math.max(1, duration), demand);
    plan.starts[i] = start;
    this.ends[i] = start + duration;
    if (this.project.counts(i)) plan.makespan = Math.max(plan.makespan, start + duration);
  }

  private awaitSetups({ uses }: Mode, end: number, backwards: boolean): void {
    for (const { resource, claim } of uses) {
      const times = this.readyTimes[resource];
      if (times === null) continue;
      const setup = this.project.resources[resource].setup as number[][];
      for (let next = 0; next < times.length; next++) {
        times[next] = Math.max(times[next], end + (backwards ? setup[next][claim] : setup[claim][next]));
      }
      this.engine.ticks += times.length >> 1;
    }
  }
}

/** The first time from `time` on that lies in one of the runs, or `time` if it is past them all. */
function firstOpening(runs: readonly Range[], time: number): number {
  let low = 0;
  for (let high = runs.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (runs[middle][1] < time) low = middle + 1;
    else high = middle;
  }
  return low === runs.length ? time : Math.max(time, runs[low][0]);
}
