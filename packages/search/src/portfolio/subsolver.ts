import type { Clock, Steps } from '@tautline/core';

/** One way to find solutions or bounds, which it gives to the `Incumbent`. It yields after each solution. */
export interface Subsolver {
  /** Its name in statistics and logs. */
  readonly name: string;
  /** Its share of the work while it gains nothing, where the complete search has 1. It is 0 once it has finished. */
  readonly share: number;
  /** What its first turn costs before it can gain anything, which its share must have paid for by then. */
  readonly setupTicks: number;
  /** Takes a turn of about so many ticks. No time of day may steer it. */
  step(ticks: number): Steps;
}

/** Resumes some work until it ends, which this then says, or has spent so many ticks. */
export function* runFor(clock: Clock, steps: Steps<unknown>, ticks: number): Steps<boolean> {
  for (let left = ticks; left > 0; ) {
    const { turnEnd, ticks: began } = clock;
    clock.turnEnd = Math.min(turnEnd, began + left);
    let isDone: boolean | undefined;
    try {
      isDone = steps.next().done;
    } finally {
      clock.turnEnd = turnEnd;
    }
    if (isDone) return true;
    left -= clock.ticks - began;
    yield;
  }
  return false;
}

/** Does some work, and counts its ticks without those that others spend while it waits. */
export function* metered<Result>(clock: Clock, steps: Steps<Result>): Steps<{ result: Result; ticks: number }> {
  for (let ticks = 0; ; ) {
    const began = clock.ticks;
    const step = steps.next();
    ticks += clock.ticks - began;
    if (step.done) return { result: step.value, ticks };
    yield;
  }
}
