// A scheduling problem and its answer as plain data. Times are integers from 0, and spans leave out their end.

/** The length of one step of time. A day is always 24 hours. */
export type TimeUnit = 'millisecond' | 'second' | 'minute' | 'hour' | 'day' | 'week';

/** Ties times to dates: time `t` is `t` units after `origin`, an ISO 8601 instant. */
export interface Clock {
  /** The instant of time 0, in ISO 8601. */
  readonly origin: string;
  /** The length of one step of time. */
  readonly unit: TimeUnit;
}

/** The time from `from` up to `to`. With `every`, it comes round again at that interval for good. */
export interface Period<Time = number> {
  /** Its first instant. */
  readonly from: Time;
  /** The first instant after it. */
  readonly to: Time;
  /** Repeats the period at this interval. */
  readonly every?: number;
}

/** A period in which a renewable resource has another capacity. Without `to` it never ends. */
export interface CapacityPeriod<Time = number> {
  /** When the capacity takes effect. */
  readonly from: Time;
  /** When it ends; never unless given. */
  readonly to?: Time;
  /** Repeats the period at this interval. */
  readonly every?: number;
  /** The capacity meanwhile. */
  readonly capacity: number;
}

/** More of a consumable resource, for tasks that start at `at` or later. */
export interface Delivery<Time = number> {
  /** When it arrives. */
  readonly at: Time;
  /** How much the stock gains. */
  readonly amount: number;
}

/** `setups[a][b]` is the least gap when a task of family `b` directly follows one of family `a`. The default is 0. */
export type SetupTimes = Readonly<Record<string, Readonly<Record<string, number>>>>;

/** A resource that handles one task at a time. */
export interface MachineData {
  readonly kind: 'machine';
  readonly name: string;
  readonly breaks?: readonly Period[];
  readonly setups?: SetupTimes;
}

/** A resource that tasks share up to its capacity and hand back when they end. */
export interface RenewableData {
  readonly kind: 'renewable';
  readonly name: string;
  readonly capacity: number;
  readonly periods?: readonly CapacityPeriod[];
  readonly breaks?: readonly Period[];
}

/** A resource that tasks use up when they start. */
export interface ConsumableData {
  readonly kind: 'consumable';
  readonly name: string;
  readonly stock: number;
  readonly deliveries?: readonly Delivery[];
}

/** A machine, a renewable resource or a consumable one. */
export type ResourceData = MachineData | RenewableData | ConsumableData;

/** A fixed working time, or a range from which the solver chooses. */
export type Duration = number | { readonly min: number; readonly max: number };

/** One way to do a task. `resource` is an index into the problem's resources. */
export interface ModeData {
  /** How long the work takes. */
  readonly duration: Duration;
  /** Each resource that it needs, by index, with the amount. */
  readonly uses: readonly { readonly resource: number; readonly amount: number }[];
}

/** What can be said of a task whichever way it is done. */
export interface TaskTerms<Time = number> {
  /** The solver may leave the task out. Nothing that the schedule states about it holds then. */
  readonly optional?: boolean;
  /** The earliest start. */
  readonly release?: Time;
  /** The task counts as late if it ends after this. */
  readonly due?: Time;
  /** The latest end. */
  readonly deadline?: Time;
  /** The exact start. */
  readonly pinned?: Time;
  /** What the task counts for in every measure but the makespan. The default is 1. */
  readonly weight?: number;
  /** The key into set-up times. The default is the task's name. */
  readonly family?: string;
  /** Tasks of one job share a place in `sameOrder`, and a colour in charts. */
  readonly job?: string;
  /** Breaks of the task's own, besides those of its resources. */
  readonly breaks?: readonly Period<Time>[];
  /** The task pauses during breaks, keeping its resources. By default it must fit between them. */
  readonly stretch?: boolean;
}

/** A task, done in exactly one of its modes. */
export interface TaskData extends TaskTerms {
  /** The task's name. */
  readonly name: string;
  /** The ways to do it, of which one is chosen. */
  readonly modes: readonly ModeData[];
}

/** How two tasks are linked: the second task's point comes between `minLag` and `maxLag` after the first one's. */
export interface PrecedenceOptions {
  /** The default is 'endToStart'. */
  readonly type?: 'endToStart' | 'startToStart' | 'endToEnd' | 'startToEnd';
  /** The default is 0. A negative lag lets the tasks overlap. */
  readonly minLag?: number;
  /** The default is no limit. */
  readonly maxLag?: number;
}

/** A link between two tasks, given by their indices. It holds when both are present. */
export interface PrecedenceData extends PrecedenceOptions {
  /** The index of the first task. */
  readonly from: number;
  /** The index of the second task. */
  readonly to: number;
}

/**
 * A figure to keep low. 'makespan' is the last end. The others are sums of weights: times the delay past the due date
 * ('tardiness'), of late tasks ('lateTasks'), times the span from release to end ('flowTime'), and of the tasks left
 * out ('absentTasks').
 */
export type Measure = 'makespan' | 'tardiness' | 'lateTasks' | 'flowTime' | 'absentTasks';

/** A sum of measures to minimise, each with its factor. */
export type ScheduleObjective = Readonly<Partial<Record<Measure, number>>>;

/** A whole scheduling problem. It survives `JSON.stringify` and `structuredClone`. */
export interface ScheduleProblem {
  /** The name of the whole problem. */
  readonly name?: string;
  /** What ties its times to dates. */
  readonly clock?: Clock;
  /** No task ends after this. By default, a time late enough to lose no optimum. */
  readonly horizon?: number;
  /** The resources, which modes refer to by index. */
  readonly resources: readonly ResourceData[];
  /** The tasks, which precedences refer to by index. */
  readonly tasks: readonly TaskData[];
  /** The links between tasks. */
  readonly precedences: readonly PrecedenceData[];
  /** Groups of machines, by index. The jobs pass all machines of a group in one order. */
  readonly sameOrder?: readonly (readonly number[])[];
  /** The default is `{ makespan: 1 }`. With `{}`, any schedule will do. */
  readonly objective?: ScheduleObjective;
}

/** A task's place in a schedule. */
export interface ScheduledTask {
  /** The task's name. */
  readonly name: string;
  /** When it starts. */
  readonly start: number;
  /** When it ends. */
  readonly end: number;
  /** The index of the chosen mode. */
  readonly mode: number;
  /** The names of the resources that this mode uses. */
  readonly resources: readonly string[];
  /** `start` as a date, if the problem has a clock. */
  readonly startDate?: Date;
  /** `end` as a date, if the problem has a clock. */
  readonly endDate?: Date;
}
