import { type Cell, NONE, type Setup, type Store } from '@tautline/core';

/** A computation that reports the ticks it has used, and can be paused whenever it does. */
export type Steps<Result> = Generator<number, Result, void>;

/** Runs a long propagation in steps, so that a time limit can pause it and a later call go on from there. */
export class Resumable {
  private paused: Steps<boolean> | null = null;
  private pauses = 0;
  /** The number of the last pause, unless search has backtracked since. */
  private lastPause: Cell = NONE;

  constructor(private readonly start: (store: Store) => Steps<boolean>) {}

  attach(setup: Setup): void {
    this.lastPause = setup.cell(0);
  }

  propagate(store: Store): boolean {
    const { paused } = this;
    const steps = paused !== null && store.cells.get(this.lastPause) === this.pauses ? paused : this.start(store);
    this.paused = null;
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
      if (!store.shouldYield(step.value)) continue;
      this.paused = steps;
      store.cells.set(this.lastPause, ++this.pauses);
      return true;
    }
  }
}
