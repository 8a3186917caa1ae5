// Priority rules, which give the first plans: by latest start, by due date, and by due date and weight together.
import type { Steps } from '@tautline/core';
import { Plan } from '../project';
import { repair } from './repair';
import type { Units } from './units';
import { FULL_REACH, type Workshop } from './workshop';

/** How far a unit's work for its weight counts beside its due date, as parts of the time that a plan takes. */
const BLENDS = [0.5, 0.1, 2, 1e6];

export class Rules {
  /** By point: the latest time that deadlines and the makespan allow, and that due dates do too. */
  private readonly latest: Float64Array;
  private readonly due: Float64Array;
  /** The time from the first start to the last end of a plan. */
  private extent = 1;

  private constructor(private readonly workshop: Workshop) {
    this.latest = new Float64Array(2 * workshop.project.size);
    this.due = new Float64Array(2 * workshop.project.size);
  }

  static *of(workshop: Workshop): Steps<Rules> {
    const { project, precedences, clock } = workshop;
    const rules = new Rules(workshop);
    const { latest, due } = rules;
    let horizon = -Infinity;
    for (const [i, modes] of project.tasks.entries()) {
      // Leaving a task out does not make it less urgent.
      const present = modes.every(({ isAbsent }) => isAbsent) ? modes : modes.filter(({ isAbsent }) => !isAbsent);
      latest[2 * i] = present.reduce((most, mode) => Math.max(most, mode.latest), -Infinity);
      latest[2 * i + 1] = present.reduce((most, mode) => Math.max(most, mode.latestEnd), -Infinity);
      horizon = Math.max(horizon, latest[2 * i]);
      if (clock.spend(20 * modes.length)) yield;
    }
    for (const [i, [{ startTail, hinges }]] of project.tasks.entries()) {
      latest[2 * i] = Math.min(latest[2 * i], horizon - startTail);
      due.set(latest.subarray(2 * i, 2 * i + 2), 2 * i);
      for (const { isAtEnd, sign, pivot } of hinges)
        if (sign > 0) due[2 * i + Number(isAtEnd)] = Math.min(due[2 * i + Number(isAtEnd)], pivot);
      if (clock.spend(20)) yield;
    }
    for (const times of [latest, due]) {
      precedences.tighten(times);
      if (clock.spend(10 * (project.size + project.arcs.length))) yield;
    }
    return rules;
  }

  /** The priority values of some units by each rule that suits the project, the likeliest first. */
  *keysFor(units: Units): Generator<Float64Array> {
    const { project, traits } = this.workshop;
    const hasDates = traits.slope > project.makespanWeight;
    const due = this.leastOf(units, this.due);
    if (hasDates) yield due;
    yield this.leastOf(units, this.latest);
    if (!hasDates) return;
    const ratios = this.ratiosOf(units);
    const mean = ratios.reduce((sum, ratio) => sum + ratio, 0) / ratios.length || 1;
    for (const blend of BLENDS) yield due.map((date, unit) => date + (blend * this.extent * ratios[unit]) / mean);
  }

  /** Latest starts, blurred by up to some time. */
  sample(units: Units, blur: number): Float64Array {
    const { random } = this.workshop;
    return this.leastOf(units, this.due).map((key) => key + blur * random.fraction());
  }

  /** Makes the first plans, of which the workshop keeps the best. `onPlan` is called after each. */
  *construct(onPlan?: () => Steps): Steps {
    const { levels, finest, traits, precedences } = this.workshop;
    yield* repair(this.workshop, this.leastOf(finest, this.due), onPlan);
    // Whole jobs suit due dates and maximum lags, and single tasks a makespan.
    const units = traits.isMakespan && !precedences.hasLoose ? finest : levels[0];
    yield* this.tryAll(units, new Int32Array(units.count), FULL_REACH, onPlan);
  }

  /** Tries each rule, and leaves the order and the wishes of the best. */
  *tryAll(units: Units, order: Int32Array, reach: number, onPlan?: () => Steps): Steps {
    const { workshop } = this;
    const { decoder, project, traits } = workshop;
    const best = new Plan(project.size);
    let [bestOrder, bestWishes] = [order, decoder.wishes];
    for (const keys of this.keysFor(units)) {
      for (const leavesOut of traits.hasOptions ? [false, true] : [false]) {
        workshop.reset(reach);
        workshop.listBy(units, keys, order);
        if (leavesOut) decoder.wishes.set(project.tasks.map((modes) => modes.findIndex(({ isAbsent }) => isAbsent)));
        const plan = yield* workshop.decodeWithinBudgets();
        if (!leavesOut) this.extent = extentOf(plan);
        if (plan.beats(best)) [bestOrder, bestWishes] = [order.slice(), decoder.wishes.slice()];
        if (plan.beats(best)) best.copyFrom(plan);
        if (onPlan !== undefined) yield* onPlan();
      }
    }
    workshop.reset(reach);
    order.set(bestOrder);
    decoder.wishes.set(bestWishes);
  }

  private leastOf({ count, of }: Units, times: Float64Array): Float64Array {
    const keys = new Float64Array(count).fill(Infinity);
    for (let i = 0; i < of.length; i++) keys[of[i]] = Math.min(keys[of[i]], times[2 * i]);
    return keys;
  }

  /** Smith's ratio: the work of each unit's job for its weight. */
  private ratiosOf({ count, of }: Units): Float64Array {
    const { project, precedences, levels } = this.workshop;
    const [jobs] = levels;
    const [work, weights] = [new Float64Array(jobs.count), new Float64Array(jobs.count)];
    project.tasks.forEach(([{ hinges }], i) => {
      work[jobs.of[i]] += precedences.shortest[i];
      for (const { sign, weight } of hinges) if (sign > 0) weights[jobs.of[i]] += weight;
    });
    const lightest = weights.reduce(
      (least, weight) => (weight > 0 ? Math.min(least, weight) : least),
      Number.MAX_VALUE,
    );
    const ratios = new Float64Array(count);
    for (let i = 0; i < of.length; i++) ratios[of[i]] = work[jobs.of[i]] / (weights[jobs.of[i]] || lightest / 2);
    return ratios;
  }
}

/** The time from a plan's first start to its last end, at least 1. */
export function extentOf({ times }: Plan): number {
  let [first, last] = [Infinity, -Infinity];
  for (let point = 0; point < times.length; point++) {
    first = Math.min(first, times[point]);
    last = Math.max(last, times[point]);
  }
  return Math.max(1, last - first);
}
