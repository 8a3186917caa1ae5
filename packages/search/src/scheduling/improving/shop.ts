// A project as a classic shop: each task on at most one machine, after the ends of its predecessors, and a makespan.
// It leaves out all else, so its plans only give the decoder an order and modes.
import { MAX_VALUE, NONE } from '@tautline/core';
import { Lists } from '../decoding/graph';
import type { Workshop } from '../decoding/workshop';
import { type Setups, Sharing } from '../project';

/** With loose arcs from more than this part of its tasks, a project is too unlike a shop. */
const MOST_LOOSE = 0.2;

export interface ShopMode {
  /** Its number among the task's modes. */
  readonly mode: number;
  readonly duration: number;
  /** NONE if it needs none. */
  readonly machine: number;
  readonly family: number;
}

/** The arcs on one side of each task: those of task i are from `first[i]` up to `first[i + 1]`. */
export interface Arcs {
  readonly first: Int32Array;
  readonly other: Int32Array;
  readonly lag: Float64Array;
}

/** Lists each arc with the task at its `own` end. */
export function arcsBy(size: number, own: number[], others: number[], lags: number[]): Arcs {
  const { first, items } = new Lists(size, own, [...own.keys()]);
  return { first, other: items.map((k) => others[k]), lag: Float64Array.from(items, (k) => lags[k]) };
}

/** A start and one of its shop's modes for each task. */
export class ShopPlan {
  readonly starts: Float64Array;
  readonly modes: Int32Array;
  makespan = Infinity;

  constructor(size: number) {
    this.starts = new Float64Array(size);
    this.modes = new Int32Array(size);
  }

  copyFrom(other: ShopPlan): this {
    this.starts.set(other.starts);
    this.modes.set(other.modes);
    this.makespan = other.makespan;
    return this;
  }
}

export function isLikeShop({ project, precedences, traits }: Workshop): boolean {
  const { tasks, resources, size } = project;
  const machinesIn = (uses: readonly { resource: number }[]): number =>
    uses.filter(({ resource }) => resources[resource].sharing === Sharing.Machine).length;
  return (
    project.makespanWeight > 0 &&
    traits.machines > traits.pools &&
    project.orderedJobs.length === 0 &&
    precedences.loose.filter((arcs) => arcs.length > 0).length <= MOST_LOOSE * size &&
    tasks.every((modes) => modes.every(({ uses }) => machinesIn(uses) <= 1))
  );
}

export class Shop {
  readonly size: number;
  readonly modes: readonly (readonly ShopMode[])[];
  readonly isFlexible: boolean;
  /** By machine. */
  readonly setups: readonly (Setups['times'] | null)[];
  readonly releases: Float64Array;
  /** The least time from each task's end to the makespan. */
  readonly deliveries: Float64Array;
  readonly predecessors: Arcs;
  readonly successors: Arcs;
  /** The tasks with which a longest path can begin: those that no predecessor holds back until their release. */
  readonly sources: Int32Array;

  constructor({ project, precedences }: Workshop) {
    const { tasks, resources, size } = project;
    const { firm, shortest } = precedences;
    this.size = size;
    this.modes = tasks.map((modes) => {
      const all = modes.map((each, mode): ShopMode => {
        const machine = project.machineOf(each);
        const family = machine === NONE ? 0 : each.uses[0].amount;
        return { mode, duration: each.shortest, machine, family };
      });
      const usable = all.filter(({ mode }) => !modes[mode].isAbsent && modes[mode].earliest <= modes[mode].latest);
      return usable.length > 0 ? usable : all;
    });
    this.isFlexible = this.modes.some((modes) => modes.length > 1);
    this.setups = resources.map(({ setups }) => setups?.times ?? null);
    this.releases = Float64Array.from(tasks, (modes, i) => Math.max(-MAX_VALUE, modes[this.modes[i][0].mode].earliest));
    const tails = Float64Array.from(tasks, (modes, i) =>
      this.modes[i].reduce(
        (least, { mode, duration }) => Math.min(least, Math.max(modes[mode].endTail, modes[mode].startTail - duration)),
        Infinity,
      ),
    );
    const least = tails.reduce((low, tail) => (tail > -Infinity ? Math.min(low, tail) : low), 0);
    this.deliveries = tails.map((tail) => Math.max(0, tail - least));
    // Counting with the shortest durations errs on the safe side.
    const lags = firm.map((arc) => precedences.distanceOf(arc) - shortest[arc.from >> 1]);
    const [from, to] = [firm.map((arc) => arc.from >> 1), firm.map((arc) => arc.to >> 1)];
    this.predecessors = arcsBy(size, to, from, lags);
    this.successors = arcsBy(size, from, to, lags);
    const isHeld = new Uint8Array(size);
    for (const [k, lag] of lags.entries())
      if (this.releases[from[k]] + shortest[from[k]] + lag >= this.releases[to[k]]) isHeld[to[k]] = 1;
    this.sources = Int32Array.from(isHeld.keys()).filter((i) => isHeld[i] === 0);
  }
}
