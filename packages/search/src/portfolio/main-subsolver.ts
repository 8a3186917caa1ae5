import type { Steps } from '@tautline/core';
import type { Portfolio } from './portfolio';
import { runFor, type Subsolver } from './subsolver';

/** Its share until it is loaded, while others look for a first solution. Nothing can be proved optimal before that. */
const WAITING_SHARE = 0.1;

/** The learning search, whose first turns go on with `loading` its engine. */
export function mainSubsolver(portfolio: Portfolio, loading: Steps): Subsolver {
  const { incumbent, clock } = portfolio;
  return {
    name: 'clause learning',
    get share(): number {
      return portfolio.isLoaded || incumbent.best !== undefined ? 1 : WAITING_SHARE;
    },
    setupTicks: 0,
    *step(ticks: number): Steps {
      yield* portfolio.isLoaded ? portfolio.main.step(ticks) : runFor(clock, loading, ticks);
    },
  };
}
