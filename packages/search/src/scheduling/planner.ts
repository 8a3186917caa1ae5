import type { Steps } from '@tautline/core';
import { NONE } from '@tautline/core';
import { valueIn } from '@tautline/flat';
import type { Diver } from '../cdcl/dive';
import { Earliest } from './earliest';
import { Evolution } from './evolution';
import type { Improver } from './improver';
import { LateAcceptance } from './late-acceptance';
import { raiseLowerBound } from './lower-bound';
import { PartialOrders } from './partial-orders';
import { Plan, type Project } from './project';
import { SerialScheduler } from './serial';
import { isShop } from './shop-graph';
import { ShopSearch } from './shop-search';
import type { Workload } from './workload';

const PROPOSAL_CONFLICTS = 20;
const REPAIR_CONFLICTS = 200;
/** Local search runs at least this many times as long as it takes to check one of its plans. */
const WORK_PER_PROPOSAL = 4;
/** The work of neighbourhood search for each tick of local search. It grows while the latter's plans are refused. */
const NEIGHBOURHOOD_SHARE = 0.1;

/**
 * Builds a first schedule and a lower bound, and then improves the best solution: by local search if the objective is
 * a makespan or a sum of times, and by neighbourhood search whatever it is.
 */
export class Planner {
  private readonly scheduler: SerialScheduler;
  private readonly neighbourhoods: PartialOrders;
  private improver: Improver | undefined;
  private hasBound = false;
  private attempts = 0;
  /** Whether no plan has yet broken a constraint that the project leaves out. */
  private isFaithful = true;
  /** Once it is not: the turns of local search in a row that gave no solution. */
  private refusals = 0;
  private lastProposed = Infinity;
  private proposalTicks = 0;
  /** The work that neighbourhood search may do before local search is next. */
  private neighbourhoodCredit = 0;

  constructor(
    private readonly context: Diver,
    workload: Workload,
    private readonly project: Project,
  ) {
    this.scheduler = new SerialScheduler(context.engine, project);
    this.neighbourhoods = new PartialOrders(context, workload, project);
  }

  *run(ticks: number): Steps<void> {
    const { context } = this;
    const { engine, objective } = context;
    if (this.project.size === 0) return;
    if (context.best === null) yield* this.construct();
    if (context.best === null || objective === NONE) return;
    if (!this.hasBound) yield* raiseLowerBound(engine, objective);
    this.hasBound = true;
    for (const end = engine.ticks + ticks; engine.ticks < end && !engine.infeasible; ) {
      const { best } = context;
      const began = engine.ticks;
      const incumbent = this.project.planOf(best);
      this.improver ??= this.improverFor(incumbent);
      const { improver } = this;
      if (improver !== undefined && this.neighbourhoodCredit <= 0) {
        yield* this.searchLocally(improver, incumbent, end, valueIn(best, objective) - engine.min(objective));
        this.neighbourhoodCredit += NEIGHBOURHOOD_SHARE * (1 + this.refusals) ** 2 * (engine.ticks - began);
      } else {
        yield* this.neighbourhoods.explore(best, incumbent);
        if (improver !== undefined) this.neighbourhoodCredit -= engine.ticks - began;
      }
      engine.ticks += 10 * this.project.size;
    }
  }

  /** Tries for a solution from nothing: first with the most urgent activities first, and later with some chance. */
  private *construct(): Steps<void> {
    const { context, project, scheduler } = this;
    const plan = new Plan(project.size);
    const urgencies = project.activities.map(({ latest }) => latest);
    yield* scheduler.schedule(urgencies, plan);
    if (this.attempts++ > 0) yield* scheduler.sample(plan, context.random, plan.makespan);
    if (!(yield* this.propose(plan))) yield* this.follow(plan, () => true, REPAIR_CONFLICTS);
  }

  private improverFor(incumbent: Plan): Improver | undefined {
    const { project, scheduler } = this;
    const { engine, random } = this.context;
    if (project.costs.length <= 1 && this.mustShorten(incumbent)) {
      return new (isShop(project) ? ShopSearch : Evolution)(engine, random, project, scheduler);
    }
    return project.costs.length > 0 ? new LateAcceptance(engine, random, project, scheduler) : undefined;
  }

  /** Whether every better solution has a shorter makespan, going by what the objective's bound has done to the starts. */
  private mustShorten({ makespan }: Plan): boolean {
    const { engine } = this.context;
    return this.project.activities.every(
      ({ start, shortest }, i) => !this.project.counts(i) || engine.max(start.x) + start.offset + shortest < makespan,
    );
  }

  /** `gap` is how far the objective may still fall. */
  private *searchLocally(improver: Improver, incumbent: Plan, end: number, gap: number): Steps<void> {
    const costToBeat = improver.costOf(incumbent);
    if (costToBeat < improver.costOf(improver.best)) improver.adopt(incumbent);
    const until = Math.max(end, this.context.engine.ticks + WORK_PER_PROPOSAL * this.proposalTicks);
    yield* improver.advance(until, costToBeat - gap);
    const cost = improver.costOf(improver.best);
    let isTaken = false;
    if (cost < Math.min(costToBeat, this.lastProposed)) {
      this.lastProposed = cost;
      if (this.isFaithful) this.isFaithful = yield* this.propose(improver.best);
      isTaken = this.isFaithful || (yield* this.follow(improver.best, () => true, PROPOSAL_CONFLICTS));
    }
    this.refusals = isTaken || this.isFaithful ? 0 : this.refusals + 1;
  }

  /** Tries a plan as it stands, which takes the engine one round of propagation. */
  private propose(plan: Plan): Steps<boolean> {
    const { engine } = this.context;
    const restrict = (): boolean =>
      this.project.activities.every(
        ({ start, claims, modes }, i) =>
          claims.length === 0 ||
          (engine.setTrue(modes[plan.modes[i]].literal) && engine.fix(start.x, plan.starts[i] - start.offset)),
      );
    return this.follow(plan, restrict, PROPOSAL_CONFLICTS);
  }

  /** Has the engine schedule whatever is open in the order of a plan. Returns whether that gave a better solution. */
  private *follow(plan: Plan, restrict: () => boolean, conflicts: number): Steps<boolean> {
    const { context } = this;
    const began = context.engine.ticks;
    const brancher = new Earliest(this.project, plan, context.objective);
    const result = yield* context.dive(restrict, { conflicts, brancher, stopAtSolution: true });
    this.proposalTicks = context.engine.ticks - began;
    return result === 'improved';
  }
}
