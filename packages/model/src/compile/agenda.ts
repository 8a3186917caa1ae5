import type { Engine } from '@tautline/core';
import type { Steps } from '../expressions/steps';

/** About a millisecond. */
const TICKS_PER_SLICE = 100_000;
/** Work that is started inside this much other work waits, which bounds the call stack for any expression. */
const DEEPEST_NESTING = 32;

/** Most constraints leave nothing behind, and should not pay for a generator. */
const DONE: Steps = /* @__PURE__ */ (function* () {})();

/**
 * The compiler's unfinished work. It is cut into slices by ticks, and the clock only decides whether to pause between
 * two of them, so what is compiled never depends on the clock.
 */
export class Agenda {
  /** What waits, the next one last. */
  private readonly waiting: Steps[] = [];
  /** What paused in this slice, in that order: a part before the whole that it belongs to. */
  private readonly paused: Steps[] = [];
  private frame = 0;
  private spent = 0;
  private nesting = 0;

  constructor(
    private readonly engine: Engine,
    private readonly slice: number = TICKS_PER_SLICE,
  ) {}

  spend(ticks: number): boolean {
    this.engine.ticks += ticks;
    this.spent += ticks;
    return this.spent >= this.slice;
  }

  start(steps: Steps): void {
    if (this.nesting < DEEPEST_NESTING && this.advance(steps)) return;
    if (this.isEmpty) {
      this.frame = this.engine.baseLevel;
      this.engine.onPop(() => this.clear());
    }
    this.paused.push(steps);
  }

  finish(): Steps {
    if (!this.isEmpty) return this.drain();
    this.spent = 0;
    return DONE;
  }

  private *drain(): Steps {
    const { engine, waiting, paused } = this;
    while (!this.isEmpty && !engine.infeasible) {
      if (this.frame !== engine.baseLevel) throw new Error('A frame was opened before compiling had finished');
      while (paused.length > 0) waiting.push(paused.pop() as Steps);
      this.spent = 0;
      const steps = waiting.at(-1);
      if (steps !== undefined && this.advance(steps)) waiting.pop();
      if (engine.isPastDeadline()) yield;
    }
    this.clear();
  }

  /** Returns whether the work is done. */
  private advance(steps: Steps): boolean {
    this.nesting++;
    try {
      return steps.next().done === true;
    } finally {
      this.nesting--;
    }
  }

  private get isEmpty(): boolean {
    return this.waiting.length === 0 && this.paused.length === 0;
  }

  private clear(): void {
    if (!this.isEmpty) this.waiting.length = this.paused.length = 0;
    this.spent = 0;
  }
}
