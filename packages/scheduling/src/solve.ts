import {
  atOnce,
  type Constraint,
  checkSolveOptions,
  checkSolverOptions,
  Model,
  type Solution,
  type SolveOptions,
  type SolveResult,
  Solver,
  type Steps,
} from '@tautline/model';
import { ParallelSolver, type Solving, type WorkerSource } from '@tautline/parallel';
import { compileProblem, planOf } from './compile/compile';
import { hintPlan } from './compile/hints';
import { horizonOf } from './compile/horizon';
import { type CompiledProblem, type Frame, frameOf } from './compile/task-variables';
import { EarlyPlans } from './early-plans';
import { tidy } from './first-plan';
import type { ReplanOptions } from './options';
import { OwnTerms } from './own-terms';
import { inSlices, Pacer } from './pacer';
import { objectiveTerms } from './problem/measures';
import type { Plan } from './problem/plan';
import type { Measure, ScheduledOrder, ScheduledTask, ScheduleProblem } from './problem/types';
import { warningsOf } from './problem/warnings';
import { Replan } from './replan';
import type { SharedModel } from './shared-model';
import { type Timetable, timetableOf } from './timetable';
import { workBound } from './work-bound';

/** A time limit waits this long for a first schedule, and any stop as long for the last one to be tidied. */
const GRACE_MS = 25;

/** Options of `Schedule.solve`: the solver's limits, and these. */
export interface ScheduleSolveOptions extends SolveOptions, WorkerSource, ReplanOptions {
  /** Searches on this many worker threads or Web Workers, as `ParallelSolver` does, rather than on this thread. */
  readonly workers?: number;
  /** The same seed gives the same run. */
  readonly seed?: number;
  /** Called with each schedule that is better than the last. */
  readonly onSchedule?: (timetable: Timetable) => void;
  /** Called when the proven bound on the objective tightens. */
  readonly onBound?: (bound: number) => void;
}

/** How a solve ended, and the best schedule, as plain data. */
export interface ScheduleResult extends Omit<SolveResult, 'solution'> {
  /** The tasks that are present, in the order in which they were stated. Empty if no schedule was found. */
  readonly tasks: readonly ScheduledTask[];
  /** Each order, as they were stated. Empty if no schedule was found. */
  readonly orders: readonly ScheduledOrder[];
  /** What the problem allows but is probably a slip, one sentence each. */
  readonly warnings: readonly string[];
  /** Every measure of the schedule, if one was found. */
  readonly measures?: Readonly<Record<Measure, number>>;
}

const NO_WORK = { decisions: 0, conflicts: 0, restarts: 0, learnedClauses: 0, wakeUps: 0, propagations: 0 };

/** One call of `Schedule.solve`. Its limits cover the first schedule, building the model and the search. */
export class SolveCall {
  private readonly model: Model;
  private readonly replan: Replan;
  private readonly problem: ScheduleProblem;
  private limits: SolveOptions;
  private readonly pacer: Pacer;
  /** Missing for a shared model, whose schedules are not tidied. */
  private frame?: Frame;
  private readonly early: EarlyPlans;
  /** What the work alone proves of the objective, if that is anything. */
  private floor = -Infinity;

  constructor(
    stated: ScheduleProblem,
    private readonly shared: SharedModel | undefined,
    private readonly options: ScheduleSolveOptions,
  ) {
    const { seed, workers, module, createWorker, onSchedule, onBound, from, frozenUntil, ...limits } = options;
    this.replan = new Replan(stated, shared, { from, frozenUntil });
    this.problem = this.replan.problem;
    this.model = shared?.model ?? new Model();
    checkSolverOptions(this.model, { seed });
    this.limits = checkSolveOptions(this.model, limits);
    this.pacer = new Pacer(this.limits);
    this.early = new EarlyPlans(this.problem, this.limits, onSchedule);
  }

  async run(): Promise<ScheduleResult> {
    const graceMs = (): number => (this.early.plan || this.limits.timeLimitMs === 0 ? 0 : GRACE_MS);
    const built = await this.pacer.run(this.shared ? this.completing(this.shared) : this.building(), graceMs);
    if ('value' in built) return this.search(built.value);
    await inSlices(this.early.finish(this.shared !== undefined));
    const stats = { elapsedMs: 0, solutions: 0, ...NO_WORK };
    return this.result(
      { status: 'unknown', objective: undefined, bound: undefined, ...built, stats },
      this.early.timetable,
    );
  }

  private *building(): Steps<CompiledProblem> {
    const factor = new Map(objectiveTerms(this.problem)).get('makespan');
    const floor = factor ? factor * (yield* workBound(this.problem)) : 0;
    if (floor > 0 && Number.isSafeInteger(floor)) {
      this.floor = floor;
      this.options.onBound?.(floor);
    }
    this.frame = frameOf(this.model, this.problem, yield* horizonOf(this.problem));
    yield* this.early.make(this.frame);
    return yield* compileProblem(this.frame, this.early.plan);
  }

