import { type Constraint, Model, type Solution } from '@tautline/model';
import type { Plan } from '../dispatch/board';
import { dispatch, tidy } from '../dispatch/dispatch';
import { dateAt } from '../problem/clock';
import { pointsOf } from '../problem/modes';
import type { PrecedenceData, ScheduledTask, ScheduleProblem, TaskData } from '../problem/types';
import { postCalendars } from './calendars';
import { hintPlan } from './hints';
import type { Tour } from './machines';
import { postObjective } from './objective';
import { postResources } from './resources';
import { createTaskVariables, type Frame, frameOf, type TaskVariables, when } from './task-variables';

/** A problem as a model, and the way back from the model's solutions. */
export interface CompiledProblem {
  readonly model: Model;
  readonly variables: readonly TaskVariables[];
  read(solution: Solution): ScheduledTask[];
  /** Hints a first schedule. Like `readTidy`, it is missing where the model may hold constraints of the user's. */
  suggest?(): void;
  /** As `read`, with tasks moved up to close needless waits. */
  readTidy?(solution: Solution): ScheduledTask[];
}

/**
 * Compiles a valid problem into a new model. It bounds the makespan by the last tasks only, and from below only: no
 * precedence may be switched off, and a solution's objective may exceed its schedule's until it is optimal.
 */
export function compileProblem(problem: ScheduleProblem): CompiledProblem {
  const frame = frameOf(new Model(), problem);
  const tasks = problem.tasks.map((task) => createTaskVariables(frame, task));
  const { model, read, tours } = postConstraints(frame, tasks);
  const makespan = postObjective(frame, tasks, true);
  const suggest = (): void => {
    const plan = dispatch(problem, frame.horizon, frame.windows);
    if (plan) hintPlan(model, { tasks, tours, makespan }, plan);
  };
  const readTidy = (solution: Solution): ScheduledTask[] =>
    tasksOf(problem, tidy(problem, frame.horizon, frame.windows, planOf(tasks, solution)));
  return { model, variables: tasks, read, suggest, readTidy };
}

/** Posts all that a problem asks of its tasks' variables, each constraint under a planner's name. */
export function postConstraints(
  frame: Frame,
  variables: readonly TaskVariables[],
): CompiledProblem & { readonly tours: readonly Tour[] } {
  const { model, problem } = frame;
  for (const [i, task] of problem.tasks.entries()) postDates(model, task, variables[i]);
  postCalendars(frame, variables);
  for (const precedence of problem.precedences) postPrecedence(frame, precedence, variables);
  const tours = postResources(frame, variables);
  return { model, variables, tours, read: (solution) => tasksOf(problem, planOf(variables, solution)) };
}

function postDates(
  model: Model,
  { name, release, deadline, pinned }: TaskData,
  { start, end, present }: TaskVariables,
): void {
  const post = (what: string, rule: Constraint): void => {
    model.add(when([present], rule), { name: `${what} of ${name}` });
  };
  if (release !== undefined) post('release', start.ge(release));
  if (deadline !== undefined) post('deadline', end.le(deadline));
  if (pinned !== undefined) post('pin', start.eq(pinned));
}

function postPrecedence(
  { model, problem }: Frame,
  precedence: PrecedenceData,
  variables: readonly TaskVariables[],
): void {
  const { from, to, type = 'endToStart', minLag = 0, maxLag } = precedence;
  const [firstPoint, secondPoint] = pointsOf(precedence);
  const [first, second] = [variables[from][firstPoint], variables[to][secondPoint]];
  const label = (point: string, task: number): string =>
    type === 'endToStart' ? problem.tasks[task].name : `${point} of ${problem.tasks[task].name}`;
  const [a, b] = [label(firstPoint, from), label(secondPoint, to)];
  const both = [variables[from].present, variables[to].present];
  model.add(when(both, first.plus(minLag).le(second)), { name: `${a} before ${b}` });
  if (maxLag === undefined) return;
  model.add(when(both, second.le(first.plus(maxLag))), { name: `maximum lag from ${a} to ${b}` });
}

function planOf(variables: readonly TaskVariables[], solution: Solution): Plan {
  return variables.map(({ start, end, modes }) => {
    const mode = modes.findIndex(({ chosen }) => !chosen || solution.value(chosen) === 1);
    return mode < 0 ? undefined : { start: solution.value(start), end: solution.value(end), mode };
  });
}

function tasksOf(problem: ScheduleProblem, plan: Plan): ScheduledTask[] {
  const { clock } = problem;
  return problem.tasks.flatMap(({ name, modes }, i) => {
    if (!plan[i]) return [];
    const { start, end, mode } = plan[i];
    const resources = modes[mode].uses.map((use) => problem.resources[use.resource].name);
    const dates = clock && { startDate: dateAt(clock, start), endDate: dateAt(clock, end) };
    return [{ name, start, end, mode, resources, ...dates }];
  });
}
