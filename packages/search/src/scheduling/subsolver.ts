import type { Steps } from '@tautline/core';
import { isResource } from '@tautline/flat';
import type { Portfolio } from '../portfolio/portfolio';
import type { Subsolver } from '../portfolio/subsolver';
import { Planner } from './planner';

/** Proofs get rare as problems grow. At this many claims, a heuristic that has stalled still gets half of the work. */
const CLAIMS_FOR_EVEN_SHARES = 300;
const LEAST_SHARE = 0.05;
const MOST_SHARE = 4;
/**
 * Classic problems go from easy to hopeless sooner, and their heuristics' ticks are the quickest. A task on pools is as
 * hard as some claims, however few it has.
 */
const CLASSIC_CLAIMS = 240;
const MOST_CLASSIC_SHARE = 10;
const CLAIMS_PER_POOL_TASK = 3.5;
/** Nor does a proof come soon where the gap is still this wide after so much work, whereas annealing needs long runs. */
const WIDE_GAP = 0.05;
const SETTLING_TICKS = 5_000_000;
const LATEST_SOLUTIONS = 6;
const NAME = 'scheduling';
/** A good plan before the first conflict spares the complete search many. */
const FIRST_TURN = 1_000_000;
/** With fewer claims the first turn shrinks fast, since a proof soon costs less than the turn would. */
const CLAIMS_FOR_FIRST_TURN = 24;
const SHORTEST_TURN = 10_000;
/** Up to here the engine comes first: it is soon loaded, and its bound may end the search at the first good plan. */
const CLAIMS_FOR_QUICK_LOADING = 600;

function classicShare(claims: number): number {
  return Math.max(LEAST_SHARE, Math.min(MOST_CLASSIC_SHARE, (claims / CLASSIC_CLAIMS) ** 5));
}

/** The heuristics for models with resources. */
export function schedulingSubsolver(portfolio: Portfolio): Subsolver | undefined {
  const resources = portfolio.flat.rows.filter(isResource);
  if (resources.length === 0) return undefined;
  const claims = resources.reduce(
    (total, { vars, operator }) => total + vars.length / (operator.name === 'cumulative' ? 4 : 3),
    0,
  );
  let planner: Planner | undefined;
  let isIdle = false;
  const began = portfolio.clock.ticks;
  const bySize = Math.max(LEAST_SHARE, Math.min(MOST_SHARE, (claims / CLAIMS_FOR_EVEN_SHARES) ** 3));
  /** The part of the latest solutions that it has found. */
  let lead = 1;
  portfolio.incumbent.listen(({ kind, source }) => {
    if (kind === 'solution') lead += (Number(source === NAME) - lead) / LATEST_SOLUTIONS;
  });
  portfolio.hasOwnHeuristics = true;
  return {
    name: NAME,
    get share(): number {
      const { best, gap } = portfolio.incumbent;
      if (isIdle || best === undefined) return isIdle ? 0 : bySize;
      if (planner?.isClassic) return classicShare(Math.max(claims, CLAIMS_PER_POOL_TASK * planner.tasksOnPools));
      const settling = Math.min(1, (portfolio.clock.ticks - began) / SETTLING_TICKS);
      return Math.max(bySize, MOST_SHARE * (((1 + 2 * lead) / 3) * Math.min(1, gap / WIDE_GAP) * settling) ** 2);
    },
    setupTicks: 0,
    *step(ticks: number): Steps {
      const length =
        planner === undefined
          ? Math.max(SHORTEST_TURN, FIRST_TURN * Math.min(1, (claims / CLAIMS_FOR_FIRST_TURN) ** 6))
          : ticks;
      if (claims <= CLAIMS_FOR_QUICK_LOADING) yield* portfolio.loadMain();
      planner ??= yield* Planner.of(portfolio);
      isIdle = planner === undefined;
      if (planner !== undefined) yield* planner.run(length);
    },
  };
}
