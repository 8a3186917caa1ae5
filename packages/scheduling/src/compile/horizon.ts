import { MAX_NUMBER } from '../problem/fields';
import { familyOf, greatest, maxWork } from '../problem/modes';
import type { ResourceData, ScheduleProblem, TaskData } from '../problem/types';

/**
 * The problem's horizon, or else a time by which some optimal schedule has ended.
 *
 * After the last release, pin, break, change of capacity and delivery, every instant is like the next. Take a step of
 * time after that which lies under no task, set-up or lag: all that follows it can move one step earlier, and that
 * breaks no constraint and raises no measure. So the steps that remain number at most the sum of those lengths. The
 * same holds with any constraints switched off. It fails for the user's own, which is why they need a stated horizon.
 */
export function horizonOf(problem: ScheduleProblem): number {
  if (problem.horizon !== undefined) return problem.horizon;
  const { resources, tasks, precedences } = problem;
  let horizon = greatest([...resources.flatMap(resourceEvents), ...tasks.flatMap(taskEvents)]);
  for (const task of tasks) {
    const setupAfter = (resource: number): number => longestSetup(resources[resource], familyOf(task));
    horizon += greatest(
      task.modes.map((mode) => maxWork(mode) + greatest(mode.uses.map((use) => setupAfter(use.resource)))),
    );
  }
  // A negative greatest lag is a least lag the other way round.
  for (const { minLag = 0, maxLag = 0 } of precedences) horizon += Math.max(0, minLag, -maxLag);
  if (horizon > MAX_NUMBER) {
    throw new RangeError('The schedule might run past time 10^15. Take a coarser unit, or give it a horizon.');
  }
  return horizon;
}

function resourceEvents(resource: ResourceData): number[] {
  if (resource.kind === 'consumable') return (resource.deliveries ?? []).map((delivery) => delivery.at);
  const periods = resource.kind === 'renewable' ? (resource.periods ?? []) : [];
  return [...periods, ...(resource.breaks ?? [])].map((period) => period.to ?? period.from);
}

function taskEvents({ release = 0, pinned = 0, breaks = [] }: TaskData): number[] {
  return [release, pinned, ...breaks.map((period) => period.to)];
}

function longestSetup(resource: ResourceData, family: string): number {
  const setups = resource.kind === 'machine' ? resource.setups : undefined;
  return setups && Object.hasOwn(setups, family) ? greatest(Object.values(setups[family])) : 0;
}
