import { checkInteger, type Literal } from '@tautline/core';
import type { Families } from '@tautline/flat';
import type { Gaps, Task } from '@tautline/propagators';
import { boundsSubsolver, type Carrier, type Graded, gradeMachine, schedulingSubsolver } from '@tautline/search';
import type { Compiler } from '../../compile/compiler';
import { type Condition, type Constraint, condition, type Operand } from '../../expressions/nodes';
import { checkList, checkOperand, checkOptions } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { mapInSteps, type Steps } from '../../expressions/steps';
import {
  checkPresence,
  checkSize,
  checkStrict,
  compileTask,
  flatten,
  recordsOf,
  requireSize,
  takesRoom,
} from './intervals';
import { postMachine } from './machine';
import { postSetups } from './setups';

/** A task of `disjunctive`. It runs from `start` up to, but not including, `start + duration`. */
export interface DisjunctiveTask {
  /** When it starts. */
  readonly start: Operand;
  /** How long it runs. */
  readonly duration: Operand;
  /** Makes the task optional: where this does not hold, the task is ignored. */
  readonly present?: Constraint | 0 | 1;
}

/** The options of `disjunctive`. */
export interface DisjunctiveOptions {
  /** Whether a task of duration 0 is kept out of the others too. By default it may lie anywhere. */
  readonly strict?: boolean;
  /** `setup[i][j]` is the least time from the end of task i to the start of task j, whenever j comes after i. */
  readonly setup?: readonly (readonly number[])[];
}

interface Data {
  readonly strict: boolean;
  readonly setup: Gaps | null;
  /** With these it is strict, and has no `setup`. */
  readonly families?: Families;
}

const longestSetups = /* @__PURE__ */ new WeakMap<Gaps, number>();

/** Its operands are the start, duration and presence of each task in turn. */
export const DISJUNCTIVE: RelationOperator<Data> & Carrier & Graded = {
  name: 'disjunctive',
  grading: gradeMachine,
  holds,
  post,
  heuristics: schedulingSubsolver,
  bounds: boundsSubsolver,
};

function holds(values: readonly number[], { strict, setup, families }: Data): boolean {
  const present = recordsOf(values, 3).flatMap(([start, duration, isPresent], index) =>
    isPresent === 0 || (duration === 0 && !strict) ? [] : [{ start, end: start + duration, index }],
  );
  if (present.some(({ start, end }) => end < start)) return false;
  present.sort((a, b) => a.start - b.start || a.end - b.end);
  if (families !== undefined) {
    const { of, times } = families;
    const readyFor = (k: number): number => present[k - 1].end + times[of[present[k - 1].index]][of[present[k].index]];
    return present.every(({ start, end }, k) => start < end && (k === 0 || readyFor(k) <= start));
  }
  if (setup === null) return present.every((task, k) => k === 0 || present[k - 1].end <= task.start);
  const longest = longestSetup(setup);
  return present.every((a, k) => {
    for (let l = k + 1; l < present.length && present[l].start < a.end + longest; l++) {
      const b = present[l];
      if (a.end + setup[a.index][b.index] > b.start && b.end + setup[b.index][a.index] > a.start) return false;
    }
    return true;
  });
}

/** Tasks that lie this far apart need no look at the matrix. */
function longestSetup(setup: Gaps): number {
  let longest = longestSetups.get(setup);
  if (longest === undefined) {
    longest = 0;
    for (const row of setup) for (let j = 0; j < row.length; j++) longest = Math.max(longest, row[j]);
    longestSetups.set(setup, longest);
  }
  return longest;
}

function* post(compiler: Compiler, { operands, data }: Condition<Data>, guard: Literal): Steps {
  yield* compiler.prepare(operands);
  const { strict, setup, families } = data;
  const tasks = yield* mapInSteps(compiler, recordsOf(operands, 3), 30, ([start, duration, present]): Task => {
    requireSize(compiler, duration, compiler.literal(present), guard, families === undefined ? 0 : 1);
    return compileTask(compiler, start, duration, takesRoom(compiler, present, strict ? [] : [duration]));
  });
  if (tasks.length < 2) return;
  yield* families ? postSetups(compiler, tasks, families, guard) : postMachine(compiler, tasks, setup, guard);
}

function checkSetup(setup: unknown, count: number, items = 'tasks'): Gaps {
  const checkTime = (time: unknown, place: string): number => checkSize(checkInteger(time, place), place) as number;
  const checkLength = <T>(list: T[], place: string): T[] => {
    if (list.length === count) return list;
    throw new RangeError(`${place} must have an entry for each of the ${count} ${items}, but has ${list.length}`);
  };
  const rows = checkList(setup, 'the setup of disjunctive()', (row, place) =>
    checkLength(checkList(row, place.replace('Item', 'row'), checkTime), place.replace('Item', 'Row')),
  );
  return checkLength(rows, 'The setup of disjunctive()');
}

/** No two of the tasks that are present overlap in time, and none of them has a negative duration. */
export function disjunctive(tasks: Iterable<DisjunctiveTask>, options?: DisjunctiveOptions): Constraint {
  checkOptions(options, 'disjunctive()', ['strict', 'setup']);
  const fields = { start: checkOperand, duration: checkSize, present: checkPresence };
  const operands = flatten(tasks, 'the tasks of disjunctive()', fields);
  const setup = options?.setup === undefined ? null : checkSetup(options.setup, operands.length / 3);
  return condition(DISJUNCTIVE, operands, { strict: checkStrict(options?.strict, 'disjunctive()'), setup });
}

/** A strict `disjunctive` with set-ups between direct successors, from data that is not trusted. */
export function disjunctiveWithFamilies(tasks: Iterable<DisjunctiveTask>, of: unknown, times: unknown): Constraint {
  const { operands } = disjunctive(tasks) as Condition;
  const matrix = checkSetup(times, Array.isArray(times) ? times.length : 0, 'families');
  const indices = checkList(of, 'the families of disjunctive()', (item, place) => {
    const family = checkInteger(item, place);
    if (family >= 0 && family < matrix.length) return family;
    throw new RangeError(`${place} must be one of the ${matrix.length} families, counted from 0, but is ${family}`);
  });
  if (3 * indices.length !== operands.length)
    throw new RangeError(`disjunctive() has ${operands.length / 3} tasks, but a family for ${indices.length}`);
  return condition(DISJUNCTIVE, operands, { strict: true, setup: null, families: { of: indices, times: matrix } });
}
