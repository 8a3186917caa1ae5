import {
  atOnce,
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
import { findFaults } from './check';
import { type CompiledProblem, compileProblem, planOf, tasksOf } from './compile/compile';
import { hintPlan } from './compile/hints';
import { horizonOf } from './compile/horizon';
import { type Frame, frameOf } from './compile/task-variables';
import { dispatch, type HeadStart, tidy } from './first-plan';
import { measureSchedule, ordersOf } from './measure';
import type { ReplanOptions } from './options';
import { inSlices, Pacer } from './pacer';
import { objectiveTerms, objectiveValue } from './problem/measures';
import { minWork } from './problem/modes';
import type { Plan } from './problem/plan';
import { previousPlaces } from './problem/previous';
import type { Measure, ScheduledOrder, ScheduledTask, ScheduleProblem } from './problem/types';
import { warningsOf } from './problem/warnings';
import { Replan } from './replan';
import type { SharedModel } from './shared-model';

/** A time limit waits this long for a first schedule, and any stop as long for the last one to be tidied. */
const GRACE_MS = 25;

/** A schedule that was found. */
export interface Timetable {
  /** The tasks that are present, in the order in which they were stated. */
  readonly tasks: readonly ScheduledTask[];
  /** Each order, as they were stated. */
  readonly orders: readonly ScheduledOrder[];
  /** Its value, if there is an objective. */
  readonly objective?: number;
  /** Every measure, whichever was minimised. */
  readonly measures: Readonly<Record<Measure, number>>;
}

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

/** Measures a plan, or names its first fault. `modelObjective` stands in where the problem's data names no objective. */
function* examine(problem: ScheduleProblem, plan: Plan, modelObjective?: number): Steps<Timetable | string> {
  const tasks = yield* tasksOf(problem, plan);
  const [fault] = yield* findFaults(problem, tasks);
  if (fault) return fault;
  const measures = measureSchedule(problem, tasks);
  return {
    tasks,
    orders: ordersOf(problem, tasks),
    objective: objectiveValue(problem, measures) ?? modelObjective,
    measures,
  };
}

/** Checks the plan of a solution and measures it. */
export function* timetableOf(problem: ScheduleProblem, plan: Plan, modelObjective?: number): Steps<Timetable> {
  const timetable = yield* examine(problem, plan, modelObjective);
  if (typeof timetable !== 'string') return timetable;
  throw new Error(`The solver made an invalid schedule, which is a bug in Tautline: ${timetable}.`);
}

/** The previous plan as it was, with any new task left out. */
function keptPlan(problem: ScheduleProblem): Plan | undefined {
  if (!problem.previous) return undefined;
  return previousPlaces(problem).map((place, i) => {
    if (place?.mode === undefined || place.mode >= problem.tasks[i].modes.length) return undefined;
    const { start, mode, end = start + minWork(problem.tasks[i].modes[mode]) } = place;
    return { start, end, mode };
  });
}

const NO_WORK = { decisions: 0, conflicts: 0, restarts: 0, learnedClauses: 0, wakeUps: 0, propagations: 0 };

/** One call of `Schedule.solve`. Its limits cover the first schedule, building the model and the search. */
export class SolveCall {
  private readonly model: Model;
  private readonly replan: Replan;
  private readonly problem: ScheduleProblem;
  private limits: SolveOptions;
  private readonly pacer: Pacer;
  /** Missing for a shared model, whose constraints the priority rules do not know. */
  private frame?: Frame;
  /** The best that priority rules have made so far, and the same once it is checked and reported. */
  private plan?: Plan;
  private first?: Timetable;
  /** It is taken up again after a stop. */
  private readonly reporting = this.reportingFirst();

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
  }

  async run(): Promise<ScheduleResult> {
    const graceMs = (): number => (this.plan || this.limits.timeLimitMs === 0 ? 0 : GRACE_MS);
    const built = await this.pacer.run(this.shared ? this.completing(this.shared) : this.building(), graceMs);
    if ('value' in built) return this.search(built.value);
    if (!this.shared && !this.limits.assumptions?.length) await inSlices(this.reporting);
    const stats = { elapsedMs: 0, solutions: 0, ...NO_WORK };
    return this.result({ status: 'unknown', objective: undefined, bound: undefined, ...built, stats }, this.first);
  }

  private *building(): Steps<CompiledProblem> {
    this.frame = frameOf(this.model, this.problem, yield* horizonOf(this.problem));
    // The rules know nothing of assumptions.
    if (!this.limits.assumptions?.length) {
      const headStart = yield* this.dispatching(this.frame);
      yield* this.reporting;
      // Only the solver keeps the limits that count its solutions.
      const { solutionLimit, stallMs } = this.limits;
      if (headStart && this.first?.objective && solutionLimit === undefined && stallMs === undefined)
        yield* headStart((plan) => this.reportingBetter(plan));
    }
    return yield* compileProblem(this.frame, this.plan);
  }

  /** The user's own constraints may rule out any plan that is made without the model, so that is only a hint. */
  private *completing(shared: SharedModel): Steps<CompiledProblem> {
    const { model, problem, limits } = this;
    const compiled = yield* shared.completing();
    const { named, assumptions } = yield* this.replan.additions(compiled);
    const added = [...named.map(({ constraint }) => constraint), ...assumptions];
    if (added.length > 0) this.limits = { ...limits, assumptions: [...(limits.assumptions ?? []), ...added] };
    if (!problem.previous) return compiled;
    const kept = keptPlan(problem);
    if (kept && typeof (yield* examine(problem, kept)) !== 'string') this.plan = kept;
    else yield* this.dispatching(frameOf(model, problem, problem.horizon ?? (yield* horizonOf(problem))));
    if (this.plan) yield* hintPlan(model, { tasks: compiled.variables }, this.plan);
    return compiled;
  }

  private dispatching(frame: Frame): Steps<HeadStart | undefined> {
    return dispatch(frame, (plan) => {
      this.plan = plan;
    });
  }

  /** Takes the previous plan if that still holds, unless the rules have made a better one. Both only propose. */
  private *reportingFirst(): Steps<void> {
    const candidates = [keptPlan(this.problem), this.plan];
    this.plan = undefined;
    for (const plan of candidates) {
      const timetable = plan && (yield* examine(this.problem, plan));
      if (typeof timetable !== 'object' || (this.first && (this.first.objective ?? 0) <= (timetable.objective ?? 0)))
        continue;
      [this.plan, this.first] = [plan, timetable];
    }
    if (this.first) this.options.onSchedule?.(this.first);
  }

  private *reportingBetter(plan: Plan): Steps<void> {
    const timetable = yield* examine(this.problem, plan);
    if (typeof timetable === 'string' || (timetable.objective ?? 0) >= (this.first?.objective ?? 0)) return;
    [this.plan, this.first] = [plan, timetable];
    this.options.onSchedule?.(timetable);
  }

  private async search({ model, variables }: CompiledProblem): Promise<ScheduleResult> {
    const { problem, first } = this;
    const { seed, workers, module, createWorker, onSchedule, onBound } = this.options;
    const solver: Solving =
      workers === undefined
        ? new Solver(model, { seed })
        : new ParallelSolver(model, { seed, workers, module, createWorker });
    // The solver starts from the first schedule, which it gets as hints.
    const isNew = (solution: Solution): boolean => !first || (solution.objective ?? 0) < (first.objective ?? 0);
    let last: { readonly solution: Solution; readonly plan: Plan; readonly timetable: Timetable } | undefined;
    if (onSchedule) {
      solver.on('solution', (solution) => {
        if (!isNew(solution)) return;
        const plan = atOnce(planOf(variables, solution));
        last = { solution, plan, timetable: atOnce(timetableOf(problem, plan, solution.objective)) };
        onSchedule(last.timetable);
      });
    }
    if (onBound) solver.on('bound', onBound);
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

  private result(outcome: Omit<SolveResult, 'solution'>, timetable: Timetable | undefined): ScheduleResult {
    const stats = { ...outcome.stats, elapsedMs: this.pacer.elapsedMs };
    const warnings = warningsOf(this.problem);
    if (!timetable) return { ...outcome, stats, tasks: [], orders: [], warnings };
    if (outcome.status === 'infeasible')
      throw new Error('The solver ruled out a valid schedule, which is a bug in Tautline.');
    const status = outcome.status === 'unknown' ? 'feasible' : outcome.status;
    // The first schedule can come before the first bound, and no measure is negative.
    const bound = outcome.bound ?? (objectiveTerms(this.problem).length > 0 ? 0 : undefined);
    return {
      ...outcome,
      status,
      bound,
      stats: { ...stats, solutions: Math.max(1, stats.solutions) },
      ...timetable,
      warnings,
    };
  }
}
