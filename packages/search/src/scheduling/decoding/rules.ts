// Priority rules, which give the first plans: by latest start, or by a blend of due date, release and weight. The best
// of a few is then tuned by trying small changes to its figures.
import type { Steps } from '@tautline/core';
import { Plan } from '../project';
import { repair } from './repair';
import type { Units } from './units';
import { FULL_REACH, type Workshop } from './workshop';

interface Rule {
  /** Whether it goes by due dates too, and not by deadlines and the makespan alone. */
  readonly isByDue: boolean;
  /** How far a unit's work for its weight counts beside its date, as a part of the time that a plan takes. */
  readonly blend: number;
  /** How far its release counts in place of its date. */
  readonly patience: number;
  /** The decoder's thrift, and the part of its reach that it uses. */
  readonly thrift: number;
  readonly depth: number;
  /** Whether optional tasks are left out. */
  readonly leavesOut: boolean;
}

/** The best rule for some units and reach, and how its plan came out. */
interface Choice {
  rule: Rule;
  readonly plan: Plan;
  tunings: number;
}

const PLAIN: Rule = { isByDue: true, blend: 0, patience: 0, thrift: 1, depth: 1, leavesOut: false };
/** With so many tasks, the rules begin by looking into few gaps, which is several times as fast. */
const MANY_TASKS = 1500;
const SHALLOW = 0.125;
const BLENDS = [0.1, 0.5, 1e6];
/** How many changes are tried before a search starts from a rule. */
const TUNINGS = 24;

export class Rules {
  /** By point: the latest time that deadlines and the makespan allow, and that due dates do too. */
  private readonly latest: Float64Array;
  private readonly due: Float64Array;
  /** By task. */
  private readonly releases: Float64Array;
  /** The time from the first start to the last end of a plan. */
  private extent = 0;
  private readonly choices = new Map<string, Choice>();

  private constructor(private readonly workshop: Workshop) {
    this.latest = new Float64Array(2 * workshop.project.size);
    this.releases = new Float64Array(workshop.project.size);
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
      rules.releases[i] = present[0].earliest;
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
      precedences.tighten(times, true);
      if (clock.spend(10 * (project.size + project.arcs.length))) yield;
    }
    return rules;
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
    yield* this.choose(traits.isMakespan && !precedences.hasLoose ? finest : levels[0], FULL_REACH, onPlan);
    if (this.workshop.best.violation > 0) yield* this.choose(finest, FULL_REACH, onPlan);
  }

  /** Leaves the order, the wishes and the settings of the best rule. */
  *load(units: Units, order: Int32Array, reach: number): Steps {
    const choice = yield* this.choose(units, reach);
    const tunings = this.hasDates
      ? TUNINGS
      : this.workshop.project.tasks.some((modes) => modes.length > 1)
        ? TUNINGS / 4
        : 0;
    for (; choice.tunings < tunings; choice.tunings++)
      yield* this.attempt(choice, this.changed(choice.rule), units, reach);
    yield* this.apply(choice.rule, units, reach, order);
  }

  private get hasDates(): boolean {
    return this.workshop.traits.slope > this.workshop.project.makespanWeight;
  }

  private *choose(units: Units, reach: number, onPlan?: () => Steps): Steps<Choice> {
    const { project, traits, revision } = this.workshop;
    const key = `${units.count} ${reach} ${revision}`;
    const known = this.choices.get(key);
    if (known !== undefined) return known;
    const plain = project.size < MANY_TASKS ? PLAIN : { ...PLAIN, depth: SHALLOW };
    const choice = { rule: plain, plan: new Plan(project.size), tunings: 0 };
    const others = [{ ...plain, isByDue: false }, ...BLENDS.map((blend) => ({ ...plain, blend }))];
    for (const rule of [plain, ...(this.hasDates ? others : [])]) {
      for (const leavesOut of traits.hasOptions ? [false, true] : [false]) {
        yield* this.attempt(choice, { ...rule, leavesOut }, units, reach);
        if (onPlan !== undefined) yield* onPlan();
      }
    }
    this.choices.set(key, choice);
    return choice;
  }

  private changed(rule: Rule): Rule {
    const { random } = this.workshop;
    const factor = (): number => 4 ** (2 * random.fraction() - 1);
    const kind = this.hasDates ? random.below(4) : 0;
    if (kind === 0) return { ...rule, thrift: Math.min(50, rule.thrift * factor()) };
    if (kind === 2) return { ...rule, depth: 24 ** -random.fraction() };
    if (kind === 1) return { ...rule, patience: random.fraction() };
    return { ...rule, isByDue: true, blend: Math.max(0.01, Math.min(2, rule.blend)) * factor() };
  }

  private *attempt(choice: Choice, rule: Rule, units: Units, reach: number): Steps {
    const plan = yield* this.apply(rule, units, reach);
    this.extent ||= extentOf(plan);
    if (!plan.beats(choice.plan)) return;
    choice.plan.copyFrom(plan);
    choice.rule = rule;
  }

  private apply(
    { isByDue, blend, patience, thrift, depth, leavesOut }: Rule,
    units: Units,
    reach: number,
    order?: Int32Array,
  ): Steps<Plan> {
    const { workshop } = this;
    const { decoder, project } = workshop;
    const keys = this.leastOf(units, isByDue ? this.due : this.latest);
    if (blend + patience > 0) {
      const ratios = this.ratiosOf(units);
      const mean = ratios.reduce((sum, ratio) => sum + ratio, 0) / ratios.length || 1;
      const releases = new Float64Array(keys.length).fill(-Infinity);
      for (const [i, unit] of units.of.entries()) releases[unit] = Math.max(releases[unit], this.releases[i]);
      for (let unit = 0; unit < keys.length; unit++)
        keys[unit] += patience * (releases[unit] - keys[unit]) + (blend * this.extent * ratios[unit]) / mean;
    }
    workshop.clock.ticks += 10 * project.size;
    workshop.reset(Math.ceil(depth * reach));
    workshop.listBy(units, keys, order);
    decoder.thrift = thrift;
    if (leavesOut) decoder.wishes.set(project.tasks.map((modes) => modes.findIndex(({ isAbsent }) => isAbsent)));
    return workshop.decodeWithinBudgets();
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
