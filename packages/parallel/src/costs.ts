import type { Model, Objective, Solution } from '@tautline/model';

/** The objectives' values, most important first, signed so that less is better. */
export type Costs = readonly number[];

export function costsOf(model: Model, { objectives }: Solution): Costs {
  return model.objectives.map(({ sense }, i) => signed(sense, objectives[i]));
}

/** Turns an objective's value into a cost, and back. */
export function signed(sense: Objective['sense'], value: number): number {
  return sense === 'minimize' ? value : 0 - value;
}

/** With no objective, only the first solution is an improvement. */
export function improves(costs: Costs, best: Costs | undefined): boolean {
  if (best === undefined) return true;
  const first = costs.findIndex((cost, i) => cost !== best[i]);
  return first >= 0 && costs[first] < best[first];
}
