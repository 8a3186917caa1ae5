import type { BoolVar, IntVar, Operand } from '@tautline/model';
import type { ScheduleProblem, TaskData } from '../problem/types';
import type { TaskVariables } from './task-variables';

/** A task's use of a resource, in one mode or in all of them. */
export interface Claim {
  readonly task: TaskData;
  readonly start: IntVar;
  readonly duration: Operand;
  readonly amount: number;
  readonly present?: BoolVar;
}

/** The claims on each resource. A use that is the same in every mode is one claim, which binds before a mode is chosen. */
export function claimsByResource(problem: ScheduleProblem, variables: readonly TaskVariables[]): Claim[][] {
  const claims = problem.resources.map((): Claim[] => []);
  problem.tasks.forEach((task, t) => {
    const { start, duration, present, modes } = variables[t];
    task.modes.forEach((mode, m) => {
      for (const { resource, amount } of mode.uses) {
        const inEveryMode = task.modes.every((other) =>
          other.uses.some((use) => use.resource === resource && use.amount === amount),
        );
        if (!inEveryMode)
          claims[resource].push({ task, start, amount, duration: modes[m].duration, present: modes[m].chosen });
        else if (m === 0) claims[resource].push({ task, start, amount, duration, present });
      }
    });
  });
  return claims;
}
