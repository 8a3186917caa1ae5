import type { Measure, ScheduleProblem } from './types';
import { MEASURES } from './validate';

/** The measures that a problem minimises, with their factors. */
export function objectiveTerms({
  objective = { makespan: 1 },
}: Pick<ScheduleProblem, 'objective'>): [Measure, number][] {
  return MEASURES.flatMap((measure): [Measure, number][] =>
    objective[measure] ? [[measure, objective[measure]]] : [],
  );
}

/** The value of a problem's objective, if it has one, for a schedule with these measures. */
export function objectiveValue(
  problem: Pick<ScheduleProblem, 'objective'>,
  measures: Record<Measure, number>,
): number | undefined {
  const terms = objectiveTerms(problem);
  if (terms.length === 0) return undefined;
  return terms.reduce((total, [measure, factor]) => total + factor * measures[measure], 0);
}
