// Turns untrusted values into problem data. Every result is a fresh copy.

import { timeAt, UNIT_MS } from './clock';
import { flag, integer, list, natural, oneOf, optionalFields, record, reject, text } from './fields';
import { Line } from './line';
import { minWork } from './modes';
import { NameMap } from './name-map';
import { validOrigin } from './origin';
import type {
  CapacityPeriod,
  Clock,
  Delivery,
  Duration,
  ModeData,
  Period,
  PrecedenceData,
  ResourceData,
  ScheduleObjective,
  ScheduleProblem,
  SetupTimes,
  TaskData,
  TimeUnit,
} from './types';

/** What the parts of a problem are read against. */
export interface Context {
  readonly clock?: Clock;
  readonly horizon?: number;
  readonly resources: readonly ResourceData[];
}

/** Every measure that an objective may name. */
export const MEASURES = ['makespan', 'tardiness', 'lateTasks', 'flowTime', 'absentTasks'] as const;

const LINK_TYPES = ['endToStart', 'startToStart', 'endToEnd', 'startToEnd'] as const;

/** An integer or a Date. A Date between two steps goes by `round`, the way that keeps the constraint; or is refused. */
export function validTime(value: unknown, place: string, clock?: Clock, round?: (time: number) => number): number {
  if (!(value instanceof Date)) return integer(value, place);
  if (Number.isNaN(value.getTime())) reject(place, 'a time', value);
  if (!clock) throw new TypeError(`${place} is a Date, which needs a clock: new Schedule({ origin, unit }).`);
  const time = timeAt(clock, value);
  if (!round && !Number.isInteger(time)) {
    throw new RangeError(`${place} (${value.toISOString()}) is not a whole number of ${clock.unit}s from the origin.`);
  }
  return integer(round ? round(time) : time, place);
}

/** An origin and a unit. */
export function validClock(value: unknown, place: string): Clock {
  const fields = record(value, place, ['origin', 'unit']);
  const origin = validOrigin(fields.origin, `${place}.origin`);
  return { origin, unit: oneOf(fields.unit, `${place}.unit`, Object.keys(UNIT_MS) as TimeUnit[]) };
}

function checkedPeriod(from: number, to: number, every: unknown, place: string, context: Context): Period {
  if (to < from) throw new RangeError(`${place} ends at ${to}, before it begins at ${from}.`);
  if (every === undefined) return { from, to };
  if (context.horizon === undefined) {
    throw new TypeError(`${place} recurs, so the schedule needs a horizon: new Schedule({ horizon }).`);
  }
  return { from, to, every: integer(every, `${place}.every`, Math.max(1, to - from)) };
}

function validBreaks(value: unknown, place: string, context: Context): Period[] {
  return list(value, place, (item, at) => {
    const fields = record(item, at, ['from', 'to', 'every']);
    const from = validTime(fields.from, `${at}.from`, context.clock, Math.floor);
    return checkedPeriod(from, validTime(fields.to, `${at}.to`, context.clock, Math.ceil), fields.every, at, context);
  });
}

function validCapacityPeriod(value: unknown, place: string, context: Context): CapacityPeriod {
  const fields = record(value, place, ['from', 'to', 'every', 'capacity']);
  const from = validTime(fields.from, `${place}.from`, context.clock);
  const capacity = natural(fields.capacity, `${place}.capacity`);
  if (fields.to === undefined && fields.every === undefined) return { from, capacity };
  const to = validTime(fields.to, `${place}.to`, context.clock);
  return { ...checkedPeriod(from, to, fields.every, place, context), capacity };
}

function validDelivery(value: unknown, place: string, context: Context): Delivery {
  const { at, amount } = record(value, place, ['at', 'amount']);
  return { at: validTime(at, `${place}.at`, context.clock, Math.ceil), amount: natural(amount, `${place}.amount`) };
}

function validSetups(value: unknown, place: string): SetupTimes {
  const mapValues = <T>(table: unknown, at: string, read: (cell: unknown, at: string) => T): Record<string, T> =>
    Object.fromEntries(Object.entries(record(table, at)).map(([key, cell]) => [key, read(cell, `${at}.${key}`)]));
  return mapValues(value, place, (row, at) => mapValues(row, at, natural));
}

/** A resource of any kind. */
export function validResource(value: unknown, place: string, context: Context): ResourceData {
  const kind = oneOf(record(value, place).kind, `${place}.kind`, ['machine', 'renewable', 'consumable']);
  const { kind: _, name: givenName, ...fields } = record(value, place);
  const name = text(givenName, `${place}.name`);
  const breaks = (item: unknown, at: string): Period[] => validBreaks(item, at, context);
  if (kind === 'machine') {
    record(fields, place, ['breaks', 'setups']);
    return { kind, name, ...optionalFields(fields, place, { breaks, setups: validSetups }) };
  }
  if (kind === 'renewable') {
    const capacity = natural(record(fields, place, ['capacity', 'periods', 'breaks']).capacity, `${place}.capacity`);
    const periods = (items: unknown, at: string): CapacityPeriod[] =>
      list(items, at, (item, where) => validCapacityPeriod(item, where, context));
    return { kind, name, capacity, ...optionalFields(fields, place, { periods, breaks }) };
  }
  const stock = natural(record(fields, place, ['stock', 'deliveries']).stock, `${place}.stock`);
  const deliveries = (items: unknown, at: string): Delivery[] =>
    list(items, at, (item, where) => validDelivery(item, where, context));
  return { kind, name, stock, ...optionalFields(fields, place, { deliveries }) };
}

