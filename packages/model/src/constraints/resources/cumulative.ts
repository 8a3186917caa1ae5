import { type Literal, TRUE, type Var } from '@tautline/core';
import { type Task, Tasks, TimeTable } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { type Condition, type Constraint, condition, expressionOf, type Operand } from '../../expressions/nodes';
import { checkOperand } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { adviseOf } from './advice';
import type { DisjunctiveTask } from './disjunctive';
import { checkPresence, checkSize, compileTask, flatten, recordsOf, requireSize, takesRoom } from './intervals';
import { bothWays, postOneWay, reserveBooleans } from './pairs';

/** A task of `cumulative`, which takes `demand` of the resource while it runs. */
export interface CumulativeTask extends DisjunctiveTask {
  readonly demand: Operand;
}

interface Load extends Task {
  readonly demand: Var;
}

/** Its operands are the start, duration, demand and presence of each task in turn, and then the capacity. */
export const CUMULATIVE: RelationOperator<null> = { name: 'cumulative', holds, post };

function holds(values: readonly number[]): boolean {
  const capacity = values[values.length - 1];
  const changes: { time: number; amount: number }[] = [];
  for (const [start, duration, demand, present] of recordsOf(values, 4)) {
    if (capacity < 0 || (present === 1 && (duration < 0 || demand < 0))) return false;
    if (present === 0 || duration === 0) continue;
    changes.push({ time: start, amount: demand }, { time: start + duration, amount: -demand });
  }
  changes.sort((a, b) => a.time - b.time || a.amount - b.amount);
  let load = 0;
  for (const { amount } of changes) {
    load += amount;
    if (load > capacity) return false;
  }
  return true;
}

function post(compiler: Compiler, { operands }: Condition<null>, guard: Literal): void {
  const capacity = operands[operands.length - 1];
  if (operands.length > 1) requireSize(compiler, capacity, TRUE, guard);
  const loads = recordsOf(operands, 4).flatMap(([start, duration, demand, present]): Load[] => {
    const presence = compiler.literal(present);
    requireSize(compiler, duration, presence, guard);
    requireSize(compiler, demand, presence, guard);
    if (compiler.range(duration)[1] <= 0 || compiler.range(demand)[1] <= 0 || compiler.engine.isFalse(presence))
      return [];
    if (compiler.range(demand)[1] > compiler.range(capacity)[0]) {
      const runs = takesRoom(compiler, present, [duration]);
      const fits = expressionOf(demand).le(capacity);
      if (guard === TRUE) compiler.require(fits, runs);
      else compiler.clause([guard ^ 1, runs ^ 1, compiler.implying(fits)]);
    }
    return [{ ...compileTask(compiler, start, duration, presence), demand: compiler.variable(demand) }];
  });
  if (loads.length < 2) return;
  const limit = compiler.variable(capacity);
  adviseOf(compiler, { claims: loads, capacity: limit, isMachine: false, setup: null }, guard);
  postTimeTable(compiler, loads, limit, guard);
  if (compiler.engine.learning) postClashingPairs(compiler, loads, compiler.engine.max(limit), guard);
}

/** Posts time-tabling alone. Other constraints must keep the demand of each task that runs within the capacity. */
export function postTimeTable(compiler: Compiler, loads: readonly Load[], capacity: Var, guard: Literal): void {
  const demands = new Int32Array(loads.map(({ demand }) => demand));
  compiler.post(new TimeTable(new Tasks(loads), demands, capacity), guard);
}

/** Gives a precedence Boolean to each pair that needs more than the capacity, unless another resource has done so. */
function postClashingPairs(compiler: Compiler, loads: readonly Load[], capacity: number, guard: Literal): void {
  const { engine } = compiler;
  const demandOf = (load: Load): number => engine.min(load.demand);
  const sorted = loads.filter((load) => engine.min(load.duration) > 0).sort((a, b) => demandOf(b) - demandOf(a));
  // Each task clashes with a run of those before it, and the runs get shorter.
  let reach = sorted.length;
  const clashes = sorted.map((load, j) => {
    while (reach > 0 && demandOf(sorted[reach - 1]) + demandOf(load) <= capacity) reach--;
    return Math.min(j, reach);
  });
  const count = clashes.reduce((total, each) => total + each, 0);
  if (count === 0 || !reserveBooleans(compiler, count)) return;
  const posted = compiler.singleton(postClashingPairs, () => new Map<string, true>());
  const names = sorted.map(({ start, duration, present }) => `${start.x} ${start.offset} ${duration} ${present}`);
  sorted.forEach((load, j) => {
    for (let i = 0; i < clashes[j]; i++) {
      const key = names[i] < names[j] ? `${names[i]} ${names[j]} ${guard}` : `${names[j]} ${names[i]} ${guard}`;
      if (posted.has(key)) continue;
      compiler.remember(posted, key, true);
      postOneWay(compiler, bothWays(sorted[i], load), guard);
    }
  });
}

/**
 * At every time, the demands of the present tasks that are running add up to at most `capacity`. A task of duration 0
 * never runs. No present task has a negative duration or demand, and if there is any task the capacity is not negative.
 */
export function cumulative(tasks: Iterable<CumulativeTask>, capacity: Operand): Constraint {
  const fields = { start: checkOperand, duration: checkSize, demand: checkSize, present: checkPresence };
  const operands = flatten(tasks, 'the tasks of cumulative()', fields);
  operands.push(checkOperand(capacity, 'The capacity of cumulative()'));
  return condition(CUMULATIVE, operands, null);
}
