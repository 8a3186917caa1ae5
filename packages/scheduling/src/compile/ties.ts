// What ties tasks together other than by time.
import { type BoolVar, type Constraint, or, type Steps } from '@tautline/model';
import { matchingModes } from '../problem/same-resource';
import { type Frame, STRUCTURAL, type TaskVariables, when } from './task-variables';

/** Posts each order's dates, and that its tasks are all present or all absent. */
export function* postOrders({ model, problem }: Frame, variables: readonly TaskVariables[]): Steps<void> {
  for (const { name, tasks, optional, release, deadline } of problem.orders ?? []) {
    const first = variables[tasks[0]].present as BoolVar;
    for (const { start, end, present } of tasks.map((task) => variables[task])) {
      // Only a task whose variables were made before its order has a presence of its own.
      if (present && (!optional || present !== first)) model.add(optional ? present.iff(first) : present, STRUCTURAL);
      if (release !== undefined) model.add(when([present], start.ge(release)), { name: `release of order ${name}` });
      if (deadline !== undefined) model.add(when([present], end.le(deadline)), { name: `deadline of order ${name}` });
      yield;
    }
  }
}

/** A mode of either task needs a matching mode of the other, if that is present. */
export function* postSameResources({ model, problem }: Frame, variables: readonly TaskVariables[]): Steps<void> {
  for (const pair of problem.sameResource ?? []) {
    const matches = matchingModes(problem, pair);
    const options = { name: `same resource for ${pair.map((task) => problem.tasks[task].name).join(' and ')}` };
    for (const side of [0, 1]) {
      const [own, other] = [variables[pair[side]], variables[pair[1 - side]]];
      for (const [m, { chosen }] of own.modes.entries()) {
        const allowed = other.modes.filter((_, k) => (side === 0 ? matches[m][k] : matches[k][m]));
        if (allowed.length < other.modes.length) {
          model.add(when([chosen, other.present], or(allowed.map((mode) => mode.chosen as Constraint))), options);
        }
        yield;
      }
    }
  }
}
