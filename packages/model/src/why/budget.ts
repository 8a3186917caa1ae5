import type { Engine } from '@tautline/core';
import { Counters } from '@tautline/search';
import { SLICE_MS } from '../solver/call';
import type { StopReason } from '../solver/result';
import type { WhyOptions } from './types';

/** The limits of one call, and its slices of time. */
export class Budget {
  readonly counters = new Counters();
  private readonly timeUp: number;
  private deadline = 0;
  private engine: Engine | undefined;
  private steps = 0;

  constructor(private readonly options: WhyOptions) {
    this.timeUp = performance.now() + (options.timeLimitMs ?? Infinity);
    this.counters.pauseAt = options.conflictLimit ?? Infinity;
  }

  /** Gives the limit that has been reached, or else begins a slice. */
  beginSlice(): StopReason | undefined {
    const now = performance.now();
    if (this.options.signal?.aborted) return 'aborted';
    if (this.counters.conflicts >= this.counters.pauseAt) return 'conflictLimit';
    if (now >= this.timeUp) return 'timeLimit';
    this.deadline = Math.min(now + SLICE_MS, this.timeUp);
    if (this.engine !== undefined) this.engine.deadline = this.deadline;
    return undefined;
  }

  /** Has this engine pause at the end of each slice. */
  govern(engine: Engine): void {
    this.engine = engine;
    engine.deadline = this.deadline;
  }

  /** Counts a small step of work outside the engine, and says whether it is time to yield. */
  step(): boolean {
    return ++this.steps % 16 === 0 && this.isDue;
  }

  get isDue(): boolean {
    return performance.now() >= this.deadline;
  }
}
