import type { MachineData, ModeData, PrecedenceOptions, TaskData } from './types';

/** The least working time of a mode. */
export function minWork({ duration }: ModeData): number {
  return typeof duration === 'number' ? duration : duration.min;
}

/** The greatest working time of a mode. */
export function maxWork({ duration }: ModeData): number {
  return typeof duration === 'number' ? duration : duration.max;
}

/** The least working time of a task in any mode. */
export function shortestWork(task: TaskData): number {
  return least(task.modes.map(minWork));
}

/** A task's key into set-up times. */
export function familyOf(task: TaskData): string {
  return task.family ?? task.name;
}

/** The gap that a machine needs between two families. Own keys only: a family may be called "constructor". */
export function setupTime({ setups }: MachineData, from: string, to: string): number {
  return setups && Object.hasOwn(setups, from) && Object.hasOwn(setups[from], to) ? setups[from][to] : 0;
}

/** The points of its first and of its second task that a precedence links. */
export function pointsOf({ type = 'endToStart' }: PrecedenceOptions): ['start' | 'end', 'start' | 'end'] {
  return [type.startsWith('end') ? 'end' : 'start', type.endsWith('End') ? 'end' : 'start'];
}

/** `Math.min` for lists too long to spread. */
export function least(values: readonly number[]): number {
  return values.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
}

/** The greatest of the values and 0, for lists too long to spread. */
export function greatest(values: readonly number[]): number {
  return values.reduce((a, b) => Math.max(a, b), 0);
}