  /** Only a previous plan is taken up before a shared model is built. */
  private *completing(shared: SharedModel): Steps<CompiledProblem> {
    const { model, problem, limits, replan, early } = this;
    const completing = shared.completing();
    const frozen = problem.previous ? yield* this.mending(shared) : [];
    const compiled = yield* completing;
    const { formers } = replan;
    const added = [...frozen, ...formers.map(([variable, value]) => variable.eq(value))];
    if (added.length > 0) this.limits = { ...limits, assumptions: [...(limits.assumptions ?? []), ...added] };
    if (!early.plan) return compiled;
    yield* hintPlan(compiled, early.plan);
    for (const [variable, value] of formers) yield model.hint(variable, value);
    return compiled;
  }

  /** Returns the constraints of `frozenUntil` that the model lacks. */
  private *mending(shared: SharedModel): Steps<Constraint[]> {
    const { model, problem, replan } = this;
    const variables = yield* shared.taskVariables();
    const frozen = yield* replan.frozen(variables);
    const own = yield* OwnTerms.of(shared, variables, replan.formers, this.limits.assumptions ?? []);
    const horizon = problem.horizon ?? (yield* horizonOf(problem));
    yield* this.early.make(frameOf(model, { ...problem, objective: own.factors }, horizon), own);
    return frozen.map(({ constraint }) => constraint);
  }

  private async search({ model, variables }: CompiledProblem): Promise<ScheduleResult> {
    const { problem, early } = this;
    const first = early.timetable;
    const { seed, workers, module, createWorker, onSchedule, onBound } = this.options;
    const solver: Solving =
      workers === undefined
        ? new Solver(model, { seed })
        : new ParallelSolver(model, { seed, workers, module, createWorker });
    // The solver starts from the first schedule, which it gets as hints.
    const isNew = (solution: Solution): boolean => !first || early.isBeatenBy(solution);
    let last: { readonly solution: Solution; readonly plan: Plan; readonly timetable: Timetable } | undefined;
    if (onSchedule) {
      solver.on('solution', (solution) => {
        if (!isNew(solution)) return;
        const plan = atOnce(planOf(variables, solution));
        last = { solution, plan, timetable: atOnce(timetableOf(problem, plan, solution.objective)) };
        onSchedule(last.timetable);
      });
    }
    if (onBound) solver.on('bound', (bound) => bound > this.floor && onBound(bound));
    const { solution, ...outcome } = await solver.solve(this.pacer.remaining(this.limits));
    if (!solution || !isNew(solution)) return this.result(outcome, first);
    const found = last?.solution === solution ? last.plan : await inSlices(planOf(variables, solution));
    const plan = await this.tidied(found, outcome);
    if (plan === last?.plan) return this.result(outcome, last.timetable);
    return this.result(outcome, await inSlices(timetableOf(problem, plan, solution.objective)));
  }

  private async tidied(plan: Plan, { stopReason }: Pick<SolveResult, 'stopReason'>): Promise<Plan> {
    const { previous, objective } = this.problem;
    // Moving a task up must not raise a measure that counts.
    if (!this.frame || previous || objective?.earliness || objective?.setupTime) return plan;
    const pacer = stopReason === 'timeLimit' || stopReason === 'aborted' ? new Pacer({ timeLimitMs: 0 }) : this.pacer;
    const outcome = await pacer.run(tidy(this.frame, plan), () => GRACE_MS);
    return 'value' in outcome ? outcome.value : plan;
  }

  /** The search's bound may be missing or weaker. No measure is negative, but the user's own objective may be. */
  private boundWith(proved: number | undefined): number | undefined {
    const isMeasured = objectiveTerms(this.problem).length > 0 && !this.shared?.hasOwnObjective;
    return isMeasured ? Math.max(proved ?? 0, this.floor) : proved;
  }

  private result(outcome: Omit<SolveResult, 'solution'>, timetable: Timetable | undefined): ScheduleResult {
    const stats = { ...outcome.stats, elapsedMs: this.pacer.elapsedMs };
    const warnings = warningsOf(this.problem);
    if (!timetable) {
      const bound = outcome.status === 'unknown' && this.floor > 0 ? this.boundWith(outcome.bound) : outcome.bound;
      return { ...outcome, bound, stats, tasks: [], orders: [], warnings };
    }
    if (outcome.status === 'infeasible')
      throw new Error('The solver ruled out a valid schedule, which is a bug in Tautline.');
    const status = outcome.status === 'unknown' ? 'feasible' : outcome.status;
    return {
      ...outcome,
      status,
      bound: this.boundWith(outcome.bound),
      stats: { ...stats, solutions: Math.max(1, stats.solutions) },
      ...timetable,
      warnings,
    };
  }
}
