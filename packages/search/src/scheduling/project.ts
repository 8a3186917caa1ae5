import type { Engine, Steps, Var } from '@tautline/core';
import { isTrueIn } from '@tautline/flat';
import { type Activity, activitiesOf } from './activities';
import { type Anchor, type Precedence, precedencesOf, topologicalOrder } from './precedences';
import { type Resource, viewIn, type Workload } from './workload';

/** A term of the objective: the start or the end of an activity, times a weight. */
interface Cost {
  readonly activity: number;
  readonly atEnd: boolean;
  readonly weight: number;
}

/** A start and a mode for each activity. */
export class Plan {
  readonly starts: Float64Array;
  readonly modes: Int32Array;
  makespan = Infinity;
  /** In the plan of a solution: the activities that are in none of their modes. */
  readonly absent = new Set<number>();

  constructor(size: number) {
    this.starts = new Float64Array(size);
    this.modes = new Int32Array(size);
  }

  /** The activities in order of their starts. */
  chronology(): number[] {
    const { starts } = this;
    return Array.from(starts.keys()).sort((a, b) => starts[a] - starts[b]);
  }

  copyFrom(other: Plan): this {
    this.starts.set(other.starts);
    this.modes.set(other.modes);
    this.makespan = other.makespan;
    return this;
  }
}

/** The precedences on one side of each activity: those of activity i are from `first[i]` up to `first[i + 1]`. */
export class Arcs {
  readonly first: Int32Array;
  readonly other: Int32Array;
  readonly lag: Float64Array;

  constructor(size: number, precedences: readonly Precedence[], own: 'from' | 'to') {
    this.first = new Int32Array(size + 1);
    this.other = new Int32Array(precedences.length);
    this.lag = new Float64Array(precedences.length);
    for (const precedence of precedences) this.first[precedence[own]]++;
    for (let i = 0; i < size; i++) this.first[i + 1] += this.first[i];
    for (const precedence of precedences) {
      const arc = --this.first[precedence[own]];
      this.other[arc] = own === 'from' ? precedence.to : precedence.from;
      this.lag[arc] = precedence.lag;
    }
  }
}

/**
 * A workload as a classic project: activities with modes, numbered so that precedences lead forwards. It leaves out
 * what it cannot express, and guesses at some of the rest, so a plan for it is only a proposal to the solver.
 */
export class Project {
  readonly size: number;
  /** The earliest start of all. */
  readonly origin: number;
  readonly activities: readonly Activity[];
  readonly resources: readonly Resource[];
  readonly capacities: readonly number[];
  readonly predecessors: Arcs;
  readonly successors: Arcs;
  /** The objective as a sum of times, or nothing if it is not one. */
  readonly costs: readonly Cost[];

  /** Reads a workload at the base level, in steps short enough for a time limit to be kept. */
  static *of(engine: Engine, workload: Workload): Steps<Project> {
    function* counted<Item>(items: Item[]): Steps<Item[]> {
      engine.ticks += 50 * items.length;
      if (engine.isPastDeadline()) yield;
      return items;
    }
    const anchors = new Map<Var, Anchor>();
    const activities = yield* counted(activitiesOf(engine, workload.resources));
    const precedences = yield* counted(precedencesOf(engine, activities, workload.links, anchors));
    const order = yield* counted(topologicalOrder(activities, precedences));
    const place = new Int32Array(order.length);
    for (let i = 0; i < order.length; i++) place[order[i]] = i;
    const forwards = precedences
      .map(({ from, to, lag }) => ({ from: place[from], to: place[to], lag }))
      .filter(({ from, to }) => from < to);
    const terms = workload.costs.filter(({ x }) => !engine.isFixed(x));
    const costs = terms.flatMap(({ x, weight }): Cost[] => {
      const anchor = anchors.get(x);
      return anchor === undefined ? [] : [{ activity: place[anchor.activity], atEnd: anchor.atEnd, weight }];
    });
    const ordered = order.map((i) => activities[i]);
    return new Project(engine, workload, ordered, forwards, costs.length === terms.length ? costs : []);
  }

  private constructor(
    engine: Engine,
    workload: Workload,
    activities: readonly Activity[],
    forwards: readonly Precedence[],
    costs: readonly Cost[],
  ) {
    this.size = activities.length;
    this.activities = activities;
    this.costs = costs;
    this.origin = activities.reduce((least, { earliest }) => Math.min(least, earliest), Infinity);
    this.resources = workload.resources;
    this.capacities = workload.resources.map(({ isMachine, capacity }) =>
      isMachine ? 1 : engine.max(capacity.x) + capacity.offset,
    );
    this.predecessors = new Arcs(this.size, forwards, 'to');
    this.successors = new Arcs(this.size, forwards, 'from');
  }

  durationIn(plan: Plan, i: number): number {
    return this.activities[i].modes[plan.modes[i]].duration;
  }

  /** The plan that a solution follows. */
  planOf(solution: Float64Array): Plan {
    const plan = new Plan(this.size);
    plan.makespan = this.origin;
    this.activities.forEach(({ start, modes }, i) => {
      const mode = modes.findIndex(({ literal }) => isTrueIn(solution, literal));
      plan.starts[i] = viewIn(solution, start);
      plan.modes[i] = Math.max(0, mode);
      if (mode < 0) plan.absent.add(i);
      else if (this.counts(i)) plan.makespan = Math.max(plan.makespan, plan.starts[i] + modes[mode].duration);
    });
    return plan;
  }

  /** Whether an activity's end is part of the makespan. One that starts at a number only takes up capacity. */
  counts(i: number): boolean {
    return this.activities[i].start.x >> 1 !== 0;
  }
}
