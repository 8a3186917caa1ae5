// The load of a group of resources that tasks choose among. Give each resource and budget a weight: every task takes
// at least what its lightest mode weighs, and together they cannot take more than there is. The best weights are the
// duals of the linear program that shares the tasks out. Floats look for them, and integers make the test.
import type { Clock, Steps } from '@tautline/core';
import { EXACT } from '@tautline/flat';
import { groupsOf } from './groups';
import type { Refuter } from './refuter';
import type { Resource } from './resource';
import type { Windows } from './windows';
import type { Task, Workload } from './workload';

const ROUNDS = 150;
/** How many sets of alternative resources are tried with equal weights. */
const MOST_SETS = 40;
/** How many times are tried as the start of a window, and as its end. */
const CUTS = 32;
/** Equal weights that show this load, as a part of the supply, will do for now. */
const CLEAR_OVERLOAD = 1.05;
const FINEST_WEIGHT = 2 ** 20;

/** What a mode takes, in pairs of a place among the weights and an amount. */
type Takings = number[];

/** The tests for all groups of a workload. */
export function overloadsOf(workload: Workload, windows: Windows, clock: Clock): Refuter[] {
  const { tasks, resources, budgets } = workload;
  const numbersOf = (task: Task): number[] =>
    task.flatMap(({ uses, spending }) => [
      ...uses.map(({ resource }) => resource.index),
      ...spending.map(({ budget }) => resources.length + budget),
    ]);
  clock.spend(40 * tasks.length);
  return groupsOf(tasks, resources.length + budgets.length, numbersOf).map(
    (group) => new Overload(group, workload, windows, clock),
  );
}

class Overload implements Refuter {
  /** By place: the resource or the limit of the budget, and the time in which its uses lie. */
  private readonly sources: (Resource | number)[] = [];
  private readonly places = new Map<number, number>();
  private opens: number[] = [];
  private closes: number[] = [];
  /** By task: the modes that fit, and the time in which they all lie. */
  private options: Takings[][] = [];
  private heads: number[] = [];
  private deadlines: number[] = [];
  private weights: number[] = [];

  constructor(
    private readonly tasks: readonly Task[],
    private readonly workload: Workload,
    private readonly windows: Windows,
    private readonly clock: Clock,
  ) {}

  *refutes(isThorough: boolean): Steps<boolean> {
    if (!(yield* this.survey())) return true;
    if (!isThorough) return yield* this.isOverloaded(this.weights);
    const sets = this.sets();
    this.weights = yield* this.bestWeights(sets);
    if (yield* this.isOverloaded(this.weights)) return true;
    for (const weights of this.sources.length > 1 ? sets : []) {
      this.weights = weights;
      if (yield* this.isOverloaded(weights)) return true;
    }
    return false;
  }

  private placeOf(key: number, source: Resource | number): number {
    if (!this.places.has(key)) this.places.set(key, this.sources.push(source) - 1);
    return this.places.get(key) as number;
  }

  /** Reads the windows. False if some task has no mode that fits. */
  private *survey(): Steps<boolean> {
    const { windows, workload } = this;
    [this.options, this.heads, this.deadlines, this.opens, this.closes] = [[], [], [], [], []];
    const { opens, closes } = this;
    for (const task of this.tasks) {
      const options: Takings[] = [];
      let [first, last] = [Infinity, -Infinity];
      for (const { uses, spending } of task) {
        const takings: Takings = [];
        let fits = true;
        for (const { resource, demand, work, starts, ends } of uses) {
          const place = this.placeOf(resource.index, resource);
          const [head, deadline] = [windows.earliest(starts), windows.latest(ends)];
          fits &&= resource.uptime.at(deadline) - resource.uptime.at(head) >= work;
          if (!fits) break;
          [first, last] = [Math.min(first, head), Math.max(last, deadline)];
          opens[place] = Math.min(opens[place] ?? Infinity, head);
          closes[place] = Math.max(closes[place] ?? -Infinity, deadline);
          takings.push(place, demand * work);
        }
        for (const { budget, amount } of spending)
          takings.push(this.placeOf(-1 - budget, workload.budgets[budget]), amount);
        if (fits) options.push(takings);
        if (this.clock.spend(10 + 20 * uses.length)) yield;
      }
      if (options.length === 0) return false;
      this.options.push(options);
      this.heads.push(first);
      this.deadlines.push(last);
    }
    return true;
  }

  private supplyOf(place: number, from: number, to: number): number {
    const source = this.sources[place];
    if (typeof source === 'number') return source;
    const [start, end] = [Math.max(from, this.opens[place] ?? Infinity), Math.min(to, this.closes[place] ?? -Infinity)];
    return start < end ? source.supply.at(end) - source.supply.at(start) : 0;
  }

