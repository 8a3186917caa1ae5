// The checker's own reading of periods. It writes them out only where tasks lie, so it needs no horizon.
import type { CapacityPeriod, Period, ResourceData, TaskData } from './problem/types';

export interface Interval {
  readonly start: number;
  readonly end: number;
}

/** Work that may pause wherever it yields. */
type Pausing<Result> = Generator<undefined, Result, void>;

/** Above what a schedule may have to be solved. */
const MOST_OCCURRENCES = 5_000_000;

/** The time that some intervals cover, as ascending intervals that do not touch. */
export function union(intervals: readonly Interval[]): Interval[] {
  const joined: { start: number; end: number }[] = [];
  for (const { start, end } of [...intervals].sort((a, b) => a.start - b.start)) {
    const previous = joined.at(-1);
    if (previous && start <= previous.end) previous.end = Math.max(previous.end, end);
    else if (start < end) joined.push({ start, end });
  }
  return joined;
}

/** How many items of a list come before the first that passes a test which all later ones pass too. */
export function countBefore<Item>(items: readonly Item[], passes: (item: Item) => boolean): number {
  let count = 0;
  for (let stride = 2 ** (31 - Math.clz32(items.length)); stride >= 1; stride /= 2) {
    if (count + stride <= items.length && !passes(items[count + stride - 1])) count += stride;
  }
  return count;
}

/** Each period that does not recur, and of the others each occurrence that meets one of some ascending intervals. */
export function* occurrencesIn<P extends Period | CapacityPeriod>(
  periods: readonly P[],
  busy: readonly Interval[],
): Pausing<(Interval & { readonly period: P })[]> {
  const found: (Interval & { readonly period: P })[] = [];
  for (const period of periods) {
    const { from, to = Infinity, every } = period;
    if (from === to) continue;
    if (every === undefined) {
      found.push({ start: from, end: to, period });
      continue;
    }
    let next = from;
    for (const { start, end } of busy) {
      if (next < start) next = start - ((start - from) % every);
      for (; next < end; next += every) {
        const count = found.push({ start: next, end: next + (to - from), period });
        if (count > MOST_OCCURRENCES)
          throw new RangeError(`Periods occur over ${MOST_OCCURRENCES} times during tasks.`);
        if (count % 1024 === 0) yield;
      }
    }
    yield;
  }
  return found;
}

/** The breaks of some tasks, complete only where those tasks lie. */
export class Pauses {
  private readonly totals = [0];

  constructor(private readonly intervals: readonly Interval[]) {
    for (const [i, { start, end }] of intervals.entries()) this.totals.push(this.totals[i] + (end - start));
  }

  /** How much of them lies before `time`. */
  before(time: number): number {
    const over = countBefore(this.intervals, ({ end }) => end > time);
    return this.totals[over] + Math.max(0, time - (this.intervals[over]?.start ?? time));
  }

  /** The parts of an interval that lie outside them. */
  cut<Whole extends Interval>(whole: Whole): Whole[] {
    const within = meeting(this.intervals, whole);
    return [whole.start, ...within.map(({ end }) => end)]
      .map((start, i) => ({ ...whole, start, end: within[i]?.start ?? whole.end }))
      .filter(({ start, end }) => start < end);
  }
}

type Placed = Interval & { readonly task: TaskData; readonly mode: number };

/** The pauses of each task that obeys any breaks. Tasks that obey the same share them. */
export function* pausesOf(
  resources: readonly ResourceData[],
  placed: readonly Placed[],
): Pausing<Map<TaskData, Pauses>> {
  const lists = resources.map((resource) => (resource.kind !== 'consumable' && resource.breaks) || []);
  const users = resources.map((): Interval[] => []);
  const groups = new Map<string, { readonly used: number[]; readonly members: Placed[] }>();
  for (const each of placed) {
    const { modes, breaks = [] } = each.task;
    const used = modes[each.mode].uses.map((use) => use.resource).filter((resource) => lists[resource].length > 0);
    for (const resource of used) users[resource].push(each);
    if (used.length + breaks.length > 0) {
      const key = JSON.stringify([used, breaks]);
      const group = groups.get(key) ?? { used, members: [] };
      group.members.push(each);
      groups.set(key, group);
    }
    yield;
  }
  const closed: Interval[][] = [];
  for (const [i, breaks] of lists.entries()) {
    const busy = union(users[i]);
    // Shifts come written out to the horizon, and a copy for each resource would fill the memory.
    const [first, last] = [busy[0]?.start ?? Infinity, busy.at(-1)?.end ?? -Infinity];
    const near = breaks.filter(({ from, to, every }) => from < last && (every !== undefined || to > first));
    closed.push(union(yield* occurrencesIn(near, busy)));
    yield;
  }
  const result = new Map<TaskData, Pauses>();
  for (const { used, members } of groups.values()) {
    const busy = union(members);
    const all: Interval[][] = [yield* occurrencesIn(members[0].task.breaks ?? [], busy)];
    for (const interval of busy) {
      for (const resource of used) all.push(meeting(closed[resource], interval));
      yield;
    }
    const pauses = new Pauses(union(all.flat()));
    for (const { task } of members) result.set(task, pauses);
    yield;
  }
  return result;
}

/** Those of some ascending intervals that meet another. */
function meeting(intervals: readonly Interval[], other: Interval): Interval[] {
  const first = countBefore(intervals, ({ end }) => end > other.start);
  const last = countBefore(intervals, ({ start }) => start >= other.end);
  return intervals.slice(first, last);
}
