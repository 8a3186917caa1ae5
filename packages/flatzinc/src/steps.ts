/** Long work that pauses now and then, so that its caller can look at the clock and at signals. */
export type Steps<Result> = Generator<void, Result, void>;

/** How many variables, arguments or items of arrays are worked through between two pauses. */
const ITEMS_PER_STEP = 8192;

/** Tells a loop when to pause, by the work done and not by its rounds, since one constraint may be very long. */
export class Pace {
  private items = 0;

  isDueAfter(items: number): boolean {
    this.items += items;
    if (this.items < ITEMS_PER_STEP) return false;
    this.items = 0;
    return true;
  }
}

const SLICE_MS = 30;

export function runToEnd<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Runs the steps, giving the event loop its turns. Returns undefined as soon as `shouldStop` says so. */
export async function runInSlices<Result>(
  steps: Steps<Result>,
  shouldStop: () => boolean,
): Promise<Result | undefined> {
  let sliceStart = Date.now();
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (Date.now() - sliceStart >= SLICE_MS) {
      await new Promise((resolve) => (typeof setImmediate === 'function' ? setImmediate : setTimeout)(resolve));
      sliceStart = Date.now();
    }
    if (shouldStop()) return undefined;
  }
}
