import { type SolveOptions, type SolveResult, Solver } from '@tautline/model';
import { ParallelSolver, type Solving, type WorkerSource } from '@tautline/parallel';
import { checkSchedule, measureSchedule } from './check';
import type { CompiledProblem } from './compile/compile';
import { objectiveTerms, objectiveValue } from './problem/measures';
import type { Measure, ScheduledTask, ScheduleProblem } from './problem/types';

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

/** Checks a solver's schedule and measures it. `modelObjective` stands in where the problem's data names no objective. */
function timetableOf(problem: ScheduleProblem, tasks: readonly ScheduledTask[], modelObjective?: number): Timetable {
  const [fault] = checkSchedule(problem, tasks);
  if (fault) throw new Error(`The solver made an invalid schedule, which is a bug in Tautline: ${fault}.`);
  const measures = measureSchedule(problem, tasks);
  return { tasks, objective: objectiveValue(problem, measures) ?? modelObjective, measures };
}

/** Compiles and solves a problem. The time limit covers both. */
export async function solveCompiled(
  problem: ScheduleProblem,
  compile: () => CompiledProblem,
  { seed, workers, module, createWorker, onSchedule, onBound, ...limits }: ScheduleSolveOptions,
): Promise<ScheduleResult> {
  const began = performance.now();
  const { model, read, suggest, readTidy = read } = compile();
  if (!limits.signal?.aborted && limits.timeLimitMs !== 0) suggest?.();
  const solver: Solving =
    workers === undefined
      ? new Solver(model, { seed })
      : new ParallelSolver(model, { seed, workers, module, createWorker });
  if (onSchedule) {
    solver.on('solution', (solution) => onSchedule(timetableOf(problem, read(solution), solution.objective)));
  }
  if (onBound) solver.on('bound', onBound);
  if (typeof limits.timeLimitMs === 'number' && limits.timeLimitMs > 0) {
    limits.timeLimitMs = Math.max(0, limits.timeLimitMs - (performance.now() - began));
  }
  const { solution, ...outcome } = await solver.solve(limits);
  if (!solution) return { ...outcome, tasks: [] };
  // The first schedule can come before the first bound, and no measure is negative.
  const bound = outcome.bound ?? (objectiveTerms(problem).length > 0 ? 0 : undefined);
  return { ...outcome, bound, ...timetableOf(problem, readTidy(solution), solution.objective) };
}
