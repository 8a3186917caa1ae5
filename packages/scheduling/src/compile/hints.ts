import { IntVar, type Operand, type Steps } from '@tautline/model';
import { greatest } from '../problem/modes';
import type { Plan } from '../problem/plan';
import type { CompiledProblem, TaskVariables } from './task-variables';

/** Visits each variable of a task with its value. Those of an absent task take their least. */
export function forEachValue(
  { start, end, duration, present, modes }: TaskVariables,
  placement: Plan[number],
  visit: (variable: IntVar, value: number) => void,
): void {
  const note = (operand: Operand | undefined, value?: number): void => {
    if (operand instanceof IntVar) visit(operand, value ?? operand.domain.min);
  };
  note(present, Number(placement !== undefined));
  for (let mode = 0; mode < modes.length; mode++) note(modes[mode].chosen, Number(placement?.mode === mode));
  note(start, placement?.start);
  note(end, placement?.end);
  note(duration, placement && placement.end - placement.start);
}

/** Hints a value for every variable, so that the solver has the plan as a solution before it searches. */
export function* hintPlan({ model, variables, makespan }: CompiledProblem, plan: Plan): Steps<void> {
  for (const [i, task] of variables.entries()) {
    forEachValue(task, plan[i], (variable, value) => model.hint(variable, value));
    yield;
  }
  if (makespan) model.hint(makespan, greatest(plan.map((placement) => placement?.end ?? 0)));
}
