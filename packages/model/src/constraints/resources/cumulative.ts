import { type Literal, ONE, TRUE } from '@tautline/core';
import { boundsSubsolver, type Carrier, type Graded, gradeLoad, schedulingSubsolver } from '@tautline/search';
import type { Compiler } from '../../compile/compiler';
import { type Condition, type Constraint, condition, expressionOf, type Operand } from '../../expressions/nodes';
import { checkOperand } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { mapInSteps, type Steps } from '../../expressions/steps';
import type { DisjunctiveTask } from './disjunctive';
import { checkPresence, checkSize, compileTask, flatten, recordsOf, requireSize, takesRoom } from './intervals';
import { type Load, postRenewable } from './renewable';

/** A task of `cumulative`, which takes `demand` of the resource while it runs. */
export interface CumulativeTask extends DisjunctiveTask {
  /** How much of the capacity it takes while it runs. */
  readonly demand: Operand;
}

/** Its operands are the start, duration, demand and presence of each task in turn, and then the capacity. */
export const CUMULATIVE: RelationOperator<null> & Carrier & Graded = {
  name: 'cumulative',
  grading: gradeLoad,
  holds,
  post,
  heuristics: schedulingSubsolver,
  bounds: boundsSubsolver,
};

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

function* post(compiler: Compiler, { operands }: Condition<null>, guard: Literal): Steps {
  yield* compiler.prepare(operands);
  const { engine } = compiler;
  const capacity = operands[operands.length - 1];
  if (operands.length > 1) requireSize(compiler, capacity, TRUE, guard);
  const compiled = yield* mapInSteps(
    compiler,
    recordsOf(operands, 4),
    150,
    ([start, duration, demand, present]): Load | null => {
      const presence = compiler.literal(present);
      requireSize(compiler, duration, presence, guard);
      requireSize(compiler, demand, presence, guard);
      if (compiler.range(duration)[1] <= 0 || compiler.range(demand)[1] <= 0 || engine.isFalse(presence)) return null;
      if (compiler.range(demand)[1] > compiler.range(capacity)[0]) {
        const runs = takesRoom(compiler, present, [duration]);
        const fits = expressionOf(demand).le(capacity);
        if (guard === TRUE) compiler.require(fits, runs);
        else compiler.clause([guard ^ 1, runs ^ 1, compiler.implying(fits)]);
      }
      const amount = compiler.variable(demand);
      // A demand of 0 or 1 is how a model with no optional tasks writes one.
      const isSwitch = presence === TRUE && engine.isBoolean(amount);
      return {
        ...compileTask(compiler, start, duration, isSwitch ? amount : presence),
        demand: isSwitch ? ONE : amount,
      };
    },
  );
  const loads = compiled.filter((load) => load !== null);
  if (loads.length > 1) yield* postRenewable(compiler, loads, compiler.variable(capacity), guard);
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
