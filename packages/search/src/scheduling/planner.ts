import { NONE, type Steps, signed } from '@tautline/core';
import { totalIn } from '@tautline/flat';
import type { Portfolio } from '../portfolio/portfolio';
import { metered, runFor } from '../portfolio/subsolver';
import { Balance } from './balance';
import { Rules } from './decoding/rules';
import { Workshop } from './decoding/workshop';
import { Team } from './improving/team';
import { raiseLowerBound } from './lower-bound';
import { PartialOrders } from './partial-orders';
import { Plan } from './project';
import { Proposer } from './proposer';
import { type Reading, readProject } from './reading/reading';
import { Verdict } from './reading/side-rows';

const PROPOSAL_CONFLICTS = 20;
const REPAIR_CONFLICTS = 200;
const MOST_TASKS_FOR_DIVES = 400;
/** Local search runs at least this many times as long as it takes to hand over one of its plans. */
const WORK_PER_PROPOSAL = 8;
/** It looks this often for a plan to hand over. */
const SHORTEST_SLICE = 50_000;
/**
 * Builds first plans by priority rules and improves them by local search, all without an engine. Once there is one, it
 * repairs the plans that break a constraint of which they know nothing, and searches neighbourhoods of the best solution.
 */
export class Planner {
  private readonly team: Team;
  private readonly proposer: Proposer;
  private readonly neighbourhoods: PartialOrders;
  /** The search that is under way: the rules at first, and then a run of the team. */
  private search: Steps | undefined;
  private runs = 0;
  /** The best solution, when it was last looked at, and its plan. */
  private solution: Float64Array | undefined;
  private solved: Plan | undefined;
  /** The plan that was last handed over, and the work that local search is to do before the next is. */
  private readonly proposed: Plan;
  private wait = 0;
  private hasBound = false;
  /** The proposals in a row that gave no solution. */
  private refusals = 0;
  private readonly balance = new Balance();

  private constructor(
    private readonly portfolio: Portfolio,
    private readonly reading: Reading,
    private readonly workshop: Workshop,
    rules: Rules,
  ) {
    const { levels, project } = workshop;
    this.team = new Team(workshop, rules);
    this.proposer = new Proposer(portfolio, reading);
    this.neighbourhoods = new PartialOrders(
      portfolio,
      reading,
      this.proposer,
      levels[0].count < project.size ? levels[0].of : undefined,
    );
    this.proposed = new Plan(project.size);
    this.search = rules.construct();
  }

  /** Nothing, if the model has no task that can move. */
  static *of(portfolio: Portfolio): Steps<Planner | undefined> {
    const { flat, definitions, terms, clock, tools } = portfolio;
    const reading = yield* readProject(flat, definitions, terms.vars, clock);
    if (reading.project.size === 0) return undefined;
    const workshop = yield* Workshop.of(reading.project, clock, tools.random, reading.sideRows);
    const planner = new Planner(portfolio, reading, workshop, yield* Rules.of(workshop));
    if (portfolio.options.followsSolution && !portfolio.isLoaded) yield* planner.takeHints();
    return planner;
  }

  get isClassic(): boolean {
    return this.team.isClassic;
  }

  get tasksOnPools(): number {
    const { traits, project } = this.workshop;
    return traits.pools > 0 ? project.size : 0;
  }

  *run(ticks: number): Steps<void> {
    const { clock, incumbent } = this.portfolio;
    for (let left = ticks; left > 0 && !incumbent.isClosed; )
      left -= 1 + (yield* metered(clock, this.step(left))).ticks;
  }

  private *step(ticks: number): Steps {
    const { portfolio, workshop, balance } = this;
    const { clock, isLoaded, incumbent } = portfolio;
    this.adopt();
    if (isLoaded && this.solved !== undefined && !this.hasBound) {
      const { main } = portfolio;
      this.hasBound = true;
      yield* main.returnToBase();
      if (main.objective !== NONE) yield* raiseLowerBound(main.engine, main.objective);
      yield* main.returnToBase();
    } else if (isLoaded && this.solved !== undefined && balance.isNeighbourhoodDue) {
      const { cost } = incumbent;
      const { ticks: spent } = yield* metered(clock, this.neighbourhoods.explore(this.solved));
      balance.noteNeighbourhood(spent, cost - incumbent.cost);
    } else {
      this.search ??= this.team.run();
      const slice = Math.min(ticks, Math.max(Math.min(SHORTEST_SLICE, 200 * workshop.project.size), this.wait));
      const { result: isOver, ticks: spent } = yield* metered(clock, runFor(clock, this.search, slice));
      if (isOver) [this.search, this.runs] = [undefined, this.runs + 1];
      this.wait -= spent;
      const { cost } = incumbent;
      if (this.wait <= 0 && workshop.best.beats(this.proposed)) yield* this.handOver();
      if (isLoaded && cost < Infinity) balance.noteLocal(spent, cost - incumbent.cost, this.refusals);
    }
  }

