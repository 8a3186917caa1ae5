// A scheduling problem as the heuristics see it. The start of task i is the point 2i, and its end the point 2i + 1.
import { NONE } from '@tautline/core';
import type { Shifts } from './decoding/shifts';

/** What is taken of a resource for good, from one time up to another. */
export interface Booking {
  readonly from: number;
  readonly to: number;
  /** On a machine, the family. */
  readonly amount: number;
}

export interface Setups {
  /** By family and family. */
  readonly times: readonly (readonly number[])[];
  /** The longest of them if they hold between any two tasks, and 0 if only between direct successors. */
  readonly reach: number;
  /** Set if they pass in these spans only. */
  shifts: Shifts | null;
}

export enum Sharing {
  /** One task at a time. */
  Machine = 0,
  /** Up to a capacity. */
  Pool = 1,
  /** Tasks take nothing, and only keep out of its bookings. */
  Breaks = 2,
}

export interface Resource {
  readonly sharing: Sharing;
  readonly capacity: number;
  readonly setups: Setups | null;
  readonly bookings: Booking[];
  /** For a stock that tasks fill: how much of its capacity is booked until they do. */
  produced?: number;
}

/** A task frees some of a pool, from its start or end plus `offset` up to a fixed time. */
export interface Fill {
  readonly resource: number;
  readonly isAtEnd: boolean;
  readonly offset: number;
  readonly until: number;
  readonly amount: number;
}

/** A task holds a resource from its start plus `from`, up to its end (or else its start) plus `to`. */
export interface Use {
  readonly resource: number;
  readonly from: number;
  readonly to: number;
  readonly followsEnd: boolean;
  /** On a machine, the family. */
  readonly amount: number;
}

/** A cost of `weight` for each unit, up to `most`, by which a task's start or end is past a pivot or short of it. */
export interface Hinge {
  readonly isAtEnd: boolean;
  /** 1 for being late, and -1 for being early. */
  readonly sign: number;
  readonly pivot: number;
  readonly weight: number;
  readonly most: number;
}

/** Rules on a start that can only be tried out. */
export interface Filter {
  /** The first start from a time on that they allow, or -Infinity if none is near. */
  firstFrom(start: number): number;
}

/** One way to carry out a task, or to leave it out. */
export class Mode {
  /** The range of its work, which under `shifts` pauses outside them. */
  shortest = 0;
  longest = 0;
  shifts: Shifts | null = null;
  filter: Filter | null = null;
  uses: Use[] = [];
  fills: Fill[] = [];
  isAbsent = false;
  earliest = 0;
  latest = Infinity;
  earliestEnd = -Infinity;
  latestEnd = Infinity;
  /** Never negative. */
  cost = 0;
  hinges: Hinge[] = [];
  /** The start that an earlier plan gives the task in this mode, if any does. */
  wanted = -Infinity;
  /** How much longer it keeps a machine, or the like part of a pool, than the task's leanest mode does. */
  extraWork = 0;
  /** The makespan is at least this long after its start, and after its end. */
  startTail = -Infinity;
  endTail = -Infinity;
  /** In pairs: a budget, and what the mode takes of it. */
  spending: number[] = [];
  /** In pairs: a choice that several tasks must make alike, and what the mode makes of it. */
  ties: number[] = [];
}

/** The point `to` comes at least `lag` after the point `from`. */
export interface Arc {
  readonly from: number;
  readonly to: number;
  readonly lag: number;
  /** By mode of the task at either end: whether the arc holds then. Null where it always does. */
  readonly whenFrom: Uint8Array | null;
  readonly whenTo: Uint8Array | null;
}

/** Its cost is `constant`, plus those of modes and hinges, plus the weighted makespan. */
export class Project {
  /** The modes of each task. */
  readonly tasks: Mode[][] = [];
  readonly resources: Resource[] = [];
  readonly arcs: Arc[] = [];
  /** The limit of each budget. */
  readonly budgets: number[] = [];
  /** The tasks of each job that must keep its place among the others on all machines. */
  readonly orderedJobs: number[][] = [];
  /** Those machines. */
  readonly orderedMachines = new Set<number>();
  tieCount = 0;
  constant = 0;
  makespanWeight = 0;
  leastMakespan = 0;

  get size(): number {
    return this.tasks.length;
  }

  /** The first machine that a mode holds, or NONE. */
  machineOf({ uses }: Mode): number {
    for (let k = 0; k < uses.length; k++)
      if (this.resources[uses[k].resource].sharing === Sharing.Machine) return uses[k].resource;
    return NONE;
  }
}

/** A time for each point and a mode for each task. */
export class Plan {
  readonly times: Float64Array;
  readonly modes: Int32Array;
  cost = Infinity;
  /** By how much it breaks dates, lags, budgets and side constraints. */
  violation = Infinity;

  constructor(size: number) {
    this.times = new Float64Array(2 * size);
    this.modes = new Int32Array(size);
  }

  beats(other: Plan): boolean {
    return this.violation === other.violation ? this.cost < other.cost : this.violation < other.violation;
  }

  copyFrom(other: Plan): this {
    this.times.set(other.times);
    this.modes.set(other.modes);
    this.cost = other.cost;
    this.violation = other.violation;
    return this;
  }

  /** The tasks in order of their starts. */
  chronology(): number[] {
    const { times } = this;
    return Array.from(this.modes.keys()).sort((a, b) => times[2 * a] - times[2 * b]);
  }
}

/** What a plan costs and breaks beyond what its project knows. */
export interface Judge {
  /** Whether that depends on times, so that waiting may pay. */
  readonly hasTimes: boolean;
  /** Adds it to the plan's cost and violation. Neither addition is negative. */
  judge(plan: Plan): void;
}

export function shortestOf(modes: readonly Mode[]): number {
  let shortest = Infinity;
  for (const mode of modes) shortest = Math.min(shortest, mode.shortest);
  return shortest;
}

export function hingeCost({ hinges }: Mode, start: number, end: number): number {
  let cost = 0;
  for (let k = 0; k < hinges.length; k++) {
    const { isAtEnd, sign, pivot, weight, most } = hinges[k];
    const excess = sign * ((isAtEnd ? end : start) - pivot);
    if (excess >= most) cost += weight * most;
    else if (excess > 0) cost += weight * excess;
  }
  return cost;
}
