import type { BoolVar, Expr, IntVar, Operand, Steps } from '@tautline/model';
import type { ScheduleProblem, TaskData } from '../problem/types';
import type { TaskVariables } from './task-variables';

/** A task's use of a resource, in one mode or in all of them. */
export interface Claim {
  readonly task: TaskData;
  readonly start: IntVar;
  readonly end: Expr;
  readonly duration: Operand;
  readonly amount: number;
  readonly present?: BoolVar;
}

/** The claims on each resource. A use that is the same in every mode is one claim, which binds before a mode is chosen. */
export function* claimsByResource(problem: ScheduleProblem, variables: readonly TaskVariables[]): Steps<Claim[][]> {
  const claims = problem.resources.map((): Claim[] => []);
  for (const [t, task] of problem.tasks.entries()) {
    const { start, end, duration, present, modes } = variables[t];
    const common = commonUses(task);
    for (const [m, mode] of task.modes.entries()) {
      for (const { resource, amount } of mode.uses) {
        if (!common.has(resource))
          claims[resource].push({ task, start, end, amount, duration: modes[m].duration, present: modes[m].chosen });
        else if (m === 0) claims[resource].push({ task, start, end, amount, duration, present });
      }
      yield;
    }
  }
  return claims;
}

/** The amounts that every mode takes, by resource. */
function commonUses({ modes }: TaskData): Map<number, number> {
  let common: Map<number, number> | undefined;
  for (const { uses } of modes) {
    const kept = uses.filter(({ resource, amount }) => !common || common.get(resource) === amount);
    common = new Map(kept.map(({ resource, amount }) => [resource, amount]));
  }
  return common ?? new Map();
}
