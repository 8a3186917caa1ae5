import type { Store } from '@tautline/core';

/**
 * A computation that reports the ticks it has used, and can be paused whenever it does. In a tight loop it is cheaper
 * to ask first: `if (store.shouldYield(work)) yield 0`.
 */
export type Steps<Result> = Generator<number, Result, void>;

/** Runs a long propagation in steps, so that a time limit can pause it and a later call go on from there. */
export class Resumable {
  private paused: Steps<boolean> | null = null;
  private pausedAtTop = 0;

  constructor(private readonly start: (store: Store) => Steps<boolean>) {}

  propagate(store: Store): boolean {
    const { paused } = this;
    // A constraint that is added after a stop may have narrowed the domains.
    const steps = paused !== null && store.isResumed && store.top === this.pausedAtTop ? paused : this.start(store);
    this.paused = null;
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
      if (!store.isYielding && !store.shouldYield(step.value)) continue;
      this.paused = steps;
      this.pausedAtTop = store.top;
      return true;
    }
  }
}
