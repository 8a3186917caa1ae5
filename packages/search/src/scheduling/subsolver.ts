import type { Steps } from '@tautline/core';
import { isResource } from '@tautline/flat';
import type { Portfolio } from '../portfolio/portfolio';
import type { Subsolver } from '../portfolio/subsolver';
import { readWorkload } from './flat-workload';
import { Planner } from './planner';
import { Project } from './project';

/** Proofs get rare as problems grow. At this many claims, a heuristic that has stalled still gets half of the work. */
const CLAIMS_FOR_EVEN_SHARES = 300;
const LEAST_SHARE = 0.05;
/** A good plan before the first conflict spares the complete search many. */
const FIRST_TURN = 1_000_000;
/** With fewer claims the first turn shrinks fast, since a proof soon costs less than the turn would. */
const CLAIMS_FOR_FIRST_TURN = 24;

/** The heuristics for models with resources. They propose plans to the engine of the learning search. */
export function schedulingSubsolver(portfolio: Portfolio): Subsolver | undefined {
  const resources = portfolio.flat.rows.filter(isResource);
  if (resources.length === 0) return undefined;
  const claims = resources.reduce(
    (total, { vars, operator }) => total + vars.length / (operator.name === 'cumulative' ? 4 : 3),
    0,
  );
  let planner: Planner | undefined;
  portfolio.hasOwnHeuristics = true;
  return {
    name: 'scheduling',
    share: Math.max(LEAST_SHARE, Math.min(3, (claims / CLAIMS_FOR_EVEN_SHARES) ** 3)),
    setupTicks: 0,
    *step(ticks: number): Steps {
      yield* portfolio.loadMain();
      const { main } = portfolio;
      yield* main.returnToBase();
      const length = planner === undefined ? FIRST_TURN * Math.min(1, (claims / CLAIMS_FOR_FIRST_TURN) ** 6) : ticks;
      if (planner === undefined) {
        const workload = yield* readWorkload(portfolio, resources);
        planner = new Planner(main, workload, yield* Project.of(main.engine, workload));
      }
      yield* planner.run(length);
      yield* main.returnToBase();
    },
  };
}
