// A scheduling problem and its answer as plain data. Times are integers from 0, and spans leave out their end.

/** The length of one step of time. A day is always 24 hours. */
export type TimeUnit = 'millisecond' | 'second' | 'minute' | 'hour' | 'day' | 'week';

/** Ties times to dates: time `t` is `t` units after `origin`, an ISO 8601 instant. */
export interface Clock {
  /** The instant of time 0, in ISO 8601. */
  readonly origin: string;
  /** The length of one step of time. */
  readonly unit: TimeUnit;
  /** The zone whose wall clock shifts and labels follow, such as 'Europe/Berlin'. The default is the origin's offset. */
  readonly timeZone?: string;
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

/** A day of the week. */
export type Weekday = 'mon' | 'tue' | 'wed' | 'thu' | 'fri' | 'sat' | 'sun';

/** Working hours on the wall clock, such as '06:00' to '14:00'. */
export interface Shift {
  /** The days on which it begins. The default is every day. */
  readonly days?: readonly Weekday[];
  /** The default is '00:00'. */
  readonly from?: string;
  /** The default is '24:00'. If it is not after `from`, the shift ends on the next day. */
  readonly to?: string;
}

/** When a machine or a renewable resource works. */
export interface WorkingTerms<Time = number, Day = string> {
  /** When it does not work. */
  readonly breaks?: readonly Period<Time>[];
  /** It works in these only. The default is all the time. */
  readonly shifts?: readonly Shift[];
  /** Days such as '2030-12-25', on which it does not work and no shift begins. */
  readonly holidays?: readonly Day[];
}

/** What a machine needs between tasks. */
export interface SetupTerms {
  /** The gaps it needs between tasks, by their families. */
  readonly setups?: SetupTimes;
  /** The family that it is set up for at time 0. By default its first task needs no set-up. */
  readonly initialFamily?: string;
  /** Set-ups pass only while the machine works. By default they pass in its breaks too. */
  readonly setupsInWorkingTime?: boolean;
}

/** A resource that handles one task at a time. */
export interface MachineData extends WorkingTerms, SetupTerms {
  readonly kind: 'machine';
  readonly name: string;
}

/** A resource that tasks share up to its capacity and hand back when they end. */
export interface RenewableData extends WorkingTerms {
  readonly kind: 'renewable';
  readonly name: string;
  readonly capacity: number;
  readonly periods?: readonly CapacityPeriod[];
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
  /** Each consumable resource that it fills when it ends, by index, with the amount. */
  readonly produces?: readonly { readonly resource: number; readonly amount: number }[];
  /** What it adds to the measure 'cost'. The default is 0. */
  readonly cost?: number;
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
  /** The exact start. Before time 0, it says that the task is under way. */
  readonly pinned?: Time;
  /** The index of the mode that it must be done in. */
  readonly pinnedMode?: number;
  /** What the task counts for in the measures that are sums of weights. The default is 1. */
  readonly weight?: number;
  /** The key into set-up times. The default is the task's name. */
  readonly family?: string;
  /** Tasks of one job share a place in `sameOrder`, and a colour in charts. */
  readonly job?: string;
  /** Breaks of the task's own, besides those of its resources. */
  readonly breaks?: readonly Period<Time>[];
  /** The task pauses during breaks, keeping its resources. By default it must fit between them. */
  readonly stretch?: boolean;
  /** While it pauses, the task hands its renewable resources back. It still keeps its machines. */
  readonly freesInBreaks?: boolean;
}

/** A task, done in exactly one of its modes. */
export interface TaskData extends TaskTerms {
  /** The task's name. */
  readonly name: string;
  /** The ways to do it, of which one is chosen. */
  readonly modes: readonly ModeData[];
}

/** What can be said of an order. */
export interface OrderTerms<Time = number> {
  /** The solver may leave all its tasks out. The default is whether they are all optional. */
  readonly optional?: boolean;
  /** The earliest start of each task. */
  readonly release?: Time;
  /** The order counts as late if its last task ends after this. */
  readonly due?: Time;
  /** The latest end of each task. */
  readonly deadline?: Time;
  /** What the order counts for in the measures that are sums of weights. The default is 1. */
  readonly weight?: number;
}

/** Tasks that are all present or all absent, and are done when the last of them ends. */
export interface OrderData extends OrderTerms {
  /** The order's name. */
  readonly name: string;
  /** Its tasks, by index. */
  readonly tasks: readonly number[];
}

/** A task's place in an earlier plan. */
export interface PreviousTask {
  /** The task's name. */
  readonly name: string;
  /** When it started. */
  readonly start: number;
  /** When it ended. With this, a plan that still holds is taken up as it is. */
  readonly end?: number;
  /** The index of its mode, unless the task has lost that mode since. */
  readonly mode?: number;
}

/** The plan that a new one starts from, and that 'changedTasks' compares with. */
export interface PreviousPlan {
  /** Those that the problem lacks are ignored. */
  readonly tasks: readonly PreviousTask[];
  /** Tasks that start before this in the plan keep their start and mode, and no other starts before it. */
  readonly frozenUntil?: number;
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
 * A figure to keep low. Some are sums of weights: times the delay past the due date ('tardiness'), times the lead on it
 * ('earliness'), of what is late ('lateTasks'), times the span from release to end ('flowTime'), and of what is left out
 * ('absentTasks'). The others are the last end ('makespan'), the longest delay ('maxTardiness'), the modes' costs
 * ('cost'), all set-ups ('setupTime') and the number of tasks that differ from the previous plan ('changedTasks').
 */
export type Measure =
  | 'makespan'
  | 'tardiness'
  | 'lateTasks'
  | 'flowTime'
  | 'absentTasks'
  | 'earliness'
  | 'maxTardiness'
  | 'cost'
  | 'setupTime'
  | 'changedTasks';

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
  /** Pairs of tasks, by index, that are done on the same resource. */
  readonly sameResource?: readonly (readonly number[])[];
  /** No task is in two of them. */
  readonly orders?: readonly OrderData[];
  /** The plan to start from. The options `from` and `frozenUntil` of a call take its place. */
  readonly previous?: PreviousPlan;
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

/** How an order fares in a schedule. An absent one has no times. */
export interface ScheduledOrder {
  /** The order's name. */
  readonly name: string;
  /** Whether its tasks are in the schedule. */
  readonly present: boolean;
  /** When its first task starts. */
  readonly start?: number;
  /** When its last task ends. */
  readonly end?: number;
  /** How long after its due date it ends; 0 if it is not late. */
  readonly tardiness: number;
  /** `start` as a date, if the problem has a clock. */
  readonly startDate?: Date;
  /** `end` as a date, if the problem has a clock. */
  readonly endDate?: Date;
}
