import { type Expr, type IntVar, type Steps, sum } from '@tautline/model';
import { objectiveTerms } from '../problem/measures';
import { shortestWork } from '../problem/modes';
import { sinceOf } from '../problem/periods';
import { followedTasks, measureExpression } from './measures';
import { type Frame, STRUCTURAL, type TaskVariables, when } from './task-variables';

/** The makespan as a variable that ends come before: the form in which search and cycle detection can see it. */
function* makespanVariable(frame: Frame, variables: readonly TaskVariables[], lean: boolean): Steps<IntVar> {
  const { model, problem, horizon, orders } = frame;
  const makespan = model.int(0, horizon, 'makespan');
  const followed = yield* followedTasks(problem, (_, to) => lean && !orders.isOptional(to));
  for (const [i, { end, present }] of variables.entries()) {
    // The horizon has a named constraint of its own where a task cannot fit, and must get the blame.
    const fits = sinceOf(problem.tasks[i]) + shortestWork(problem.tasks[i]) <= horizon;
    if (fits && !followed.has(i)) model.add(when([present], end.le(makespan)), STRUCTURAL);
    yield;
  }
  if (!lean) model.add(makespan.le(yield* measureExpression('makespan', frame, variables)), STRUCTURAL);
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
    } else values.push(yield* measureExpression(measure, frame, variables, lean));
  }
  const factors = terms.map(([, factor]) => factor);
  frame.model.minimize(values.length === 1 && factors[0] === 1 ? values[0] : sum(values, factors));
  return makespan;
}
