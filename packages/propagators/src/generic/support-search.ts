import { NONE, type Store, type Var } from '@tautline/core';
import { type Relation, Truth } from './relation';
import type { Steps } from './resumable';

const TICKS_A_STEP = 512;
/** Below this width, fixing one variable after another decides more than halving all in turn. */
const NARROW = 16;

/** Looks for a box of solutions by halving the domains, and drops each half that the relation rules out. */
export class SupportSearch {
  /** The box. After a search that succeeds, all its points are solutions and its corners lie in the domains. */
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** For each split: the position, its low and high before, and where the upper half starts (NaN once that is done). */
  private readonly splits: number[] = [];
  private work = 0;

  /** Without `readsHoles` it searches range(D) in place of D. */
  constructor(
    private readonly store: Store,
    private readonly scope: readonly Var[],
    private readonly relation: Relation,
    private readonly readsHoles: boolean,
  ) {
    this.low = new Float64Array(scope.length);
    this.high = new Float64Array(scope.length);
  }

  /** Whether some solution has the variable at position `i` from `from` to `to`. */
  *find(i: number, from: number, to: number): Steps<boolean> {
    const { store, scope, low, high, splits } = this;
    store.ticks += scope.length >> 1;
    for (let j = 0; j < scope.length; j++) {
      low[j] = store.min(scope[j]);
      high[j] = store.max(scope[j]);
    }
    low[i] = this.above(scope[i], from - 1);
    high[i] = this.below(scope[i], to + 1);
    if (low[i] > high[i]) return false;
    splits.length = 0;
    for (let truth = this.test(); ; ) {
      if (this.work >= TICKS_A_STEP) {
        yield this.work;
        this.work = 0;
      }
      if (truth === Truth.True) return true;
      if (truth === Truth.Unknown) truth = this.split();
      else if (this.enterUpperHalf()) truth = Truth.Unknown;
      else return false;
    }
  }

  /** Whether the low corner of the box just found supports all of `from` to `to` at position `i` too. */
  stretches(i: number, from: number, to: number): boolean {
    this.high.set(this.low);
    this.low[i] = from;
    this.high[i] = this.below(this.scope[i], to + 1);
    return this.test() === Truth.True;
  }

  /**
   * Moves the other variables of the solution just found to a bound, where it stays a solution. For a monotonic
   * constraint (Proposition 5) that is the support that stretches furthest.
   */
  *loosen(i: number): Steps<void> {
    const { store, scope, low, high } = this;
    high.set(low);
    for (let j = 0; j < scope.length; j++) {
      if (j === i) continue;
      for (const value of [store.min(scope[j]), store.max(scope[j]), low[j]]) {
        low[j] = high[j] = value;
        if (this.test() === Truth.True) break;
      }
      yield this.work;
      this.work = 0;
    }
  }

  private test(): Truth {
    this.work += this.relation.cost;
    return this.relation.test(this.low, this.high);
  }

  /** Enters the lower half, unless the upper one is all solutions: that finds large boxes early. */
  private split(): Truth {
    const { low, high } = this;
    const i = this.positionToSplit();
    const first = low[i];
    const last = high[i];
    const middle = Math.floor((first + last) / 2);
    // The domains may have shrunk during a pause, so the halves are kept within the box.
    const upperStart = Math.min(last, this.above(this.scope[i], middle));
    low[i] = upperStart;
    const upper = this.test();
    if (upper === Truth.True) return upper;
    this.splits.push(i, first, last, upper === Truth.Unknown ? upperStart : Number.NaN);
    low[i] = first;
    high[i] = Math.max(first, this.below(this.scope[i], middle + 1));
    return this.test();
  }

  /** Goes back to the latest upper half that is still open, if there is one. */
  private enterUpperHalf(): boolean {
    const { splits, low, high } = this;
    while (splits.length > 0) {
      const upperStart = splits.pop() as number;
      const last = splits.pop() as number;
      const first = splits.pop() as number;
      const i = splits.pop() as number;
      high[i] = last;
      if (!Number.isNaN(upperStart)) {
        low[i] = upperStart;
        splits.push(i, first, last, Number.NaN);
        return true;
      }
      low[i] = first;
    }
    return false;
  }

  private positionToSplit(): number {
    const { low, high } = this;
    const focus = this.relation.focus(low, high);
    let widest = NONE;
    let narrowest = NONE;
    for (let i = 0; i < low.length; i++) {
      const width = high[i] - low[i];
      if (width === 0 || (focus !== null && focus[i] === 0)) continue;
      if (widest === NONE || width > high[widest] - low[widest]) widest = i;
      if (narrowest === NONE || width < high[narrowest] - low[narrowest]) narrowest = i;
    }
    return high[widest] - low[widest] > NARROW ? widest : narrowest;
  }

  private above(x: Var, value: number): number {
    return this.readsHoles ? this.store.next(x, value) : value + 1;
  }

  private below(x: Var, value: number): number {
    return 0 - this.above(x ^ 1, 0 - value);
  }
}
