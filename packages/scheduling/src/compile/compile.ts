import type { Constraint, Model, Solution, Steps } from '@tautline/model';
import { mapInSteps } from '../pacer';
import { dateAt } from '../problem/clock';
import { pointsOf } from '../problem/modes';
import type { Plan } from '../problem/plan';
import { isPinnedByPlan } from '../problem/previous';
import type { PrecedenceData, ScheduledTask, ScheduleProblem, TaskData } from '../problem/types';
import { postCalendars } from './calendars';
import { hintPlan } from './hints';
import { postObjective } from './objective';
import { frozenConstraints } from './previous';
import { postResources } from './resources';
import { postSameOrders } from './same-order';
import { allVariables, type CompiledProblem, type Frame, type TaskVariables, when } from './task-variables';
import { postOrders, postSameResources } from './ties';

/**
 * Compiles a valid problem into a model that holds nothing else, with a plan as its hints. It bounds the makespan by
 * the last tasks only, and from below only: no precedence may be switched off, and a solution's objective may exceed
 * its schedule's until it is optimal.
 */
export function* compileProblem(frame: Frame, plan?: Plan): Steps<CompiledProblem> {
  const { model } = frame;
  const tasks = yield* allVariables(frame);
  yield* postConstraints(frame, tasks);
  const compiled = { model, variables: tasks, makespan: yield* postObjective(frame, tasks, true) };
  if (plan) yield* hintPlan(compiled, plan);
  return compiled;
}

/** Posts all that a problem asks of its tasks' variables, each constraint under a planner's name. */
export function* postConstraints(frame: Frame, variables: readonly TaskVariables[]): Steps<void> {
  const { model, problem } = frame;
  for (const [i, task] of problem.tasks.entries()) {
    postDates(model, task, variables[i]);
    yield;
  }
  yield* postOrders(frame, variables);
  for (const { constraint, name } of yield* frozenConstraints(problem, variables)) {
    model.add(constraint, { name });
    yield;
  }
  yield* postSameResources(frame, variables);
  yield* postCalendars(frame, variables);
  for (const precedence of problem.precedences) {
    postPrecedence(frame, precedence, variables);
    yield;
  }
  // Before the machines, which then share its Booleans.
  yield* postSameOrders(frame, variables);
  yield* postResources(frame, variables);
}

function postDates(model: Model, task: TaskData, { start, end, present, modes }: TaskVariables): void {
  const { name, release, deadline, pinned, pinnedMode } = task;
  const post = (what: string, rule: Constraint): void => {
    model.add(when([present], rule), { name: `${what} of ${name}` });
  };
  if (release !== undefined) post('release', start.ge(release));
  if (deadline !== undefined) post('deadline', end.le(deadline));
  if (pinned !== undefined && !isPinnedByPlan(task)) post('pin', start.eq(pinned));
  if (pinnedMode !== undefined && modes.length > 1) post('pinned mode', modes[pinnedMode].chosen as Constraint);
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

/** Where a solution puts each task. */
export function planOf(variables: readonly TaskVariables[], solution: Solution): Steps<Plan> {
  return mapInSteps(variables, ({ start, end, modes }) => {
    const mode = modes.findIndex(({ chosen }) => !chosen || solution.value(chosen) === 1);
    return mode < 0 ? undefined : { start: solution.value(start), end: solution.value(end), mode };
  });
}

/** A plan in the planner's words. */
export function* tasksOf({ clock, tasks, resources }: ScheduleProblem, plan: Plan): Steps<ScheduledTask[]> {
  const scheduled = yield* mapInSteps(plan, (placement, i) => {
    if (!placement) return undefined;
    const { start, end, mode } = placement;
    const used = tasks[i].modes[mode].uses.map((use) => resources[use.resource].name);
    const dates = clock && { startDate: dateAt(clock, start), endDate: dateAt(clock, end) };
    return { name: tasks[i].name, start, end, mode, resources: used, ...dates };
  });
  return scheduled.filter((task) => task !== undefined);
}
