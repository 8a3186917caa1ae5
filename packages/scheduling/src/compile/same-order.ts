import { type BoolVar, condition, type Operand, or, SAME_ORDER, type Steps } from '@tautline/model';
import { Line } from '../problem/line';
import type { TaskData } from '../problem/types';
import type { Frame, TaskVariables } from './task-variables';

/** Posts each group of machines that the jobs pass in one order. */
export function* postSameOrders({ model, problem }: Frame, variables: readonly TaskVariables[]): Steps<void> {
  for (const machines of problem.sameOrder ?? []) {
    const line = new Line(machines, problem, 'sameOrder()');
    for (const [index, task] of problem.tasks.entries()) {
      line.add(task, index);
      yield;
    }
    if (machines.length < 2 || line.jobs.size < 2) continue;
    const operands: Operand[] = [];
    for (const tasks of line.jobs.values()) {
      for (const machine of machines) {
        const index = tasks.get(machine);
        operands.push(...(index === undefined ? [0, 0, 0] : visit(problem.tasks[index], variables[index], machine)));
      }
      yield;
    }
    const name = `same order on ${machines.map((machine) => problem.resources[machine].name).join(', ')}`;
    model.add(condition(SAME_ORDER, operands, { machines: machines.length }), { name });
  }
}

/** A task's start, duration and presence on a machine, as the machine's own constraint has them where it can. */
function visit(task: TaskData, { start, duration, present, modes }: TaskVariables, machine: number): Operand[] {
  const there = modes.filter((_, mode) => task.modes[mode].uses.some(({ resource }) => resource === machine));
  if (there.length === modes.length) return [start, duration, present ?? 1];
  if (there.length === 1) return [start, there[0].duration, there[0].chosen as BoolVar];
  return [start, duration, or(there.map(({ chosen }) => chosen as BoolVar))];
}
