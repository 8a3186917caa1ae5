// A few constraints can state a model of any size, and a process that runs out of memory dies with no cause and no
// answer. Solving pauses every few milliseconds, so a timer can stop it first.
import type { HeapInfo } from 'node:v8';

const MEGABYTE = 2 ** 20;
/** What one step may add after the last look, as when an array doubles. */
const MARGIN = 190 * MEGABYTE;
/** Under a smaller limit, Node's own code and the solver's typed arrays would leave nothing for the heap. */
const LEAST_LIMIT = 370 * MEGABYTE;
/** A large heap is collected before it gets this full, unless little of it is garbage. */
const FULL_HEAP = 0.9;
const INTERVAL_MS = 5;

export interface MemoryWatch {
  /** Node's `getHeapStatistics`, which a module that browsers load cannot import. */
  readonly readHeap: () => HeapInfo;
  /** Each has a heap of its own. */
  readonly workers: number | undefined;
  readonly signal: AbortSignal;
  readonly warn: (line: string) => void;
}

/** A size that the user gave holds for the whole process. Node's default leaves the machine as much again, and more. */
function processLimit(heapBytes: number): number {
  const isGiven = /max[-_]old[-_]space[-_]size/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`);
  return Math.max(LEAST_LIMIT, isGiven ? heapBytes - MARGIN : 2 * heapBytes);
}

/**
 * Runs `solve` with a signal that follows the given one, and also aborts once memory is about to run out. Then a
 * solution that it already has stands, with a warning. With none, this throws.
 */
export async function withinMemory(
  { readHeap, workers = 1, signal, warn }: MemoryWatch,
  solve: (signal: AbortSignal) => Promise<{ readonly status: string }>,
): Promise<void> {
  const heapLimit = readHeap().heap_size_limit;
  const limit = processLimit(workers * heapLimit);
  const controller = new AbortController();
  const stop = (): void => controller.abort();
  let passed: number | undefined;
  const timer = setInterval(() => {
    if (controller.signal.aborted) return;
    if (process.memoryUsage.rss() > limit) passed = limit;
    else if (readHeap().used_heap_size > FULL_HEAP * heapLimit) passed = FULL_HEAP * heapLimit;
    if (passed !== undefined) stop();
  }, INTERVAL_MS);
  if (signal.aborted) stop();
  signal.addEventListener('abort', stop);
  try {
    const { status } = await solve(controller.signal);
    if (passed === undefined) return;
    const cause = `solving takes more memory than the limit of ${Math.round(passed / MEGABYTE)} MB, which Node's --max-old-space-size raises`;
    if (status === 'unknown') throw new RangeError(cause);
    if (status === 'feasible') warn(`the search was stopped, since ${cause}`);
  } finally {
    clearInterval(timer);
    signal.removeEventListener('abort', stop);
  }
}
