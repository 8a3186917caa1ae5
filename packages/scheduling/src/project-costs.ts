// A problem's objective in the terms of the list decoder. It leaves out what that has no term for.
import type { Mode } from '@tautline/search';
import { objectiveTerms } from './problem/measures';
import { sinceOf } from './problem/periods';
import type { Measure, OrderTerms, PreviousTask, ScheduleProblem } from './problem/types';

/** Where a task stands in the measures. */
export interface Standing {
  /** Its order, and whether the task is the first of that, and one of the last. */
  readonly order?: OrderTerms;
  readonly isFirst: boolean;
  readonly isLast: boolean;
  readonly former?: PreviousTask;
}

export class ProjectCosts {
  readonly factors: Partial<Record<Measure, number>>;

  constructor(private readonly problem: ScheduleProblem) {
    this.factors = Object.fromEntries(objectiveTerms(problem));
  }

  /** Adds the costs of a task's mode with this index. */
  add(mode: Mode, index: number, m: number, { order, isLast, former }: Standing): void {
    const task = this.problem.tasks[index];
    const { makespan, cost = 0, changedTasks = 0 } = this.factors;
    if (makespan) mode.endTail = 0;
    mode.cost = cost * (task.modes[m].cost ?? 0);
    this.addDates(mode, { release: sinceOf(task), ...task }, order === undefined);
    if (order && isLast) this.addDates(mode, order, true);
    if (former?.mode !== m) mode.cost += former ? changedTasks : 0;
    else {
      mode.wanted = former.start;
      for (const sign of changedTasks ? [1, -1] : [])
        mode.hinges.push({ isAtEnd: false, sign, pivot: former.start, weight: changedTasks, most: 1 });
    }
  }

  ofAbsence(index: number, { order, isFirst, former }: Standing): number {
    const { absentTasks = 0, changedTasks = 0 } = this.factors;
    const { weight = 1 } = order ?? this.problem.tasks[index];
    return (order && !isFirst ? 0 : weight * absentTasks) + (former ? changedTasks : 0);
  }

  private addDates({ hinges }: Mode, { due, release = 0, weight = 1 }: OrderTerms, hasFlow: boolean): void {
    const { tardiness, lateTasks, flowTime, earliness, maxTardiness } = this.factors;
    const add = (factor: number | undefined, pivot: number | undefined, most = Infinity, sign = 1): void => {
      if (factor && pivot !== undefined) hinges.push({ isAtEnd: true, sign, pivot, weight: factor * weight, most });
    };
    // The rules go by due dates for the greatest delay as for the sum.
    add(tardiness ?? maxTardiness, due);
    add(lateTasks, due, 1);
    add(earliness, due, Infinity, -1);
    if (hasFlow) add(flowTime, release);
  }
}
