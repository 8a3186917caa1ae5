import type { Store } from '@tautline/core';

const MOST_RUNS_SAVED = 200;
const RUNS_FOR_A_FAILURE = 30;
const RUNS_FOR_A_PRUNING = 4;
const RUNS_FOR_A_CALL = 1 / 32;
/** So many runs in a row that prune mean that bounds creep round a cycle. A rest ends that, and search goes on. */
const CREEPING = 64;
const REST = 8;

/**
 * Rations a propagator that only adds strength to others. Each run that prunes or fails earns it more; when those are
 * spent it answers a small share of its calls, enough to notice when it is of use again. At the base level it always runs.
 */
export class Allowance {
  private runs = MOST_RUNS_SAVED;
  private trailTop = 0;
  private streak = 0;

  permits(store: Store): boolean {
    if (store.isResumed) return true;
    this.trailTop = store.top;
    if (this.streak >= CREEPING) {
      if (++this.streak === CREEPING + REST) this.streak = 0;
      return false;
    }
    if (store.level === store.baseLevel) return true;
    this.runs += RUNS_FOR_A_CALL;
    if (this.runs < 1) return false;
    this.runs--;
    return true;
  }

  /** Takes the result of a run, and hands it on. */
  settle(store: Store, consistent: boolean): boolean {
    if (store.isYielding) return true;
    const earned = consistent ? (store.top > this.trailTop ? RUNS_FOR_A_PRUNING : 0) : RUNS_FOR_A_FAILURE;
    this.streak = earned === RUNS_FOR_A_PRUNING ? this.streak + 1 : 0;
    this.runs = Math.min(MOST_RUNS_SAVED, this.runs + earned);
    return consistent;
  }
}
