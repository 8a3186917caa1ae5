import type { Store } from '@tautline/core';

const T = (globalThis as any).T ?? {};
const MOST_RUNS_SAVED = 200;
const RUNS_FOR_A_FAILURE = T.rf ?? 20;
const RUNS_FOR_A_CALL = T.rc ?? 1 / 32;

/**
 * Rations a propagator that only adds strength to others. Each failure that it finds earns it more runs; when those are
 * spent it answers a small share of its calls, enough to notice when it is of use again. At the base level it always runs.
 */
export class Allowance {
  private runs = MOST_RUNS_SAVED;

  permits(store: Store): boolean {
    if (store.level === store.baseLevel) return true;
    this.runs += RUNS_FOR_A_CALL;
    if (this.runs < 1) return false;
    this.runs--;
    return true;
  }

  /** Takes the result of a run, and hands it on. */
  settle(consistent: boolean): boolean {
    if (!consistent) this.runs = Math.min(MOST_RUNS_SAVED, this.runs + RUNS_FOR_A_FAILURE);
    return consistent;
  }
}
