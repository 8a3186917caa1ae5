import { type Clock, NONE, type Random, type Steps } from '@tautline/core';
import { type Judge, Plan, type Project } from '../project';
import { Budgets } from './budgets';
import { Decoder } from './decoder';
import { Precedences } from './precedences';
import { Stocks } from './stocks';
import { survey, type Traits } from './traits';
import { jobLabels, Units } from './units';

/** Before how many of a machine's latest tasks another may be put, where gaps are looked for. */
export const FULL_REACH = 48;
/** A coarser order is worth a search of its own if it has at most this part of the units. */
const COARSER = 0.7;
/** A job may have to try gap after gap, whereas single tasks that keep going back are in an order that cannot work. */
const RETURNS_OF_JOBS = 60;
const RETURNS_OF_TASKS = 6;
const TICKS_PER_ITEM = 20;

/** What the heuristics of one project share: the decoder, the ways to order a list, and the best plan. */
export class Workshop {
  readonly best: Plan;
  /** The best repair of an earlier plan in which no task pushes another. */
  readonly mended: Plan;
  readonly decoder: Decoder;
  readonly budgets: Budgets;
  /** From the coarsest to the finest. */
  readonly levels: Units[] = [];
  /** It rises whenever plans are judged anew. */
  revision = 0;
  private readonly stocks: Stocks;
  private readonly order: Int32Array;
  private readonly keys: Float64Array;

  private constructor(
    readonly project: Project,
    readonly precedences: Precedences,
    readonly traits: Traits,
    readonly clock: Clock,
    readonly random: Random,
    readonly judge: Judge | undefined,
  ) {
    this.best = new Plan(project.size);
    this.mended = new Plan(project.size);
    this.decoder = new Decoder(project, precedences, clock);
    this.budgets = new Budgets(project, clock);
    this.stocks = new Stocks(project, clock);
    this.order = new Int32Array(project.size);
    this.keys = new Float64Array(project.size);
    this.decoder.timePerCost =
      traits.slope === 0 ? 1e6 : 1 / Math.max(project.makespanWeight, traits.slope / project.size);
  }

  static *of(project: Project, clock: Clock, random: Random, judge?: Judge): Steps<Workshop> {
    const ticks = TICKS_PER_ITEM * (project.size + project.arcs.length);
    const precedences = yield* Precedences.of(project, clock);
    const traits = yield* survey(project, precedences, clock);
    if (clock.spend(ticks)) yield;
    const workshop = new Workshop(project, precedences, traits, clock, random, judge);
    const { levels } = workshop;
    const finer = [Int32Array.from(project.tasks.keys()), ...(precedences.hasLoose ? [precedences.clusters] : [])];
    for (const labels of [...(project.orderedJobs.length > 0 ? [] : finer), jobLabels(project, precedences)]) {
      const units = new Units(precedences, labels);
      if (levels.length === 0 || (units.count > 3 && units.count <= COARSER * levels[0].count)) levels.unshift(units);
      if (clock.spend(ticks)) yield;
    }
    return workshop;
  }

  get finest(): Units {
    return this.levels[this.levels.length - 1];
  }

  /** Empties the decoder, and has it choose each mode, wait for nothing and look for gaps. */
  reset(reach = FULL_REACH): void {
    const { decoder } = this;
    decoder.rewind(0);
    decoder.board.setReach(reach);
    decoder.wishes.fill(NONE);
    decoder.holds.fill(-Infinity);
    decoder.thrift = 1;
    decoder.workWeight = 0;
  }

  /** Lists the tasks by the priority values of some units. */
  listBy(units: Units, priorities: ArrayLike<number>, order = this.order): void {
    units.sort(order, priorities);
    this.stocks.defer(units, order);
    this.list(units, order);
    this.clock.ticks += 8 * units.count + this.project.size;
  }

  /** Lists the tasks in an order of some units. */
  list(units: Units, order: Int32Array): void {
    units.spell(order, 0, units.count, this.decoder.list, 0);
    this.decoder.mostReturns = units.count < this.project.size ? RETURNS_OF_JOBS : RETURNS_OF_TASKS;
  }

  /** Lists the tasks in the order of a plan, and in its modes. */
  follow(plan: Plan, units = this.finest, order = this.order): void {
    this.listBy(units, units.startsIn(plan.times, this.keys), order);
    this.decoder.wishes.set(plan.modes);
  }

  /** Places the whole list, and returns the decoder's plan. */
  *decode(): Steps<Plan> {
    yield* this.decoder.decode();
    return this.finish();
  }

  /** Judges the plan that the decoder has completed, and keeps it if it is the best. */
  finish(): Plan {
    const { plan } = this.decoder;
    if (this.project.budgets.length > 0) plan.violation += this.budgets.excessOf(plan.modes);
    this.judge?.judge(plan);
    if (plan.beats(this.best)) this.best.copyFrom(plan);
    return plan;
  }

  /** Decodes, and if the modes overspend, repairs them and decodes again. */
  *decodeWithinBudgets(): Steps<Plan> {
    const { decoder, budgets, random } = this;
    const plan = yield* this.decode();
    if (this.project.budgets.length === 0 || budgets.excessOf(plan.modes) === 0) return plan;
    const modes = plan.modes.slice();
    for (let round = 0; round < 20 && budgets.repair(modes, NONE, budgets.spenders.length, random) > 0; round++)
      if (this.clock.spend(0)) yield;
    for (const i of budgets.spenders) decoder.wishes[i] = modes[i];
    return yield* this.decode();
  }
}
