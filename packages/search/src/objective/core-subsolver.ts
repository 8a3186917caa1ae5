import { type Steps, signed } from '@tautline/core';
import type { View } from '@tautline/flat';
import { AssumingSearch } from '../cdcl/assuming-search';
import type { Portfolio } from '../portfolio/portfolio';
import { runFor, type Subsolver } from '../portfolio/subsolver';
import { valuesOf } from '../problem';
import { CoreGuided } from './core-guided';

/**
 * Raises the bound by unsatisfiable cores, on an engine of its own. Costs mostly clash in many small groups, which
 * cores count one by one, where a bound on their sum would have to be refuted for every way of spreading it.
 */
export function coreSubsolver(portfolio: Portfolio): Subsolver | undefined {
  if (portfolio.terms.vars.length < 2) return undefined;
  const steps = searchByCores(portfolio);
  return {
    name: 'cores',
    share: 0.05,
    setupTicks: portfolio.loadTicks + 500_000,
    *step(ticks: number): Steps {
      if (yield* runFor(portfolio.clock, steps, ticks)) portfolio.incumbent.raiseBound(Infinity);
    },
  };
}

/** Ends when no better solution is left. */
function* searchByCores(portfolio: Portfolio): Steps {
  const { incumbent, terms } = portfolio;
  const problem = yield* portfolio.load(true);
  if (problem === undefined) return;
  const { engine, objective, postAtMost } = problem;
  const { varEnd } = engine;
  const views = terms.vars.map((x) => problem.viewOf(x) as View);
  const constant = views.reduce((total, { offset }, i) => total + terms.weights[i] * offset, terms.constant);
  const search = new AssumingSearch({ ...problem, phases: [] });
  function* onSolution(): Steps {
    const values = valuesOf(engine, varEnd);
    incumbent.offer(problem?.solutionOf(values) as Float64Array, signed(objective, values[objective >> 1]));
    yield;
  }
  const onBound = (bound: number): void => void incumbent.raiseBound(bound);
  const costs = { vars: views.map(({ x }) => x), weights: terms.weights };
  const cores = new CoreGuided(engine, search, costs, constant, { postAtMost, onSolution, onBound });
  for (;;) {
    cores.ceiling = incumbent.cost - 1;
    if (!(yield* cores.round())) return;
    yield* onSolution();
  }
}
