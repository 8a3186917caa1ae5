import { Domain } from '@tautline/core';
import {
  type BoolVar,
  type Constraint,
  type Expr,
  type IntVar,
  type Model,
  type Operand,
  or,
  type Steps,
  sum,
} from '@tautline/model';
import { Calendars } from '../problem/calendars';
import { greatest, least, maxWork, minWork } from '../problem/modes';
import { Orders } from '../problem/orders';
import { calendarsOf, sinceOf } from '../problem/periods';
import type { ModeData, OrderData, ScheduleProblem, TaskData } from '../problem/types';

/** Past this many modes, the clauses that infer a length from the modes that are left grow too long. */
const MOST_MODES_LISTED = 64;

/** A task in the model. Where a Boolean is missing, it is always true. */
export interface TaskVariables {
  readonly start: IntVar;
  readonly end: Expr;
  /** From start to end, breaks included. */
  readonly duration: Operand;
  readonly present?: BoolVar;
  readonly modes: readonly { readonly chosen?: BoolVar; readonly duration: Operand }[];
}

/** A problem as a model. */
export interface CompiledProblem {
  readonly model: Model;
  readonly variables: readonly TaskVariables[];
  readonly makespan?: IntVar;
}

/** What the parts of a problem are compiled in. */
export interface Frame {
  readonly model: Model;
  readonly problem: ScheduleProblem;
  readonly horizon: number;
  readonly calendars: Calendars;
  readonly orders: Orders;
  /** The tasks of an optional order share one presence. */
  readonly presences: Map<OrderData, BoolVar>;
  /** Set where one model serves calls with different previous plans. */
  readonly formerPlaceOf?: (task: number) => FormerPlace;
}

/** A task's place in the previous plan, as variables that each call fixes. A mode past the last is one that is gone. */
export interface FormerPlace {
  readonly start: IntVar;
  readonly mode: IntVar;
}

/** The frame in which a problem is compiled into a model. */
export function frameOf(model: Model, problem: ScheduleProblem, horizon: number): Frame {
  return {
    model,
    problem,
    horizon,
    calendars: new Calendars(horizon),
    orders: new Orders(problem),
    presences: new Map(),
  };
}

/** The options of a constraint that only defines a variable, and so is never to blame. */
export const STRUCTURAL = { structural: true } as const;

/** The constraint, but only where every condition holds. */
export function when(conditions: readonly (BoolVar | undefined)[], constraint: Constraint): Constraint {
  const open = conditions.filter((condition) => condition !== undefined);
  if (open.length === 0) return constraint;
  return open.length === 1
    ? open[0].implies(constraint)
    : or([...open.map((condition) => condition.not()), constraint]);
}

/** The least and greatest time from start to end in a mode. */
function* lengthRange(
  { problem, horizon, calendars }: Frame,
  task: TaskData,
  mode: ModeData,
  longestWork: number,
): Steps<[number, number]> {
  const [min, max] = [minWork(mode), maxWork(mode)];
  if (!task.stretch || max === 0) return [min, max];
  const { clock, since } = yield* calendars.hoursOf(calendarsOf(problem, task, mode));
  const paused = horizon - since - clock.elapsedAt(horizon);
  // The calendar is what limits the length, so modes that differ only in their work share this bound.
  return [min, paused === 0 ? max : Math.max(max, Math.min(horizon - since, longestWork + paused))];
}

/** The variables of the task at `index`, which are made and put into `known` unless they are there. */
export function* variablesOf(frame: Frame, index: number, known: TaskVariables[]): Steps<TaskVariables> {
  if (known[index]) return known[index];
  const task = frame.problem.tasks[index];
  const ranges: [number, number][] = [];
  const longestWork = greatest(task.modes.map(maxWork));
  for (const mode of task.modes) {
    ranges.push(yield* lengthRange(frame, task, mode, longestWork));
    yield;
  }
  // The user may have reached for them during a pause.
  known[index] ??= createVariables(frame, index, ranges);
  return known[index];
}

/** The variables of every task, as `variablesOf` gives them. */
export function* allVariables(frame: Frame, known: TaskVariables[] = []): Steps<TaskVariables[]> {
  for (const index of frame.problem.tasks.keys()) yield* variablesOf(frame, index, known);
  return known;
}

/** Makes a task's variables, with the constraints that tie them together. */
function createVariables(frame: Frame, index: number, ranges: readonly [number, number][]): TaskVariables {
  const { model, horizon, problem } = frame;
  const { name } = problem.tasks[index];
  const since = sinceOf(problem.tasks[index]);
  const shortest = least(ranges.map(([min]) => min));
  const latest = horizon - shortest;
  // With its pin switched off, a task that was under way starts from 0 like any other.
  const starts: [number, number][] = [[since, since]];
  if (latest >= 0) starts.push([0, latest]);
  const start = model.int(Domain.ofRanges(starts), `start of ${name}`);
  const present = presenceOf(frame, index);
  const choices = ranges.length > 1 ? ranges.map((_, i) => model.bool(`mode ${i} of ${name}`)) : [];
  if (choices.length > 0) model.add(sum(choices).eq(present ?? 1), STRUCTURAL);

  let duration: Operand = shortest;
  let end = start.plus(shortest);
  if (greatest(ranges.map(([, max]) => max)) > shortest) {
    const length = model.int(Domain.ofRanges(ranges), `duration of ${name}`);
    duration = length;
    end = model.int(since + shortest, Math.max(since + shortest, horizon), `end of ${name}`);
    model.add(end.eq(start.plus(length)), STRUCTURAL);
    // Implied, but as a difference it lets cycles and the order of tasks be seen.
    model.add(start.plus(shortest).le(end), STRUCTURAL);
    if (choices.length > 0) tieLengthToModes(model, length, ranges, choices, present);
  }
  if (since + shortest > horizon) model.add(when([present], end.le(horizon)), { name: 'horizon' });
  const modes = ranges.map(([min, max], i) => ({
    chosen: choices[i] ?? present,
    duration: min === max ? min : duration,
  }));
  return { start, end, duration, present, modes };
}

function presenceOf({ model, problem, orders, presences }: Frame, task: number): BoolVar | undefined {
  const order = orders.of(task);
  if (!orders.isOptional(task)) return undefined;
  if (!order) return model.bool(`presence of ${problem.tasks[task].name}`);
  const present = presences.get(order) ?? model.bool(`presence of order ${order.name}`);
  presences.set(order, present);
  return present;
}

/** A chosen mode bounds the length, and a length needs a mode that is left to offer it. */
function tieLengthToModes(
  model: Model,
  length: IntVar,
  ranges: readonly (readonly [number, number])[],
  choices: readonly BoolVar[],
  present: BoolVar | undefined,
): void {
  ranges.forEach(([min, max], i) => {
    if (min > length.domain.min) model.add(choices[i].implies(length.ge(min)), STRUCTURAL);
    if (max < length.domain.max) model.add(choices[i].implies(length.le(max)), STRUCTURAL);
  });
  if (ranges.length > MOST_MODES_LISTED) return;
  const unless = (bound: Constraint, others: readonly BoolVar[]): void => {
    if (others.length > 0) model.add(when([present], or([bound, ...others])), STRUCTURAL);
  };
  for (const min of new Set(ranges.map((range) => range[0]))) {
    unless(
      length.ge(min),
      choices.filter((_, i) => ranges[i][0] < min),
    );
  }
  for (const max of new Set(ranges.map((range) => range[1]))) {
    unless(
      length.le(max),
      choices.filter((_, i) => ranges[i][1] > max),
    );
  }
}
