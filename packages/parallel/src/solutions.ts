// Solutions travel as the values of the model's variables, by `IntVar.index`.
import { type Constraint, Evaluator, type Model, Solution } from '@tautline/model';

export function valuesOf(model: Model, solution: Solution): Float64Array {
  return Float64Array.from(model.variables, (variable) => solution.value(variable));
}

export function solutionOf(model: Model, values: ArrayLike<number>): Solution {
  return new Solution(model, Float64Array.from(values));
}

/** Whether the values meet the model's plain meaning, and the assumptions. */
export function satisfies(model: Model, values: ArrayLike<number>, assumptions: readonly Constraint[] = []): boolean {
  const evaluator = new Evaluator(values);
  return (
    values.length === model.variables.length &&
    model.variables.every(({ domain, index }) => domain.has(values[index])) &&
    model.constraints.every(({ constraint }) => evaluator.holds(constraint)) &&
    assumptions.every((assumption) => evaluator.holds(assumption)) &&
    !costsOf(model, values).some(Number.isNaN)
  );
}

/** The objectives' values, most important first, signed so that less is better. */
export function costsOf(model: Model, values: ArrayLike<number>): number[] {
  const evaluator = new Evaluator(values);
  return model.objectives.map(({ sense, expression }) => signed(sense, Number(evaluator.value(expression))));
}

/** Turns an objective's value into a cost, and back. */
export function signed(sense: 'minimize' | 'maximize', value: number): number {
  return sense === 'minimize' ? value : 0 - value;
}

/** With no objective, only the first solution is an improvement. */
export function improves(costs: readonly number[], best: readonly number[] | undefined): boolean {
  if (best === undefined) return true;
  const first = costs.findIndex((cost, i) => cost !== best[i]);
  return first >= 0 && costs[first] < best[first];
}
