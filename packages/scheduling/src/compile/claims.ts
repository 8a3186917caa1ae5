import type { BoolVar, Expr, IntVar, Operand, Steps } from '@tautline/model';
import type { WorkingHours } from '../problem/calendars';
import { calendarsOf } from '../problem/periods';
import type { TaskData } from '../problem/types';
import type { Frame, TaskVariables } from './task-variables';

/** A task's use of a resource, in one mode or in all of them. */
export interface Claim {
  readonly task: TaskData;
  readonly start: IntVar;
  readonly end: Expr;
  readonly duration: Operand;
  readonly amount: number;
  readonly present?: BoolVar;
  /** Set if it hands the resource back outside these hours. */
  readonly heldIn?: WorkingHours;
}

/** The claims on each resource. A use that is the same in every mode is one claim, which binds before a mode is chosen. */
export function* claimsByResource(
  { problem, calendars }: Frame,
  variables: readonly TaskVariables[],
  key: 'uses' | 'produces' = 'uses',
): Steps<Claim[][]> {
  const claims = problem.resources.map((): Claim[] => []);
  for (const [t, task] of problem.tasks.entries()) {
    if (!task.modes.some((mode) => mode[key])) continue;
    const { start, end, duration, present, modes } = variables[t];
    const hours: (WorkingHours | undefined)[] = [];
    for (const mode of task.stretch && task.freesInBreaks ? task.modes : []) {
      const owners = calendarsOf(problem, task, mode);
      hours.push(owners.length > 0 ? yield* calendars.hoursOf(owners) : undefined);
    }
    const common = commonAmounts(task, key);
    const pausesAlike = new Set(hours).size <= 1;
    for (const [m, mode] of task.modes.entries()) {
      for (const { resource, amount } of mode[key] ?? []) {
        const isRenewable = problem.resources[resource].kind === 'renewable';
        const claim = { task, start, end, amount, heldIn: isRenewable ? hours[m] : undefined };
        if (!common.has(resource) || (isRenewable && !pausesAlike))
          claims[resource].push({ ...claim, duration: modes[m].duration, present: modes[m].chosen });
        else if (m === 0) claims[resource].push({ ...claim, duration, present });
      }
      yield;
    }
  }
  return claims;
}

/** The amounts that every mode has, by resource. */
function commonAmounts({ modes }: TaskData, key: 'uses' | 'produces'): Map<number, number> {
  let common: Map<number, number> | undefined;
  for (const mode of modes) {
    const kept = (mode[key] ?? []).filter(({ resource, amount }) => !common || common.get(resource) === amount);
    common = new Map(kept.map(({ resource, amount }) => [resource, amount]));
  }
  return common ?? new Map();
}
