// What a planner passes to `Schedule`.
import type {
  CapacityPeriod,
  Delivery,
  Duration,
  OrderTerms,
  ResourceData,
  ScheduledTask,
  SetupTerms,
  TaskTerms,
  TimeUnit,
  WorkingTerms,
} from './problem/types';

/** A whole number of units from time 0, or a Date or an ISO 8601 string if the schedule has an origin and a unit. */
export type Time = number | Date | string;

/** Options of a `Schedule`. */
export interface ScheduleOptions {
  /** The title of its charts. */
  readonly name?: string;
  /** The instant of time 0. A string such as '2030-01-07T08:00+01:00' also sets the UTC offset of labels. */
  readonly origin?: Date | string;
  /** What times, durations and lags count. It goes with `origin`. */
  readonly unit?: TimeUnit;
  /** The zone whose wall clock shifts, tables and charts follow, such as 'Europe/Berlin'. It needs an `origin`. */
  readonly timeZone?: string;
  /** No task ends after this. Needed for shifts, for periods that recur and for tasks' expressions; otherwise worked out. */
  readonly horizon?: Time;
}

/** A machine, a renewable resource or a consumable one, as a schedule hands it out. */
export interface Resource {
  /** The name that it was given. */
  readonly name: string;
  /** Whether it is a machine, renewable or consumable. */
  readonly kind: ResourceData['kind'];
}

/** A resource and how much of it. A bare resource means one unit. */
export type ResourceUse = Resource | { readonly resource: Resource; readonly amount: number };

/** Options of a machine. */
export interface MachineOptions extends WorkingTerms<Time, string | Date>, SetupTerms {}

/** Options of a renewable resource. */
export interface RenewableOptions extends WorkingTerms<Time, string | Date> {
  /** When its capacity is another. Where periods overlap, the lowest capacity holds. */
  readonly periods?: readonly CapacityPeriod<Time>[];
}

/** Options of a consumable resource. */
export interface ConsumableOptions {
  /** What arrives besides the stock. */
  readonly deliveries?: readonly Delivery<Time>[];
}

/** One way to do a task. */
export interface ModeOptions {
  /** The working time, fixed or as `{ min, max }`. A mode without one takes its task's. */
  readonly duration?: Duration;
  /** The resources needed. Those of a task are needed in every one of its modes. */
  readonly uses?: readonly ResourceUse[];
  /** The consumable resources that it fills when it ends. Those of a task are filled in every one of its modes. */
  readonly produces?: readonly ResourceUse[];
  /** What it adds to the measure 'cost'. A mode without one takes its task's. */
  readonly cost?: number;
}

/** Options of a task. */
export interface TaskOptions extends TaskTerms<Time>, ModeOptions {
  /** Ways to do the task, of which the solver picks one. */
  readonly modes?: readonly ModeOptions[];
}

/** Options of an order. */
export interface OrderOptions extends OrderTerms<Time> {}

/** The plan that a call starts from. */
export interface ReplanOptions {
  /** The `tasks` of an earlier result, matched by name. Tasks may have come and gone since. */
  readonly from?: readonly (Pick<ScheduledTask, 'name' | 'start'> &
    Partial<Pick<ScheduledTask, 'end' | 'mode' | 'resources'>>)[];
  /** Tasks that start before this in `from` keep their start and mode, and no other starts before it. */
  readonly frozenUntil?: Time;
}
