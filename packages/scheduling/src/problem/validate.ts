// Turns untrusted values into problem data. Every result is a fresh copy.

import { flag, integer, list, natural, oneOf, optionalFields, record, reject, text } from './fields';
import { Line } from './line';
import { minWork } from './modes';
import { NameMap } from './name-map';
import { Orders } from './orders';
import { validPrevious } from './previous';
import { checkSameResource } from './same-resource';
import { validHolidays, validShifts } from './shifts';
import { validClock, validTime } from './times';
import type {
  CapacityPeriod,
  Clock,
  Delivery,
  Duration,
  ModeData,
  OrderData,
  OrderTerms,
  Period,
  PrecedenceData,
  ResourceData,
  ScheduleObjective,
  ScheduleProblem,
  SetupTimes,
  TaskData,
} from './types';

/** What the parts of a problem are read against. */
export interface Context {
  readonly clock?: Clock;
  readonly horizon?: number;
  readonly resources: readonly ResourceData[];
}

/** Every measure that an objective may name. */
export const MEASURES = [
  'makespan',
  'tardiness',
  'lateTasks',
  'flowTime',
  'absentTasks',
  'earliness',
  'maxTardiness',
  'cost',
  'setupTime',
  'changedTasks',
] as const;

const LINK_TYPES = ['endToStart', 'startToStart', 'endToEnd', 'startToEnd'] as const;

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
  const working = {
    breaks: (item: unknown, at: string) => validBreaks(item, at, context),
    shifts: (item: unknown, at: string) => validShifts(item, at, context),
    holidays: (item: unknown, at: string) => validHolidays(item, at, context),
  };
  if (kind === 'machine') {
    const checks = { ...working, setups: validSetups, initialFamily: text, setupsInWorkingTime: flag };
    return { kind, name, ...optionalFields(record(fields, place, Object.keys(checks)), place, checks) };
  }
  if (kind === 'renewable') {
    const capacity = natural(
      record(fields, place, ['capacity', 'periods', ...Object.keys(working)]).capacity,
      `${place}.capacity`,
    );
    const periods = (items: unknown, at: string): CapacityPeriod[] =>
      list(items, at, (item, where) => validCapacityPeriod(item, where, context));
    return { kind, name, capacity, ...optionalFields(fields, place, { periods, ...working }) };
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

/** Resources with their amounts. Those of amount 0 are dropped, with their calendars. */
function validAmounts(
  value: unknown,
  mode: string,
  key: 'uses' | 'produces',
  { resources }: Context,
): ModeData['uses'] {
  const seen = new Set<number>();
  return list(value, `${mode}.${key}`, (item, at) => {
    const use = record(item, at, ['resource', 'amount']);
    const resource = integer(use.resource, `${at}.resource`, 0, resources.length - 1);
    const { name, kind } = resources[resource];
    if (seen.has(resource)) throw new TypeError(`${mode} ${key} "${name}" twice. List it once, with its amount.`);
    if (key === 'produces' && kind !== 'consumable')
      throw new TypeError(`${at} must be consumable, but "${name}" is not.`);
    seen.add(resource);
    return { resource, amount: integer(use.amount, `${at}.amount`, 0, kind === 'machine' ? 1 : undefined) };
  }).filter((use) => use.amount > 0);
}

function validMode(value: unknown, place: string, context: Context): ModeData {
  const { resources } = context;
  const fields = record(value, place, MODE_TERMS);
  const uses = validAmounts(fields.uses, place, 'uses', context);
  const produces = validAmounts(fields.produces ?? [], place, 'produces', context);
  const mode = {
    duration: validDuration(fields.duration, `${place}.duration`),
    uses,
    ...(produces.length > 0 && { produces }),
    ...optionalFields(fields, place, { cost: natural }),
  };
  for (const use of mode.uses) {
    const resource = resources[use.resource];
    // Tasks of no length at one instant have no order, and so no set-up time.
    if (resource.kind === 'machine' && resource.setups && minWork(mode) === 0) {
      throw new RangeError(`${place}.duration must be at least 1, since "${resource.name}" has set-up times.`);
    }
  }
  return mode;
}

/** The keys of a mode. */
export const MODE_TERMS = ['duration', 'uses', 'produces', 'cost'] as const;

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
  'pinnedMode',
  'freesInBreaks',
] as const;

type Checks<Terms> = { readonly [Key in keyof Terms]-?: (value: unknown, place: string) => NonNullable<Terms[Key]> };

/** The checks of what tasks and orders both have. */
function sharedTerms({ clock }: Context): Checks<OrderTerms> {
  const time = (round: (time: number) => number) => (item: unknown, at: string) => validTime(item, at, clock, round);
  return {
    optional: flag,
    release: time(Math.ceil),
    due: time(Math.floor),
    deadline: time(Math.floor),
    weight: natural,
  };
}

/** A task with its modes. A mode that the user never wrote as one is `implicit`, and its faults are the task's. */
export function validTask(value: unknown, place: string, context: Context, implicit = false): TaskData {
  const fields = record(value, place, ['name', 'modes', ...TASK_TERMS]);
  const modes = list(fields.modes, `${place}.modes`, (mode, at) => validMode(mode, implicit ? place : at, context));
  if (modes.length === 0) reject(`${place}.modes`, 'one mode or more', fields.modes);
  return {
    name: text(fields.name, `${place}.name`),
    modes,
    ...optionalFields(fields, place, {
      ...sharedTerms(context),
      pinned: (item: unknown, at: string) => validTime(item, at, context.clock),
      pinnedMode: (item: unknown, at: string) => integer(item, at, 0, modes.length - 1),
      family: text,
      job: text,
      breaks: (item: unknown, at: string) => validBreaks(item, at, context),
      stretch: flag,
      freesInBreaks: flag,
    }),
  };
}

/** An order of tasks that have none among `orders` yet. It says whether it is optional. */
export function validOrder(
  value: unknown,
  place: string,
  context: Context & Pick<ScheduleProblem, 'tasks'>,
  orders: Orders,
): OrderData {
  const { name, tasks: given, ...fields } = record(value, place);
  const checks = sharedTerms(context);
  const terms = optionalFields(record(fields, place, Object.keys(checks)), place, checks);
  const tasks = list(given, `${place}.tasks`, (task, at) => integer(task, at, 0, context.tasks.length - 1));
  orders.checkFree(tasks, place);
  const isImplied = tasks.every((task) => context.tasks[task].optional);
  return { name: text(name, `${place}.name`), tasks, ...(isImplied && { optional: true }), ...terms };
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
    'sameResource',
    'orders',
    'previous',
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
  let pairsOfModes = 0;
  const pairs = list(fields.sameResource ?? [], `${place}.sameResource`, (item, at) => {
    const pair = list(item, at, (index, where) => integer(index, where, 0, tasks.length - 1));
    if (pair.length !== 2) reject(at, 'two tasks', item);
    pairsOfModes = checkSameResource({ resources, tasks }, pair, at, pairsOfModes);
    return pair;
  });
  const orders: OrderData[] = [];
  const known = new Orders({ tasks, orders });
  list(fields.orders ?? [], `${place}.orders`, (item, at) =>
    orders.push(validOrder(item, at, { ...context, tasks }, known)),
  );
  requireDistinctNames(orders, `${place}.orders`);
  return {
    ...context,
    tasks,
    precedences,
    ...(lines.length > 0 && { sameOrder: lines }),
    ...(pairs.length > 0 && { sameResource: pairs }),
    ...(orders.length > 0 && { orders }),
    ...optionalFields(fields, place, { previous: (item: unknown, at: string) => validPrevious(item, at, head) }),
  };
}
