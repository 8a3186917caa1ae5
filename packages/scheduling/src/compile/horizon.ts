// A time by which some optimal schedule has ended.
//
// After the last release, pin, delivery, date that draws a task to it and first occurrence of a period, time repeats itself in cycles: the least
// common multiple of the periods' intervals, which is 1 where none recurs. Take a whole cycle after that which lies
// under no task, set-up or lag: all that follows it can move a cycle earlier, and that breaks no constraint and raises
// no measure. So what remains is at most those lengths, and less than a cycle before each task. The same holds with any
// constraints switched off. It fails for the user's own, which is why they need a stated horizon.
import { gcd } from '@tautline/core';
import type { Steps } from '@tautline/model';
import { MAX_NUMBER } from '../problem/fields';
import { familyOf, greatest, maxWork } from '../problem/modes';
import { calendarOfResource, calendarsOf, type OwnBreaks } from '../problem/periods';
import type { CapacityPeriod, ModeData, Period, ResourceData, ScheduleProblem, TaskData } from '../problem/types';

/**
 * The horizon for a model that holds the problem alone, with room for a task to start at `latestStart`. A stated one
 * is cut only where periods recur, since they are written out up to it.
 */
export function* horizonOf(problem: ScheduleProblem, latestStart = 0): Steps<number> {
  const { horizon: stated = Infinity, resources, tasks, precedences } = problem;
  // Summer time keeps shifts from repeating in cycles.
  if (resources.some((resource) => 'shifts' in resource)) return stated;
  let settled = Math.max(latestStart, lastWishOf(problem));
  let cycle: number | undefined;
  for (const owner of [...resources, ...tasks]) {
    for (const { from, to = from, every } of periodsOf(problem, owner)) {
      settled = Math.max(settled, to);
      if (every !== undefined) cycle = cycle === undefined ? every : cycle * (every / gcd(cycle, every));
      if (cycle !== undefined && cycle > stated) return stated;
    }
    settled = Math.max(settled, lastDateOf(owner));
    yield;
  }
  if (cycle === undefined && stated < Infinity) return stated;

  const lengths = new Lengths(problem, cycle ?? 1);
  let horizon = settled + tasks.length * ((cycle ?? 1) - 1);
  for (const task of tasks) {
    horizon += greatest(task.modes.map((mode) => lengths.of(task, mode)));
    yield;
  }
  for (const resource of resources) {
    if ('initialFamily' in resource) horizon += lengths.setupAfter(resource, resource.initialFamily as string);
  }
  // A negative greatest lag is a least lag the other way round.
  for (const { minLag = 0, maxLag = 0 } of precedences) horizon += Math.max(0, minLag, -maxLag);
  if (Math.min(horizon, stated) > MAX_NUMBER) {
    throw new RangeError('The schedule might run past time 10^15. Take a coarser unit, or give it a horizon.');
  }
  return Math.min(horizon, stated);
}

function periodsOf(problem: ScheduleProblem, owner: ResourceData | TaskData): (Period | CapacityPeriod)[] {
  if ('modes' in owner) return [...(owner.breaks ?? [])];
  return [...calendarOfResource(problem, owner, 0).breaks, ...(('periods' in owner && owner.periods) || [])];
}

/** The last time that an order, a previous plan or the wish not to be early may draw a task to. */
function lastWishOf({ tasks, orders = [], previous, objective }: ScheduleProblem): number {
  return greatest([
    ...orders.map(({ release = 0 }) => release),
    ...(objective?.earliness ? [...tasks, ...orders].map(({ due = 0 }) => due) : []),
    ...(previous?.tasks.map(({ start }) => start) ?? []),
    previous?.frozenUntil ?? 0,
  ]);
}

function lastDateOf(owner: ResourceData | TaskData): number {
  if ('modes' in owner) return Math.max(owner.release ?? 0, owner.pinned ?? 0);
  return owner.kind === 'consumable' ? greatest((owner.deliveries ?? []).map((delivery) => delivery.at)) : 0;
}

/** The most that a task and the set-up after it can take, once time repeats itself. */
class Lengths {
  private readonly pauses = new Map<readonly Period[], number>();
  private readonly setups = new Map<object, number>();

  constructor(
    private readonly problem: ScheduleProblem,
    private readonly cycle: number,
  ) {}

  of(task: TaskData, mode: ModeData): number {
    const { problem } = this;
    const length = this.stretched(maxWork(mode), task.stretch ? calendarsOf(problem, task, mode) : []);
    return length + greatest(mode.uses.map((use) => this.setupAfter(problem.resources[use.resource], familyOf(task))));
  }

  setupAfter(resource: ResourceData, family: string): number {
    if (resource.kind !== 'machine' || !resource.setups || !Object.hasOwn(resource.setups, family)) return 0;
    const row = resource.setups[family];
    const longest = this.setups.get(row) ?? greatest(Object.values(row));
    this.setups.set(row, longest);
    return this.stretched(longest, resource.setupsInWorkingTime ? [calendarOfResource(this.problem, resource, 0)] : []);
  }

  private stretched(work: number, calendars: readonly OwnBreaks[]): number {
    const { cycle } = this;
    const paused = calendars.reduce((total, { breaks }) => total + this.pausedInCycle(breaks), 0);
    return paused === 0 ? work : Math.ceil(work / Math.max(1, cycle - paused)) * cycle;
  }

  /** Time in which breaks overlap counts twice. */
  private pausedInCycle(breaks: readonly Period[]): number {
    const paused =
      this.pauses.get(breaks) ??
      breaks.reduce((total, { from, to, every }) => total + (every ? (to - from) * (this.cycle / every) : 0), 0);
    this.pauses.set(breaks, paused);
    return paused;
  }
}
