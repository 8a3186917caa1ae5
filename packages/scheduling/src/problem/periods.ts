import { atOnce, type Steps } from '@tautline/model';
import { MAX_NUMBER } from './fields';
import { Heap } from './heap';
import { breaksWithShifts, followsWallClock } from './shifts';
import type { CapacityPeriod, ModeData, Period, RenewableData, ResourceData, ScheduleProblem, TaskData } from './types';

/** The time from `from` up to `to`. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** A span in which a resource has one capacity. */
export interface CapacityStep {
  from: number;
  to: number;
  capacity: number;
}

/** The breaks of a task or of a resource, under its name. */
export interface OwnBreaks {
  readonly name: string;
  readonly breaks: readonly Period[];
  /** The time from which they matter. */
  readonly since: number;
}

type Setting = Pick<ScheduleProblem, 'resources' | 'clock' | 'horizon'>;

/** How often a schedule's periods may occur in all. */
export const MAX_OCCURRENCES = 2_000_000;
const MAX_REPEATS = 100_000;
const OCCURRENCES_A_STEP = 256;

/** The first occurrence of a period that may reach time 0, and how many there are from it on before `until`. */
function repeatsOf({ from, to = 0, every }: Period | CapacityPeriod, until: number): { first: number; count: number } {
  if (every === undefined) return { first: from, count: 1 };
  const past = Math.max(0, Math.floor(-to / every));
  const count = Math.max(0, Math.ceil((until - from) / every) - past);
  if (count > MAX_REPEATS) {
    throw new RangeError(
      `A period that recurs every ${every} does so over ${MAX_REPEATS} times before ${until}. Shorten the horizon.`,
    );
  }
  return { first: from + past * every, count };
}

/** How often the periods occur before `until`. */
export function countOccurrences(periods: readonly (Period | CapacityPeriod)[], until: number): number {
  return periods.reduce((total, period) => total + repeatsOf(period, until).count, 0);
}

/** Throws if so many occurrences are past the limit. */
export function limitOccurrences(count: number, until: number): void {
  if (count <= MAX_OCCURRENCES) return;
  throw new RangeError(
    `Breaks and changes of capacity occur over ${MAX_OCCURRENCES} times in all before ${until}. Shorten the horizon.`,
  );
}

/** Visits the occurrences of the periods in the order of their beginnings, cut to the time from 0 to `until`. */
function* visitOccurrences<P extends Period | CapacityPeriod>(
  periods: readonly P[],
  until: number,
  visit: (from: number, to: number, period: P) => void,
): Steps<void> {
  limitOccurrences(countOccurrences(periods, until), until);
  const coming = new Heap<{ key: number; readonly period: P }>();
  let work = 0;
  for (const period of periods) {
    coming.push({ key: repeatsOf(period, until).first, period });
    if (++work % OCCURRENCES_A_STEP === 0) yield;
  }
  for (let next = coming.top; next && next.key < until; next = coming.top) {
    const { key, period } = next;
    const from = Math.max(0, key);
    const to = period.to === undefined ? until : Math.min(until, key + (period.to - period.from));
    if (from < to) visit(from, to, period);
    if (period.every === undefined) coming.pop();
    else {
      next.key += period.every;
      coming.replaceTop(next);
    }
    if (++work % OCCURRENCES_A_STEP === 0) yield;
  }
}

/** The time from 0 to `until` that no period covers, as ascending pairs of beginning and end. */
export function* windowsBetween(periods: readonly Period[], until: number): Steps<[number, number][]> {
  const windows: [number, number][] = [];
  let free = 0;
  yield* visitOccurrences(periods, until, (from, to) => {
    if (from > free) windows.push([free, from]);
    free = Math.max(free, to);
  });
  if (free < until) windows.push([free, until]);
  return windows;
}

