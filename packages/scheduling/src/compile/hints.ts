import { IntVar, type Model, type Operand, type Steps } from '@tautline/model';
import type { Plan } from '../dispatch/serial-builder';
import { greatest } from '../problem/modes';
import type { Tour } from './machines';
import type { TaskVariables } from './task-variables';

/** Every variable of a compiled problem. */
export interface Unknowns {
  readonly tasks: readonly TaskVariables[];
  readonly tours: readonly Tour[];
  readonly makespan?: IntVar;
}

/** Hints a value for every variable, so that the solver has the plan as a solution before it searches. */
export function* hintPlan(model: Model, { tasks, tours, makespan }: Unknowns, plan: Plan): Steps<void> {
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

  const hinted = (variable: IntVar | undefined): number => (variable && model.hints.get(variable)) ?? 1;
  for (const { claims, next, previous } of tours) {
    const visited = [...claims.keys()].filter((i) => hinted(claims[i].present) === 1);
    const round = [claims.length, ...visited.sort((a, b) => hinted(claims[a].start) - hinted(claims[b].start))];
    const successors = [...next.keys()];
    for (const [k, stop] of round.entries()) successors[stop] = round[(k + 1) % round.length];
    successors.forEach((successor, stop) => {
      hint(next[stop], successor);
      hint(previous[successor], stop);
    });
    yield;
  }
}
