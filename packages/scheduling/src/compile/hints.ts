import { IntVar, type Model, type Operand, type Steps } from '@tautline/model';
import { greatest } from '../problem/modes';
import type { Plan } from '../problem/plan';
import type { TaskVariables } from './task-variables';

/** Every variable of a compiled problem. */
export interface Unknowns {
  readonly tasks: readonly TaskVariables[];
  readonly makespan?: IntVar;
}

/** Hints a value for every variable, so that the solver has the plan as a solution before it searches. */
export function* hintPlan(model: Model, { tasks, makespan }: Unknowns, plan: Plan): Steps<void> {
  const hint = (operand: Operand | undefined, value?: number): void => {
    if (operand instanceof IntVar) model.hint(operand, value ?? operand.domain.min);
  };
  for (const [i, { start, end, duration, present, modes }] of tasks.entries()) {
    const placement = plan[i];
    hint(present, Number(placement !== undefined));
    for (const [mode, { chosen }] of modes.entries()) hint(chosen, Number(placement?.mode === mode));
    hint(start, placement?.start);
    hint(end, placement?.end);
    hint(duration, placement && placement.end - placement.start);
    yield;
  }
  hint(makespan, greatest(plan.map((placement) => placement?.end ?? 0)));
}
