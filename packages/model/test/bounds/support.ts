import { Clock } from '@tautline/core';
import { Definitions, Presolved, presolve } from '@tautline/flat';
import { atOnce, type Model, Solver } from '@tautline/model';
import { BoundsSubsolver, Incumbent } from '@tautline/search';
import { ALL_DIFFERENT } from '../../src/constraints/all-different/all-different';
import { flatten } from '../../src/flatten/flatten';

/** The least cost, by a strict search, in which no bound of the portfolio takes part. A maximum is negated. */
export function leastCost(model: Model): number | undefined {
  const search = [{ variables: model.variables.slice(0, 1) }];
  const { objective } = new Solver(model, { search }).solveSync();
  return objective !== undefined && model.objectives[0].sense === 'maximize' ? 0 - objective : objective;
}

/** The bound on the cost. The solution that it is shown is made up and dearer than `cost`, so that it caps nothing. */
export function boundOf(model: Model, cost: number, { presolves = false, ticks = 1e6, time = 30 } = {}): number {
  const { variables, constraints, objectives } = model;
  const clock = new Clock();
  const defined = objectives.map(({ expression }) => expression);
  const given = atOnce(flatten({ variables, constraints, defined, objective: objectives[0] }, clock));
  const { flat, scale, constant } = presolves
    ? atOnce(presolve(given.flat, { kept: [], steered: [], allDifferent: ALL_DIFFERENT }, clock))
    : Presolved.unchanged(given.flat);
  const incumbent = new Incumbent(true);
  const values = Float64Array.from({ length: flat.varEnd >> 1 }, (_, v) => Math.min(time, flat.max(2 * v)));
  incumbent.offer(values, Math.ceil((cost + 0.2 * Math.abs(cost) - constant - given.constant) / scale) + 2);
  const subsolver = new BoundsSubsolver({ flat, definitions: atOnce(Definitions.of(flat, clock)), incumbent, clock });
  for (const end = clock.ticks + ticks; subsolver.share > 0 && clock.ticks < end; ) atOnce(subsolver.step(1e4));
  return scale * incumbent.bound + constant + given.constant;
}