  /** Equal weights: on all resources, on each that is more than a machine, and on the machines that a task may take. */
  private sets(): number[][] {
    const { sources } = this;
    const capacities = sources.map((source) => (typeof source === 'number' ? 0 : source.list.capacity));
    const sets = new Map<string, number[]>();
    const add = (places: readonly number[]): void => {
      const key = places.join();
      if (places.length === 0 || sets.has(key) || sets.size >= MOST_SETS) return;
      const weights = sources.map(() => 0);
      for (const place of places) weights[place] = 1;
      sets.set(key, weights);
    };
    add([...sources.keys()].filter((place) => capacities[place] === 1));
    for (const place of sources.keys()) if (capacities[place] > 1) add([place]);
    for (const options of this.options.slice(0, 1000)) {
      const places = options.flatMap((takings) => takings.filter((place, k) => k % 2 === 0 && capacities[place] === 1));
      add(places.sort((a, b) => a - b));
      this.clock.spend(40 * options.length);
    }
    return [...sets.values()];
  }

  /** What each task weighs at least. It adds the takings of the lightest modes to `loads`. */
  private *needs(weights: readonly number[], loads?: number[]): Steps<number[]> {
    const needs: number[] = [];
    for (const options of this.options) {
      let [least, lightest] = [Infinity, options[0]];
      for (const takings of options) {
        let weight = 0;
        for (let k = 0; k < takings.length; k += 2) weight += (weights[takings[k]] ?? 0) * takings[k + 1];
        if (weight >= least) continue;
        least = weight;
        lightest = takings;
      }
      needs.push(least);
      for (let k = 0; loads !== undefined && k < lightest.length; k += 2) loads[lightest[k]] += lightest[k + 1];
      if (this.clock.spend(2 + options.length * lightest.length)) yield;
    }
    return needs;
  }

  /** Raises the weights of what is loaded most, by steps that grow while they keep their direction. */
  private *bestWeights(sets: readonly number[][]): Steps<number[]> {
    const supplies = this.sources.map((_, place) => Math.max(1, this.supplyOf(place, -Infinity, Infinity)));
    const steps = supplies.map(() => 0.1);
    let weights = supplies.map((supply) => 1 / supply);
    let [best, bestRatio] = [weights, 0];
    for (let round = 0 - sets.length; round < (supplies.length > 1 ? ROUNDS : 1); round++) {
      if (round === 0 && bestRatio > CLEAR_OVERLOAD) break;
      const tried = round < 0 ? sets[round + sets.length] : weights;
      const loads = supplies.map(() => 0);
      yield* this.needs(tried, loads);
      const ratio = weighed(tried, loads) / weighed(tried, supplies);
      if (ratio > bestRatio) [best, bestRatio] = [tried, ratio];
      if (round < 0) continue;
      weights = weights.map((weight, place) => {
        const sign = loads[place] > ratio * supplies[place] ? 1 : -1;
        const size = Math.abs(steps[place]) * (sign * steps[place] > 0 ? 1.2 : 0.6);
        steps[place] = sign * Math.min(0.3, Math.max(0.3 / (round + 10), size));
        return sign > 0 ? weight * (1 + steps[place]) : weight / (1 - steps[place]);
      });
      this.clock.spend(10 * supplies.length);
    }
    const greatest = best.reduce((a, b) => Math.max(a, b));
    const finest = Math.min(FINEST_WEIGHT, (greatest * EXACT) / (4 * Math.max(1, bestRatio) * weighed(best, supplies)));
    return best.map((weight) => Math.floor((weight / greatest) * Math.max(1, finest)));
  }

  /** Looks for a window whose tasks need more than it has, by moving its start and its end in turn. */
  private *isOverloaded(weights: readonly number[]): Steps<boolean> {
    const { heads, deadlines } = this;
    const needs = yield* this.needs(weights);
    const tasks = [...needs.keys()].filter((task) => needs[task] > 0);
    const places = [...weights.keys()].filter((place) => weights[place] > 0);
    const window = [-Infinity, Infinity];
    for (const side of [0, 1, 0]) {
      const times = side === 0 ? heads : deadlines;
      const inside = tasks.filter((task) => (side === 0 ? deadlines[task] <= window[1] : heads[task] >= window[0]));
      inside.sort((a, b) => (side === 0 ? times[b] - times[a] : times[a] - times[b]));
      const stride = Math.ceil(inside.length / CUTS);
      let [need, greatest, cut] = [0, -Infinity, window[side]];
      for (const [k, task] of inside.entries()) {
        need += needs[task];
        if ((inside.length - 1 - k) % stride > 0 && k < inside.length - CUTS) continue;
        window[side] = times[task];
        let supply = 0;
        for (const place of places) supply += weights[place] * this.supplyOf(place, window[0], window[1]);
        // Neither sum has a negative term, so both are exact if the greater is small enough.
        if (need > supply && need <= EXACT) return true;
        if (need - supply > greatest) [greatest, cut] = [need - supply, times[task]];
        if (this.clock.spend(10 * places.length)) yield;
      }
      window[side] = cut;
      if (this.clock.spend(20 * tasks.length)) yield;
    }
    return false;
  }
}

function weighed(weights: readonly number[], amounts: readonly number[]): number {
  return weights.reduce((total, weight, place) => total + weight * amounts[place], 0);
}
