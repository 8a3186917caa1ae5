import { type Culprit, Solver, type WhyOptions } from '@tautline/model';
import type { CompiledProblem } from './compile/compile';
import { horizonOf } from './compile/horizon';
import { STRUCTURAL } from './compile/task-variables';
import type { ScheduleProblem } from './problem/types';

/** A constraint of the user's own that has no name is spelled out. */
export function namesOf(culprits: readonly Culprit[]): string[] {
  return culprits.map(({ name, constraint }) => name ?? String(constraint));
}

/** The problem with a horizon that stays out of the way of a task at `time`, unless it states one. */
export function withRoomFor(problem: ScheduleProblem, time: number): ScheduleProblem {
  return { ...problem, horizon: problem.horizon ?? horizonOf(problem) + time };
}

export async function whyNotAt(
  { model, variables }: CompiledProblem,
  task: number,
  time: number,
  options: WhyOptions | undefined,
): Promise<string[] | null> {
  const { start, present } = variables[task];
  const solver = new Solver(model);
  if (present) solver.add(present, STRUCTURAL);
  const culprits = await solver.whyNot(start, time, options);
  // The horizon is all that the declared domains hold.
  return culprits && (culprits.length > 0 ? namesOf(culprits) : ['horizon']);
}
