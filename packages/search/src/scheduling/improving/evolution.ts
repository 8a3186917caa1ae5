// A genetic algorithm on activity lists. A child takes a stretch of time from one parent and the rest from the other,
// and is scheduled and justified. It replaces a member that is like it, or else the worst, which keeps the population varied.
// Source: Hartmann, "A competitive genetic algorithm for resource-constrained project scheduling", 1998.
import { NONE, type Steps } from '@tautline/core';
import { extentOf, type Rules } from '../decoding/rules';
import type { Workshop } from '../decoding/workshop';
import { Plan } from '../project';
import { GridBuilder } from './grid-builder';
import { gridProjectOf } from './grid-project';
import { type Improver, Stopwatch } from './improver';
import { Justifier } from './justifier';

interface Pace {
  readonly firstPopulation: number;
  /** It starts afresh after so many generations without a better plan. */
  readonly barrenGenerations: number;
  /** Two plans are alike if their starts differ, on average, by less than this part of the makespan. */
  readonly likeness: number;
}

const WITH_DECODER: Pace = { firstPopulation: 24, barrenGenerations: 30, likeness: 0.01 };
/** Children come ten times as fast on a grid, which pays for a search that settles slowly. */
const ON_GRID: Pace = { firstPopulation: 40, barrenGenerations: 600, likeness: 0.025 };
/** The most tasks that a population holds in all. */
const MOST_TASKS = 200_000;
const MOST_MUTATIONS = 3;
const MOST_BLUR = 0.5;

export class Evolution implements Improver {
  readonly best: Plan;
  readonly adopts = true;
  private members: Plan[] = [];
  private population: number;
  private barrenChildren = 0;
  /** The best since it last started afresh. */
  private readonly record: Plan;
  private revision = 0;
  private extent = 1;
  private justifier: Justifier | undefined;
  /** It stands in for the decoder until that finds fault with one of its plans. */
  private grid: GridBuilder | undefined;
  private readonly priorities: Float64Array;
  /** Whether modes are handed down, since the decoder's choice knows nothing of budgets and of what is worth doing. */
  private readonly inheritsModes: boolean;

  constructor(
    private readonly workshop: Workshop,
    private readonly rules: Rules,
  ) {
    const { project, traits } = workshop;
    this.best = new Plan(project.size);
    this.record = new Plan(project.size);
    this.priorities = new Float64Array(project.size);
    this.inheritsModes = project.budgets.length > 0 || traits.hasOptions;
    const grid = gridProjectOf(workshop);
    this.grid = grid && new GridBuilder(workshop, grid);
    this.population = this.pace.firstPopulation;
  }

  private get pace(): Pace {
    return this.grid === undefined ? WITH_DECODER : ON_GRID;
  }

  *run(ticks: number): Steps {
    const watch = new Stopwatch(this.workshop.clock);
    yield* watch.time(this.evolve(() => watch.ticks < ticks));
  }

  private *evolve(goesOn: () => boolean): Steps {
    const { workshop, rules } = this;
    const { random, finest } = workshop;
    if (this.revision !== workshop.revision) this.forget();
    if (workshop.best.beats(this.best)) this.admit(workshop.best);
    this.extent = extentOf(workshop.best);
    while (goesOn()) {
      if (this.grid === undefined) workshop.reset();
      const priorities =
        this.members.length >= this.population
          ? this.cross(this.select(), this.select())
          : rules.sample(finest, this.extent * MOST_BLUR * random.fraction());
      const plan = this.grid?.build(priorities) ?? (yield* this.decode(priorities));
      this.admit(plan);
      if (this.grid !== undefined && plan.beats(workshop.best)) yield* this.confirm(plan);
      if (workshop.clock.spend(workshop.project.size)) yield;
      if (++this.barrenChildren > this.pace.barrenGenerations * this.population) this.startAfresh();
    }
  }

  private *decode(priorities: Float64Array): Steps<Plan> {
    const { workshop } = this;
    workshop.listBy(workshop.finest, priorities);
    yield* workshop.decodeWithinBudgets();
    this.justifier ??= yield* Justifier.of(workshop);
    return yield* this.justifier.justify();
  }

  private *confirm(plan: Plan): Steps {
    const { workshop } = this;
    workshop.reset();
    workshop.follow(plan);
    if (!plan.beats(yield* workshop.decode())) return;
    this.grid = undefined;
    this.forget();
  }

  /** Gives the child's priority values, and leaves its modes with the decoder. */
  private cross(mother: Plan, father: Plan): Float64Array {
    const { priorities, workshop, extent } = this;
    const { random, finest, decoder, project, budgets } = workshop;
    const { size, tasks } = project;
    const one = mother.times[2 * random.below(size)];
    const two = mother.times[2 * random.below(size)];
    const from = Math.min(one, two);
    const to = Math.max(one, two);
    for (let i = 0; i < size; i++) {
      const start = mother.times[2 * i];
      const side = start < from ? -1 : start > to ? 1 : 0;
      priorities[finest.of[i]] = side === 0 ? father.times[2 * i] : start + 2 * side * extent;
      if (this.inheritsModes) decoder.wishes[i] = (side === 0 ? father : mother).modes[i];
    }
    for (let shifts = random.between(0, MOST_MUTATIONS); shifts > 0; shifts--)
      priorities[random.below(size)] = priorities[random.below(size)];
    if (!this.inheritsModes) return priorities;
    const task = random.below(size);
    decoder.wishes[task] = random.below(tasks[task].length);
    budgets.repair(decoder.wishes, NONE, size, random);
    return priorities;
  }

  private select(): Plan {
    const one = this.workshop.random.pick(this.members);
    const two = this.workshop.random.pick(this.members);
    return two.beats(one) ? two : one;
  }

  private admit(plan: Plan): void {
    const { members } = this;
    const { size } = this.workshop.project;
    if (plan.beats(this.best)) this.best.copyFrom(plan);
    if (plan.beats(this.record)) {
      this.record.copyFrom(plan);
      this.barrenChildren = 0;
    }
    if (members.length < this.population) {
      members.push(new Plan(size).copyFrom(plan));
      return;
    }
    let rival = members[0];
    for (const member of members) if (rival.beats(member)) rival = member;
    if (rival.beats(plan)) return;
    let nearest = this.pace.likeness * this.extent * size;
    for (const member of members) {
      const distance = this.distance(member, plan, nearest);
      if (distance >= nearest) continue;
      nearest = distance;
      rival = member;
    }
    if (!rival.beats(plan)) rival.copyFrom(plan);
  }

  /** How far the starts of two plans are apart in all, counted only until that reaches `limit`. */
  private distance({ times }: Plan, other: Plan, limit: number): number {
    let total = 0;
    let point = 0;
    for (; point < times.length && total < limit; point += 2) total += Math.abs(times[point] - other.times[point]);
    this.workshop.clock.ticks += point >> 4;
    return total;
  }

  private forget(): void {
    this.revision = this.workshop.revision;
    this.members = [];
    this.best.violation = this.record.violation = Infinity;
  }

  /** A larger population takes longer to settle, and settles lower. */
  private startAfresh(): void {
    this.members = [];
    this.record.violation = Infinity;
    this.barrenChildren = 0;
    if (2 * this.population * this.workshop.project.size <= MOST_TASKS) this.population *= 2;
  }
}