/** The time from `since` to `until` that the windows leave out. */
export function* gapsBetween(
  windows: readonly (readonly number[])[],
  until: number,
  since = 0,
): Steps<[number, number][]> {
  const gaps: [number, number][] = [];
  for (let i = 0; i <= windows.length; i++) {
    const from = i === 0 ? since : windows[i - 1][1];
    const to = i === windows.length ? until : windows[i][0];
    if (from < to) gaps.push([from, to]);
    if (i % OCCURRENCES_A_STEP === 0) yield;
  }
  return gaps;
}

/** The time before `until` that the periods cover, as sorted spans that do not touch. */
export function coveredSpans(periods: readonly Period[], until: number): Span[] {
  return atOnce(gapsBetween(atOnce(windowsBetween(periods, until)), until)).map(([from, to]) => ({ from, to }));
}

/** The same period, so much later. */
export function shifted<P extends { readonly from: number; readonly to?: number }>(period: P, by: number): P {
  return { ...period, from: period.from + by, to: period.to === undefined ? undefined : period.to + by };
}

/** The earliest time at which a task can start: 0, unless it is under way by then. */
export function sinceOf({ pinned = 0 }: TaskData): number {
  return Math.min(0, pinned);
}

/** The earliest time at which any of the tasks can start. */
export function earliestOf(tasks: readonly TaskData[]): number {
  return tasks.reduce((earliest, task) => Math.min(earliest, sinceOf(task)), 0);
}

/** A valid problem has resources of its own, which never change. */
const written = new WeakMap<ResourceData, Map<number, readonly Period[]>>();

/** The breaks of a resource, with its shifts and holidays. */
export function calendarOfResource(problem: Setting, resource: ResourceData, since: number): OwnBreaks {
  const { name } = resource;
  if (resource.kind === 'consumable') return { name, breaks: [], since };
  if (!followsWallClock(resource)) return { name, breaks: resource.breaks ?? [], since };
  const known = written.get(resource) ?? new Map<number, readonly Period[]>();
  const breaks = known.get(since) ?? breaksWithShifts(resource, problem, since);
  written.set(resource, known.set(since, breaks));
  return { name, breaks, since };
}

/** The calendars that a task obeys in a mode. */
export function calendarsOf(problem: Setting, task: TaskData, mode: ModeData): OwnBreaks[] {
  // Rounded, or each of the many tasks that began before the origin would have calendars of its own.
  let since = sinceOf(task) < 0 ? -1 : 0;
  while (since > sinceOf(task)) since = Math.max(2 * since, -MAX_NUMBER);
  const others = mode.uses.map((use) => calendarOfResource(problem, problem.resources[use.resource], since));
  return [{ name: task.name, breaks: task.breaks ?? [], since }, ...others].filter(({ breaks }) => breaks.length > 0);
}

/** A resource's capacity from 0 to `until`. Where periods overlap, the lowest holds. */
export function* capacityProfile(resource: RenewableData, until: number): Steps<CapacityStep[]> {
  const steps: CapacityStep[] = [];
  // By capacity. One that has ended stays until it comes to the top.
  const begun = new Heap<{ readonly key: number; readonly to: number }>();
  let now = 0;
  const advanceTo = (time: number): void => {
    while (now < time) {
      while (begun.top && begun.top.to <= now) begun.pop();
      const capacity = begun.top?.key ?? resource.capacity;
      const to = Math.min(time, begun.top?.to ?? time);
      const last = steps.at(-1);
      if (last?.capacity === capacity) last.to = to;
      else steps.push({ from: now, to, capacity });
      now = to;
    }
  };
  yield* visitOccurrences(resource.periods ?? [], until, (from, to, { capacity }) => {
    advanceTo(from);
    const { top } = begun;
    if (!top || capacity < top.key || to > top.to) begun.push({ key: capacity, to });
  });
  advanceTo(until);
  return steps;
}

/** `capacityProfile`, at once. */
export function capacitySteps(resource: RenewableData, until: number): CapacityStep[] {
  return atOnce(capacityProfile(resource, until));
}