  /** Goes on from the solution that the hints spell out. Where they leave something open, the engine has to try them. */
  private *takeHints(): Steps {
    const { portfolio, reading } = this;
    const { flat, options, incumbent } = portfolio;
    const values = Float64Array.from({ length: flat.varEnd >> 1 }, (_, v) =>
      flat.isFixed(2 * v) ? flat.min(2 * v) : Number.NaN,
    );
    for (const { x, value } of options.hints ?? []) values[x >> 1] = signed(x, value);
    const plan = reading.completion.planOf(values, reading.project);
    if (!plan.times.some(Number.isNaN) && (yield* reading.sideRows.check(plan)) === Verdict.Solution)
      yield* this.publish();
    if (incumbent.best === undefined) yield* portfolio.loadMain();
  }

  /** Takes up a solution that was found elsewhere. */
  private adopt(): void {
    const { reading, workshop } = this;
    const { best, cost } = this.portfolio.incumbent;
    if (best === undefined || best === this.solution) return;
    const plan = reading.completion.planOf(best, reading.project);
    if (reading.sideRows.forgive(plan)) workshop.revision++;
    [plan.cost, plan.violation] = [cost, 0];
    [this.solution, this.solved] = [best, plan];
    this.proposed.copyFrom(plan);
    if (plan.beats(workshop.best)) workshop.best.copyFrom(plan);
  }

  private *handOver(): Steps {
    const { result: isDue, ticks } = yield* metered(
      this.portfolio.clock,
      this.offer(this.proposed.copyFrom(this.workshop.best)),
    );
    this.wait = isDue ? 0 : WORK_PER_PROPOSAL * ticks * (this.solution === undefined && this.refusals === 0 ? 0 : 1);
  }

  /** Returns whether the next plan is to be offered at once. */
  private *offer(plan: Plan): Steps<boolean> {
    const { portfolio, workshop, proposer } = this;
    const { sideRows } = this.reading;
    if (plan.violation > 0) {
      // Local search mends most plans sooner than the engine would.
      if (portfolio.isLoaded && this.runs > 1 && !(yield* proposer.follow(plan, REPAIR_CONFLICTS))) this.refusals++;
      return false;
    }
    const verdict = yield* sideRows.check(plan);
    if (verdict === Verdict.Solution) {
      this.refusals = 0;
      // The complete search follows a solution best if it has the values of its own helpers too. On a sum it gains too little by that.
      const isSmall = portfolio.isLoaded && workshop.traits.isMakespan && workshop.project.size <= MOST_TASKS_FOR_DIVES;
      if (!isSmall || !(yield* proposer.propose(plan, 0))) yield* this.publish();
      return false;
    }
    if (verdict === Verdict.Surprise) {
      this.search = undefined;
      yield* sideRows.learn();
      workshop.decoder.review();
      workshop.revision++;
      this.fallBack();
      workshop.reset();
      workshop.follow(plan);
      yield* workshop.decode();
      this.proposed.copyFrom(this.solved ?? new Plan(workshop.project.size));
      return true;
    }
    yield* portfolio.loadMain();
    const conflicts = this.solution === undefined ? REPAIR_CONFLICTS : PROPOSAL_CONFLICTS;
    const isTaken = (yield* proposer.propose(plan, PROPOSAL_CONFLICTS)) || (yield* proposer.follow(plan, conflicts));
    this.refusals = isTaken ? 0 : this.refusals + 1;
    this.adopt();
    this.fallBack();
    this.proposed.copyFrom(workshop.best);
    return false;
  }

  /** Offers the values that have just passed the check. */
  private *publish(): Steps {
    const { flat, incumbent, clock } = this.portfolio;
    const values = this.reading.completion.values.slice();
    incumbent.offer(values, flat.objective === undefined ? 0 : totalIn(values, flat.objective));
    yield;
    // Whoever listens checks it again, against the model as it was written.
    clock.ticks += 20 * flat.rows.length;
  }

  /** Forgets a best plan that is no solution. */
  private fallBack(): void {
    const { best } = this.workshop;
    if (this.solved !== undefined) best.copyFrom(this.solved);
    else best.violation = Number.MAX_VALUE;
  }
}
