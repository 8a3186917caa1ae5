/** Long work that pauses now and then, so that its caller can look at the clock and at signals. */
export type Steps<Result> = Generator<void, Result, void>;

/** How many items are read or built between two pauses. */
export const ITEMS_PER_STEP = 4096;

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
