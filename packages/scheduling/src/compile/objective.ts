import { and, type Expr, type IntVar, max, type Operand, type Steps, sum } from '@tautline/model';
import { mapInSteps } from '../pacer';
import { objectiveTerms } from '../problem/measures';
import { shortestWork } from '../problem/modes';
import type { Measure, ScheduleProblem, TaskData } from '../problem/types';
import { type Frame, STRUCTURAL, type TaskVariables, when } from './task-variables';

/** The exact value of a measure. */
export function* measureExpression(
  measure: Measure,
  tasks: readonly TaskData[],
  variables: readonly TaskVariables[],
): Steps<Expr> {
  const shares = yield* mapInSteps(tasks, (task, i) => shareOf(measure, task, variables[i]));
  if (measure === 'makespan') return max([0, ...shares]);
  const terms = shares
    .map((share, i) => ({ weight: tasks[i].weight ?? 1, share }))
    .filter(({ weight, share }) => weight > 0 && share !== 0);
  return sum(
    terms.map((term) => term.share),
    terms.map((term) => term.weight),
  );
}

function shareOf(measure: Measure, { due, release = 0 }: TaskData, { end, present }: TaskVariables): Operand {
  const ifPresent = (value: Expr): Expr => present?.times(value) ?? value;
  if (measure === 'makespan') return ifPresent(end);
  if (measure === 'absentTasks') return present?.not() ?? 0;
  if (measure === 'flowTime') return ifPresent(end.minus(release));
  if (due === undefined) return 0;
  if (measure === 'tardiness') return ifPresent(max([0, end.minus(due)]));
  return present ? and([present, end.gt(due)]) : end.gt(due);
}

/** Which tasks are sure to end by the time another does. Of tasks that might end together, the last one is not. */
function* followedTasks({ tasks, precedences }: ScheduleProblem): Steps<Set<number>> {
  const followed = new Set<number>();
  for (const { from, to, type = 'endToStart', minLag = 0 } of precedences) {
    if (tasks[to].optional || !type.startsWith('end')) continue;
    const lead = minLag + (type === 'endToStart' ? shortestWork(tasks[to]) : 0);
    if (minLag >= 0 && (lead > 0 || to > from)) followed.add(from);
    yield;
  }
  return followed;
}

/** The makespan as a variable that ends come before: the form in which search and cycle detection can see it. */
function* makespanVariable(
  { model, problem, horizon }: Frame,
  variables: readonly TaskVariables[],
  lean: boolean,
): Steps<IntVar> {
  const makespan = model.int(0, horizon, 'makespan');
  const followed = lean ? yield* followedTasks(problem) : new Set<number>();
  for (const [i, { end, present }] of variables.entries()) {
    // The horizon has a named constraint of its own where a task cannot fit, and must get the blame.
    const fits = shortestWork(problem.tasks[i]) <= horizon;
    if (fits && !followed.has(i)) model.add(when([present], end.le(makespan)), STRUCTURAL);
    yield;
  }
  if (!lean) model.add(makespan.le(yield* measureExpression('makespan', problem.tasks, variables)), STRUCTURAL);
  return makespan;
}

/** Sets the model's objective, unless the problem has none. Returns the makespan's variable, if it made one. */
export function* postObjective(
  frame: Frame,
  variables: readonly TaskVariables[],
  lean: boolean,
): Steps<IntVar | undefined> {
  const terms = objectiveTerms(frame.problem);
  if (terms.length === 0) return undefined;
  let makespan: IntVar | undefined;
  const values: Expr[] = [];
  for (const [measure] of terms) {
    if (measure === 'makespan') {
      makespan = yield* makespanVariable(frame, variables, lean);
      values.push(makespan);
    } else values.push(yield* measureExpression(measure, frame.problem.tasks, variables));
  }
  const factors = terms.map(([, factor]) => factor);
  frame.model.minimize(values.length === 1 && factors[0] === 1 ? values[0] : sum(values, factors));
  return makespan;
}
