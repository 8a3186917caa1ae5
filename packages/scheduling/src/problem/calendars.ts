import { type Calendar, calendarOf, type Steps, type TimeSpan } from '@tautline/model';
import {
  type CapacityStep,
  capacityProfile,
  countOccurrences,
  gapsBetween,
  limitOccurrences,
  type OwnBreaks,
  shifted,
  windowsBetween,
} from './periods';
import type { Period, RenewableData } from './types';

/** The time before the horizon that some breaks leave free. */
export interface WorkingHours {
  readonly windows: readonly TimeSpan[];
  /** Runs in the windows only. */
  readonly clock: Calendar;
  /** The length of the longest window. */
  readonly longest: number;
  /** The time from which the windows are known. */
  readonly since: number;
}

/** A step of capacity becomes a task of the model, which costs far more than a break. */
const MAX_CAPACITY_STEPS = 250_000;

/** A problem's periods, written out up to a horizon. Many tasks obey the same breaks, and share the result. */
export class Calendars {
  private readonly idByList = new Map<readonly Period[], number>();
  private readonly idByText = new Map<string, number>();
  private readonly hours = new Map<string, WorkingHours>();
  private readonly breaks = new Map<WorkingHours, readonly TimeSpan[]>();
  private readonly capacities = new Map<RenewableData, readonly CapacityStep[]>();
  private occurrences = 0;
  private capacitySteps = 0;

  constructor(private readonly horizon: number) {}

  /** The time that is free of the breaks of all these owners. */
  *hoursOf(owners: readonly OwnBreaks[]): Steps<WorkingHours> {
    const lists = new Map(owners.map(({ breaks }) => [this.idOf(breaks), breaks]));
    const since = owners[0]?.since ?? 0;
    const key = `${[...lists.keys()].sort().join()} ${since}`;
    let hours = this.hours.get(key);
    if (!hours) {
      const periods = [...lists.values()].flat().map((period) => (since < 0 ? shifted(period, -since) : period));
      this.spend(countOccurrences(periods, this.horizon - since));
      const windows = yield* windowsBetween(periods, this.horizon - since);
      let longest = 0;
      for (let i = 0; i < windows.length; i++) {
        longest = Math.max(longest, windows[i][1] - windows[i][0]);
        windows[i][0] += since;
        windows[i][1] += since;
        if (i % 1024 === 0) yield;
      }
      hours = { windows, clock: calendarOf(windows), longest, since };
      this.hours.set(key, hours);
    }
    return hours;
  }

  /** The time between the windows. */
  *breaksOf(hours: WorkingHours): Steps<readonly TimeSpan[]> {
    let breaks = this.breaks.get(hours);
    if (!breaks) {
      this.spend(hours.windows.length);
      breaks = yield* gapsBetween(hours.windows, this.horizon, hours.since);
      this.breaks.set(hours, breaks);
    }
    return breaks;
  }

  /** `since` must be the same in each call for a resource. */
  *capacityOf(resource: RenewableData, since = 0): Steps<readonly Readonly<CapacityStep>[]> {
    let steps = this.capacities.get(resource);
    if (!steps) {
      const periods = (resource.periods ?? []).map((period) => shifted(period, -since));
      this.spend(countOccurrences(periods, this.horizon - since));
      steps = yield* capacityProfile({ ...resource, periods }, this.horizon - since);
      if (since < 0) steps = steps.map((step) => shifted(step, since));
      if (this.capacitySteps + steps.length - 1 > MAX_CAPACITY_STEPS) {
        throw new RangeError(
          `Capacities change over ${MAX_CAPACITY_STEPS} times in all before ${this.horizon}. Shorten the horizon.`,
        );
      }
      this.capacitySteps += steps.length - 1;
      this.capacities.set(resource, steps);
    }
    return steps;
  }

  private spend(occurrences: number): void {
    limitOccurrences(this.occurrences + occurrences, this.horizon);
    this.occurrences += occurrences;
  }

  /** Equal lists get the same number. */
  private idOf(breaks: readonly Period[]): number {
    let id = this.idByList.get(breaks);
    if (id === undefined) {
      const text = JSON.stringify(breaks);
      id = this.idByText.get(text) ?? this.idByText.size;
      this.idByText.set(text, id);
      this.idByList.set(breaks, id);
    }
    return id;
  }
}