function validDuration(value: unknown, place: string): Duration {
  if (typeof value !== 'object' || value === null) return natural(value, place);
  const fields = record(value, place, ['min', 'max']);
  const min = natural(fields.min, `${place}.min`);
  return { min, max: integer(fields.max, `${place}.max`, min) };
}

/** A mode. Uses of amount 0 are dropped, with their calendars. */
function validMode(value: unknown, place: string, { resources }: Context): ModeData {
  const fields = record(value, place, ['duration', 'uses']);
  const seen = new Set<number>();
  const uses = list(fields.uses, `${place}.uses`, (item, at) => {
    const use = record(item, at, ['resource', 'amount']);
    const resource = integer(use.resource, `${at}.resource`, 0, resources.length - 1);
    const { name, kind } = resources[resource];
    if (seen.has(resource)) throw new TypeError(`${place} uses "${name}" twice. List it once, with its amount.`);
    seen.add(resource);
    return { resource, amount: integer(use.amount, `${at}.amount`, 0, kind === 'machine' ? 1 : undefined) };
  });
  const mode = { duration: validDuration(fields.duration, `${place}.duration`), uses: uses.filter((u) => u.amount) };
  for (const use of mode.uses) {
    const resource = resources[use.resource];
    // Tasks of no length at one instant have no order, and so no set-up time.
    if (resource.kind === 'machine' && resource.setups && minWork(mode) === 0) {
      throw new RangeError(`${place}.duration must be at least 1, since "${resource.name}" has set-up times.`);
    }
  }
  return mode;
}

/** The keys of `TaskTerms`. */
export const TASK_TERMS = [
  'optional',
  'release',
  'due',
  'deadline',
  'pinned',
  'weight',
  'family',
  'job',
  'breaks',
  'stretch',
] as const;

/** A task with its modes. A mode that the user never wrote as one is `implicit`, and its faults are the task's. */
export function validTask(value: unknown, place: string, context: Context, implicit = false): TaskData {
  const fields = record(value, place, ['name', 'modes', ...TASK_TERMS]);
  const time = (round?: (time: number) => number) => (item: unknown, at: string) =>
    validTime(item, at, context.clock, round);
  const modes = list(fields.modes, `${place}.modes`, (mode, at) => validMode(mode, implicit ? place : at, context));
  if (modes.length === 0) reject(`${place}.modes`, 'one mode or more', fields.modes);
  return {
    name: text(fields.name, `${place}.name`),
    modes,
    ...optionalFields(fields, place, {
      optional: flag,
      release: time(Math.ceil),
      due: time(Math.floor),
      deadline: time(Math.floor),
      pinned: time(),
      weight: natural,
      family: text,
      job: text,
      breaks: (item: unknown, at: string) => validBreaks(item, at, context),
      stretch: flag,
    }),
  };
}

/** A link between two of `taskCount` tasks. */
export function validPrecedence(value: unknown, place: string, taskCount: number): PrecedenceData {
  const { from, to, ...fields } = record(value, place);
  const options = optionalFields(record(fields, place, ['type', 'minLag', 'maxLag']), place, {
    type: (item: unknown, at: string) => oneOf(item, at, LINK_TYPES),
    minLag: (item: unknown, at: string) => integer(item, at),
    maxLag: (item: unknown, at: string) => integer(item, at),
  });
  const { minLag = 0, maxLag = minLag } = options;
  if (maxLag < minLag) reject(`${place}.maxLag`, `at least minLag (${minLag})`, maxLag);
  const task = (item: unknown, key: string): number => integer(item, `${place}.${key}`, 0, taskCount - 1);
  return { from: task(from, 'from'), to: task(to, 'to'), ...options };
}

/** Factors by measure. */
export function validObjective(value: unknown, place: string): ScheduleObjective {
  const factors = Object.entries(record(value, place, MEASURES)).filter(([, factor]) => factor !== undefined);
  return Object.fromEntries(factors.map(([measure, factor]) => [measure, natural(factor, `${place}.${measure}`)]));
}

function requireDistinctNames(items: readonly { name: string }[], place: string): void {
  const seen = new NameMap<true>();
  items.forEach(({ name }, i) => {
    if (seen.has(name)) throw new TypeError(`${place}[${i}].name repeats "${name}". Each needs a name of its own.`);
    seen.set(name, true);
  });
}

/** A copy of the value as a problem, or an error with the path and cause of its first fault. */
export function validProblem(value: unknown, place = 'problem'): ScheduleProblem {
  const fields = record(value, place, [
    'name',
    'clock',
    'horizon',
    'resources',
    'tasks',
    'precedences',
    'sameOrder',
    'objective',
  ]);
  const head = optionalFields(fields, place, {
    name: text,
    clock: validClock,
    horizon: natural,
    objective: validObjective,
  });
  const resources = list(fields.resources, `${place}.resources`, (item, at) =>
    validResource(item, at, { ...head, resources: [] }),
  );
  const context = { ...head, resources };
  const tasks = list(fields.tasks, `${place}.tasks`, (item, at) => validTask(item, at, context));
  const precedences = list(fields.precedences, `${place}.precedences`, (item, at) =>
    validPrecedence(item, at, tasks.length),
  );
  requireDistinctNames(resources, `${place}.resources`);
  requireDistinctNames(tasks, `${place}.tasks`);
  const lines = list(fields.sameOrder ?? [], `${place}.sameOrder`, (item, at) => {
    const machines = list(item, at, (index, where) => integer(index, where, 0, resources.length - 1));
    return Line.of(machines, { resources, tasks }, at).machines;
  });
  return { ...context, tasks, precedences, ...(lines.length > 0 && { sameOrder: lines }) };
}
