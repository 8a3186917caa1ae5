import { type Engine, NONE, signed, type Var, withRoom } from '@tautline/core';
import type { Decision } from './brancher';
import type { Hint } from './hints';
import { midpoint } from './values';

/** From this width on, a variable whose first choice has failed is halved, since value by value would crawl. */
const WIDE = 1024;

/** The value that each variable is steered to: that of the best solution, or else the one that it had last. */
export class PhaseSaving {
  /** By variable, halved; NaN where it is not known. */
  solution: Float64Array | null = null;
  /** While this is false, every variable is steered to its preferred value, or else its least. */
  isFollowed = true;
  private saved = new Float64Array(64).fill(-Infinity);
  private tries = new Uint8Array(64);

  private readonly preferred: Float64Array;

  constructor(
    private readonly engine: Engine,
    preferences: readonly Hint[],
  ) {
    for (const { x, value } of preferences) this.suggest(x, value);
    this.preferred = this.saved.slice(0, preferences.length === 0 ? 0 : undefined);
  }

  /** The wish for an unsigned x, which may lie outside its domain. */
  target(x: Var): number {
    const { solution } = this;
    const v = x >> 1;
    if (!this.isFollowed) return v < this.preferred.length ? this.preferred[v] : -Infinity;
    if (solution !== null) {
      const { holes } = this.engine;
      const subject = holes.subject[v];
      const value = solution[subject === NONE ? v : subject >> 1];
      if (value >= -Infinity) return subject === NONE ? value : Number(value >= holes.low[v] && value <= holes.high[v]);
    }
    return v < this.saved.length ? this.saved[v] : -Infinity;
  }

  suggest(x: Var, value: number): void {
    this.saved = withRoom(this.saved, this.engine.varEnd >> 1, -Infinity);
    this.saved[x >> 1] = signed(x, value);
  }

  /** Moves each saved value into the bounds that the trail from `position` on has set. */
  save(position: number): void {
    if (this.solution !== null || !this.isFollowed) return;
    const { entryVar, entryNew, top, varEnd } = this.engine;
    this.saved = withRoom(this.saved, varEnd >> 1, -Infinity);
    const { saved } = this;
    for (let i = position; i < top; i++) {
      const x = entryVar[i];
      if (x < 0) continue;
      if ((x & 1) === 0) {
        if (saved[x >> 1] < entryNew[i]) saved[x >> 1] = entryNew[i];
      } else if (saved[x >> 1] + entryNew[i] > 0) saved[x >> 1] = 0 - entryNew[i];
    }
  }

  /** Takes an open x a step towards its target. */
  steer(x: Var, decision: Decision): true {
    const { engine } = this;
    const plain = x & ~1;
    const min = engine.min(plain);
    const max = engine.max(plain);
    const target = this.target(plain);
    if (max - min >= WIDE && this.hasBeenTried(plain)) {
      const half = midpoint(engine, plain);
      return target > half ? decision.atLeast(plain, half + 1) : decision.atMost(plain, half);
    }
    if (target >= max) return decision.atLeast(plain, max);
    return decision.atMost(plain, Math.max(min, target));
  }

  private hasBeenTried(x: Var): boolean {
    this.tries = withRoom(this.tries, this.engine.varEnd >> 1);
    if (this.tries[x >> 1] === 4) return true;
    this.tries[x >> 1]++;
    return false;
  }
}
