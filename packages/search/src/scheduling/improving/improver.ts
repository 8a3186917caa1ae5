import type { Steps } from '@tautline/core';
import type { Plan } from '../project';

/** A local search for plans of low cost. It leaves the best that it finds in its workshop. */
export interface Improver {
  /** The best plan that it has itself. */
  readonly best: Plan;
  /** Whether it takes up the workshop's best plan when that is better. */
  readonly adopts: boolean;
  /** Searches for about so many ticks. The run may be given up at any pause. */
  run(ticks: number): Steps;
}

/** The ticks that some work has spent itself, without those that others spend while it is paused. */
export class Stopwatch {
  private began: number;

  constructor(private readonly clock: { readonly ticks: number }) {
    this.began = clock.ticks;
  }

  get ticks(): number {
    return this.clock.ticks - this.began;
  }

  *pause(): Steps {
    const { ticks } = this;
    yield;
    this.began = this.clock.ticks - ticks;
  }

  /** Does work that may pause. */
  *time<Result>(steps: Steps<Result>): Steps<Result> {
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return step.value;
      yield* this.pause();
    }
  }
}
