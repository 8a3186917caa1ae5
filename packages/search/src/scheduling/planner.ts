import { NONE } from '@tautline/core';
import type { DiveResult, Heuristic, SearchContext, Task } from '../heuristic';
import { Earliest } from './earliest';
import { Evolution } from './evolution';
import type { Improver } from './improver';
import { raiseLowerBound } from './lower-bound';
import { PartialOrders } from './partial-orders';
import { Plan, Project } from './project';
import { SerialScheduler } from './serial';
import { isShop } from './shop-graph';
import { ShopSearch } from './shop-search';
import { valueIn, type Workload } from './workload';

const T = (globalThis as any).T ?? {};
const PROPOSAL_CONFLICTS = 20;
const REPAIR_CONFLICTS = 200;
/** Local search is given up when this many of its plans in a row turn out to break the model's other constraints. */
const MOST_REFUSALS = 3;
/** Local search runs at least this many times as long as it takes to check one of its plans. */
const WORK_PER_PROPOSAL = 4;
/** The share of the work that neighbourhood search gets beside a local search, at least. */
const NEIGHBOURHOOD_SHARE = T.lns ?? 0.1;

/**
 * The heuristic for models with resources. Its first turn builds a schedule and a lower bound. Later turns improve the
 * best solution: by local search if the objective is the makespan, and by neighbourhood search whatever it is.
 */
export class Planner implements Heuristic {
  private readonly project: Project;
  private readonly scheduler: SerialScheduler;
  private readonly neighbourhoods: PartialOrders;
  private improver: Improver | undefined;
  private hasBound = false;
  private attempts = 0;
  private refusals = 0;
  private lastProposed = Infinity;
  private proposalTicks = 0;
  /** The work that neighbourhood search may do before local search is next. */
  private neighbourhoodCredit = 0;

  constructor(
    private readonly context: SearchContext,
    workload: Workload,
  ) {
    this.project = new Project(context.engine, workload);
    this.scheduler = new SerialScheduler(context.engine, this.project);
    this.neighbourhoods = new PartialOrders(context, workload, this.project);
  }

  *run(context: SearchContext, ticks: number): Task<void> {
    const { engine, objective } = context;
    if (this.project.size === 0) return;
    if (this.attempts === 0 || context.best === null) yield* this.construct();
    if (context.best === null || objective === NONE) return;
    if (!this.hasBound) yield* raiseLowerBound(engine, objective);
    this.hasBound = true;
    for (const end = engine.ticks + ticks; engine.ticks < end && !engine.infeasible; ) {
      const { best } = context;
      const began = engine.ticks;
      const incumbent = this.project.planOf(best);
      const isLocal = this.refusals < MOST_REFUSALS && this.mustShorten(incumbent);
      if (isLocal && this.neighbourhoodCredit <= 0) {
        yield* this.searchLocally(incumbent, end, valueIn(best, objective) - engine.min(objective));
        this.neighbourhoodCredit += NEIGHBOURHOOD_SHARE * (engine.ticks - began);
      } else {
        yield* this.neighbourhoods.explore(best);
        if (isLocal) this.neighbourhoodCredit -= engine.ticks - began;
      }
      engine.ticks += 10 * this.project.size;
    }
  }

  /** Tries for a solution from nothing: first with the most urgent activities first, and later with some chance. */
  private *construct(): Task<void> {
    const { context, project, scheduler } = this;
    const plan = new Plan(project.size);
    const urgencies = project.activities.map(({ latest }) => latest);
    yield* scheduler.schedule(urgencies, plan);
    if (this.attempts++ > 0) yield* scheduler.sample(plan, context.random, plan.makespan);
    if ((yield* this.propose(plan)) === 'improved' || context.best !== null) return;
    const brancher = new Earliest(project, plan, context.objective);
    yield* context.dive(() => true, { conflicts: REPAIR_CONFLICTS, brancher, stopAtSolution: true });
  }

  /** Whether every better solution has a shorter makespan, going by what the objective's bound has done to the starts. */
  private mustShorten({ makespan }: Plan): boolean {
    const { engine } = this.context;
    return this.project.activities.every(
      ({ start, shortest }, i) => !this.project.counts(i) || engine.max(start.x) + start.offset + shortest < makespan,
    );
  }

  /** `gap` is how far the objective may still fall. */
  private *searchLocally(incumbent: Plan, end: number, gap: number): Task<void> {
    const { project, scheduler } = this;
    const { engine, random } = this.context;
    this.improver ??= new (isShop(project) ? ShopSearch : Evolution)(engine, random, project, scheduler);
    const { improver } = this;
    if (incumbent.makespan < improver.best.makespan) improver.adopt(incumbent);
    const until = Math.max(end, engine.ticks + WORK_PER_PROPOSAL * this.proposalTicks);
    yield* improver.advance(until, incumbent.makespan - gap);
    const { makespan } = improver.best;
    if (makespan >= incumbent.makespan) return;
    const isTaken = makespan < this.lastProposed && (yield* this.propose(improver.best)) === 'improved';
    this.lastProposed = makespan;
    this.refusals = isTaken ? 0 : this.refusals + 1;
  }

  private *propose(plan: Plan): Task<DiveResult> {
    const { context, project } = this;
    const { engine } = context;
    const began = engine.ticks;
    const follow = (): boolean =>
      project.activities.every(
        ({ start, claims, modes }, i) =>
          claims.length === 0 ||
          (engine.setTrue(modes[plan.modes[i]].literal) && engine.fix(start.x, plan.starts[i] - start.offset)),
      );
    const brancher = new Earliest(project, plan, context.objective);
    const result = yield* context.dive(follow, { conflicts: PROPOSAL_CONFLICTS, brancher, stopAtSolution: true });
    this.proposalTicks = engine.ticks - began;
    return result;
  }
}
