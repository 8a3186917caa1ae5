import type { Steps } from '@tautline/search';

/** Lets timers, input and painting have a turn. A timer would do, but browsers delay those by 4 ms or far more. */
export function nextTurn(): Promise<void> {
  const { setImmediate } = globalThis as { setImmediate?: (callback: () => void) => unknown };
  return new Promise((resolve) => {
    if (setImmediate !== undefined) setImmediate(resolve);
    else if (typeof MessageChannel === 'undefined') setTimeout(resolve, 0);
    else {
      const { port1, port2 } = new MessageChannel();
      port1.addEventListener('message', () => {
        port1.close();
        resolve();
      });
      port1.start();
      port2.postMessage(null);
    }
  });
}

/** Runs a task to its end, with a turn for the event loop at each yield. */
export async function finishInSlices<Result>(task: Steps<Result>): Promise<Result> {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
    await nextTurn();
  }
}
