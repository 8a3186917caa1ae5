import { nextTurn, SLICE_MS, type SolveOptions, type Steps } from '@tautline/model';

type Limits = Pick<SolveOptions, 'timeLimitMs' | 'signal'>;

/** The result of some steps, or the limit that came first. */
export type Outcome<Result> = { readonly value: Result } | { readonly stopReason: 'timeLimit' | 'aborted' };

/** Runs the work around a search as the solver runs the search: in slices of time, and within a call's limits. */
export class Pacer {
  private readonly began = performance.now();

  constructor(private readonly limits: Limits = {}) {}

  get elapsedMs(): number {
    return performance.now() - this.began;
  }

  /** The options with the time that is left. */
  remaining<Options extends Limits>(options: Options): Options {
    const { timeLimitMs } = this.limits;
    return timeLimitMs === undefined ? options : { ...options, timeLimitMs: Math.max(0, timeLimitMs - this.elapsedMs) };
  }

  /** Steps that are stopped can be run again, and go on. `graceMs` says how long the time limit waits for them. */
  async run<Result>(steps: Steps<Result>, graceMs = (): number => 0): Promise<Outcome<Result>> {
    const { signal, timeLimitMs = Infinity } = this.limits;
    for (;;) {
      let now = this.elapsedMs;
      for (const sliceEnd = now + SLICE_MS; now < sliceEnd; now = this.elapsedMs) {
        if (signal?.aborted) return { stopReason: 'aborted' };
        if (now >= timeLimitMs + graceMs()) return { stopReason: 'timeLimit' };
        const step = steps.next();
        if (step.done) return { value: step.value };
      }
      await nextTurn();
    }
  }
}

/** Runs steps that no limit may cut short. */
export async function inSlices<Result>(steps: Steps<Result>): Promise<Result> {
  return ((await new Pacer().run(steps)) as { value: Result }).value;
}

/** `Array.from(items, map)`, with a step for each item. */
export function* mapInSteps<Item, Result>(
  items: Iterable<Item>,
  map: (item: Item, index: number) => Result,
): Steps<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    results.push(map(item, results.length));
    yield;
  }
  return results;
}
