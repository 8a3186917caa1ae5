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
import { findFaults, measureSchedule } from './check';
import { type CompiledProblem, compileProblem, planOf, tasksOf } from './compile/compile';
import { horizonOf } from './compile/horizon';
import { type Frame, frameOf } from './compile/task-variables';
import { dispatch, tidy } from './first-plan';
import { inSlices, Pacer } from './pacer';
import { objectiveTerms, objectiveValue } from './problem/measures';
import type { Plan } from './problem/plan';
import type { Measure, ScheduledTask, ScheduleProblem } from './problem/types';
import type { SharedModel } from './shared-model';

/** A time limit waits this long for a first schedule, and any stop as long for the last one to be tidied. */
const GRACE_MS = 25;

/** A schedule that was found. */
export interface Timetable {
  /** The tasks that are present, in the order in which they were stated. */
  readonly tasks: readonly ScheduledTask[];
  /** Its value, if there is an objective. */
  readonly objective?: number;
  /** Every measure, whichever was minimised. */
  readonly measures: Readonly<Record<Measure, number>>;
}

/** Options of `Schedule.solve`: the solver's limits, and these. */
export interface ScheduleSolveOptions extends SolveOptions, WorkerSource {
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
  /** Every measure of the schedule, if one was found. */
  readonly measures?: Readonly<Record<Measure, number>>;
}

/** Measures a plan, or names its first fault. `modelObjective` stands in where the problem's data names no objective. */
function* examine(problem: ScheduleProblem, plan: Plan, modelObjective?: number): Steps<Timetable | string> {
  const tasks = yield* tasksOf(problem, plan);
  const [fault] = yield* findFaults(problem, tasks);
  if (fault) return fault;
  const measures = measureSchedule(problem, tasks);
  return { tasks, objective: objectiveValue(problem, measures) ?? modelObjective, measures };
}

/** Checks the plan of a solution and measures it. */
export function* timetableOf(problem: ScheduleProblem, plan: Plan, modelObjective?: number): Steps<Timetable> {
  const timetable = yield* examine(problem, plan, modelObjective);
  if (typeof timetable !== 'string') return timetable;
  throw new Error(`The solver made an invalid schedule, which is a bug in Tautline: ${timetable}.`);
}

const NO_WORK = { decisions: 0, conflicts: 0, restarts: 0, learnedClauses: 0, wakeUps: 0, propagations: 0 };

/** One call of `Schedule.solve`. Its limits cover the first schedule, building the model and the search. */
export class SolveCall {
  private readonly model: Model;
  private readonly limits: SolveOptions;
  private readonly pacer: Pacer;
  /** Missing for a shared model, whose constraints the priority rules do not know. */
  private frame?: Frame;
  /** The best that priority rules have made so far, and the same once it is checked and reported. */
  private plan?: Plan;
  private first?: Timetable;
  /** It is taken up again after a stop. */
  private readonly reporting = this.reportingFirst();

  constructor(
    private readonly problem: ScheduleProblem,
    private readonly shared: SharedModel | undefined,
    private readonly options: ScheduleSolveOptions,
  ) {
    const { seed, workers, module, createWorker, onSchedule, onBound, ...limits } = options;
    this.model = shared?.model ?? new Model();
    checkSolverOptions(this.model, { seed });
    this.limits = checkSolveOptions(this.model, limits);
    this.pacer = new Pacer(this.limits);
  }

  async run(): Promise<ScheduleResult> {
    const graceMs = (): number => (this.plan || this.limits.timeLimitMs === 0 ? 0 : GRACE_MS);
    const built = await this.pacer.run(this.shared?.completing() ?? this.building(), graceMs);
    if ('value' in built) return this.search(built.value);
    await inSlices(this.reporting);
    const stats = { elapsedMs: 0, solutions: 0, ...NO_WORK };
    return this.result({ status: 'unknown', objective: undefined, bound: undefined, ...built, stats }, this.first);
  }

  private *building(): Steps<CompiledProblem> {
    this.frame = frameOf(this.model, this.problem, yield* horizonOf(this.problem));
    // The rules know nothing of assumptions.
    if (!this.limits.assumptions?.length) {
      yield* dispatch(this.frame, (plan) => {
        this.plan = plan;
      });
    }
    yield* this.reporting;
    return yield* compileProblem(this.frame, this.plan);
  }

  private *reportingFirst(): Steps<void> {
    if (!this.plan) return;
    const timetable = yield* examine(this.problem, this.plan);
    // The rules only propose.
    if (typeof timetable === 'string') this.plan = undefined;
    else this.first = timetable;
    if (this.first) this.options.onSchedule?.(this.first);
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
    if (!this.frame) return plan;
    const pacer = stopReason === 'timeLimit' || stopReason === 'aborted' ? new Pacer({ timeLimitMs: 0 }) : this.pacer;
    const outcome = await pacer.run(tidy(this.frame, plan), () => GRACE_MS);
    return 'value' in outcome ? outcome.value : plan;
  }

  private result(outcome: Omit<SolveResult, 'solution'>, timetable: Timetable | undefined): ScheduleResult {
    const stats = { ...outcome.stats, elapsedMs: this.pacer.elapsedMs };
    if (!timetable) return { ...outcome, stats, tasks: [] };
    if (outcome.status === 'infeasible')
      throw new Error('The solver ruled out a valid schedule, which is a bug in Tautline.');
    const status = outcome.status === 'unknown' ? 'feasible' : outcome.status;
    // The first schedule can come before the first bound, and no measure is negative.
    const bound = outcome.bound ?? (objectiveTerms(this.problem).length > 0 ? 0 : undefined);
    return { ...outcome, status, bound, stats: { ...stats, solutions: Math.max(1, stats.solutions) }, ...timetable };
  }
}
