import type { Steps } from '@tautline/model';
import { findFaults } from './check';
import { tasksOf } from './compile/compile';
import { measuresOf, ordersOf } from './measure';
import { objectiveValue } from './problem/measures';
import type { Plan } from './problem/plan';
import type { Measure, ScheduledOrder, ScheduledTask, ScheduleProblem } from './problem/types';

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

/** Measures a plan, or names its first fault. `modelObjective` stands in where the problem's data names no objective. */
export function* examine(problem: ScheduleProblem, plan: Plan, modelObjective?: number): Steps<Timetable | string> {
  const tasks = yield* tasksOf(problem, plan);
  const [fault] = yield* findFaults(problem, tasks);
  if (fault) return fault;
  const measures = measuresOf(problem, tasks);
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
