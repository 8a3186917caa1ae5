import type { CapacityPeriod, ModeData, Period, RenewableData, ScheduleProblem, TaskData } from './types';

/** The time from `from` up to `to`. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

const MAX_REPEATS = 100_000;

/** Every occurrence of a period, cut to the time from 0 to `until`. */
function occurrences(period: Period | CapacityPeriod, until: number): Span[] {
  const { every } = period;
  const to = period.to ?? until;
  const first = every === undefined ? 0 : Math.max(0, Math.floor(-to / every));
  const count = every === undefined ? 1 : Math.ceil((until - period.from) / every);
  if (count - first > MAX_REPEATS) {
    throw new RangeError(
      `A period that recurs every ${every} does so over ${MAX_REPEATS} times before ${until}. Shorten the horizon.`,
    );
  }
  const spans: Span[] = [];
  for (let i = first; i < count; i++) {
    const shift = i * (every ?? 0);
    spans.push({ from: Math.max(0, period.from + shift), to: Math.min(until, to + shift) });
  }
  return spans.filter((span) => span.from < span.to);
}

/** The time before `until` that the periods cover, as sorted spans that do not touch. */
export function coveredSpans(periods: readonly Period[], until: number): Span[] {
  const merged: { from: number; to: number }[] = [];
  for (const span of periods.flatMap((period) => occurrences(period, until)).sort((a, b) => a.from - b.from)) {
    const last = merged.at(-1);
    if (last && span.from <= last.to) last.to = Math.max(last.to, span.to);
    else merged.push({ ...span });
  }
  return merged;
}

/** The time before a horizon that breaks leave free. Many tasks obey the same breaks, so results are shared. */
export class WorkingWindows {
  private readonly known = new Map<string, readonly Span[]>();

  constructor(private readonly horizon: number) {}

  between(breaks: readonly Period[]): readonly Span[] {
    const key = JSON.stringify(breaks);
    const windows = this.known.get(key) ?? this.workOut(breaks);
    this.known.set(key, windows);
    return windows;
  }

  private workOut(breaks: readonly Period[]): Span[] {
    const covered = coveredSpans(breaks, this.horizon);
    return [0, ...covered.map((span) => span.to)]
      .map((from, i) => ({ from, to: covered[i]?.from ?? this.horizon }))
      .filter((span) => span.from < span.to);
  }
}

/** The calendars that a task obeys in a mode, each under the name of its owner. */
export function calendarsOf(
  problem: Pick<ScheduleProblem, 'resources'>,
  task: TaskData,
  mode: ModeData,
): { name: string; breaks: readonly Period[] }[] {
  const resources = mode.uses.map((use) => problem.resources[use.resource]);
  return [task, ...resources.filter((resource) => resource.kind !== 'consumable')]
    .map(({ name, breaks = [] }) => ({ name, breaks }))
    .filter(({ breaks }) => breaks.length > 0);
}

/** A resource's capacity from 0 to `until`, in steps. Where periods overlap, the lowest holds. */
export function capacitySteps(resource: RenewableData, until: number): (Span & { capacity: number })[] {
  const events = (resource.periods ?? [])
    .flatMap((period) =>
      occurrences(period, until).flatMap(({ from, to }) => [
        { time: from, capacity: period.capacity, change: 1 },
        { time: to, capacity: period.capacity, change: -1 },
      ]),
    )
    .sort((a, b) => a.time - b.time);
  const inForce = new Map<number, number>();
  const steps: { from: number; to: number; capacity: number }[] = [];
  const extendTo = (to: number): void => {
    const last = steps.at(-1);
    const from = last?.to ?? 0;
    if (to === from) return;
    const capacity = inForce.size > 0 ? Math.min(...inForce.keys()) : resource.capacity;
    if (last?.capacity === capacity) last.to = to;
    else steps.push({ from, to, capacity });
  };
  for (const { time, capacity, change } of events) {
    extendTo(time);
    const count = (inForce.get(capacity) ?? 0) + change;
    if (count === 0) inForce.delete(capacity);
    else inForce.set(capacity, count);
  }
  extendTo(until);
  return steps;
}
