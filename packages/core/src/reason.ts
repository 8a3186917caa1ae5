import { withRoom } from './arrays';
import { GapField } from './gaps';
import { type Holes, SHORT_STRETCH, SPARSE } from './holes';
import { type Literal, NONE, signed, threshold, type Var } from './literal';
import type { Trail } from './trail';

/**
 * Why a pruning holds, as one number: BY_SCOPE, the result of `store.because()...done()`, or a hint (an int32 from 0
 * up) that is handed to the propagator's `explain` if the reason is ever needed.
 */
export type Reason = number;

/** The default reason: the domains of the propagator's whole scope at that moment. */
export const BY_SCOPE: Reason = -1;

/** The reason that always holds, and costs nothing to give: the decisions so far. For when a better one is too long. */
export const BY_DECISIONS: Reason = -0x80000000;

const NOW = 0x3fffffff;

/**
 * Collects the facts that imply a pruning. Every fact must have been true at the moment of the pruning, which is the
 * moment that the readers here show.
 */
export class Facts {
  vars = new Int32Array(64);
  bounds = new Float64Array(64);
  size = 0;
  /** The trail position that is being explained. */
  position = NOW;
  /** The latest frame whose constraints the facts' implication rests on. */
  frame = 0;
  /** Whether `frame` matters. If so, only facts that hold outside every frame are free. */
  tracksFrames = true;
  private header = 0;
  /** The past bounds read since `charge`. */
  private reads = 0;

  constructor(
    private readonly trail: Trail,
    private readonly holes: Holes,
  ) {}

  min(x: Var): number {
    this.reads++;
    return this.trail.minBefore(x, this.position);
  }

  max(x: Var): number {
    return 0 - this.min(x ^ 1);
  }

  /** A lower bound that costs nothing in a reason, and need not be stated. */
  freeMin(x: Var): number {
    return this.tracksFrames ? this.trail.rootLb[x] : this.trail.baseLb[x];
  }

  isFixed(x: Var): boolean {
    return this.min(x) === this.max(x);
  }

  isTrue(literal: Literal): boolean {
    return this.min(literal) + (literal & 1) > 0;
  }

  isFalse(literal: Literal): boolean {
    return this.isTrue(literal ^ 1);
  }

  has(x: Var, value: number): boolean {
    if (value < this.min(x) || value > this.max(x)) return false;
    const v = x >> 1;
    if (this.holes.wordsAt[v] === NONE || !this.holes.contains(v, signed(x, value))) return true;
    const literal = this.literalOfHole(v, signed(x, value));
    return literal !== NONE && !this.isFalse(literal);
  }

  /** States x >= bound. */
  atLeast(x: Var, bound: number): this {
    if (this.size === this.vars.length) this.grow();
    this.vars[this.size] = x;
    this.bounds[this.size++] = bound;
    return this;
  }

  /** States x <= bound. */
  atMost(x: Var, bound: number): this {
    return this.atLeast(x ^ 1, 0 - bound);
  }

  /** States that a literal is true. */
  holds(literal: Literal): this {
    return this.atLeast(literal, threshold(literal));
  }

  /** States x = value. */
  equals(x: Var, value: number): this {
    const literal = this.holes.literalFor(x >> 1, signed(x, value), signed(x, value));
    return literal !== NONE && this.isTrue(literal) ? this.value(literal) : this.atLeast(x, value).atMost(x, value);
  }

  /** States x != value. */
  differs(x: Var, value: number): this {
    const literal = this.holes.literalFor(x >> 1, signed(x, value), signed(x, value));
    if (literal !== NONE && this.isFalse(literal)) return this.value(literal ^ 1);
    return this.avoids(x, value, value);
  }

  /** States that x had no value from `low` to `high`. */
  avoids(x: Var, low: number, high: number): this {
    const min = this.min(x);
    const max = this.max(x);
    if (high < min) return this.atLeast(x, high + 1);
    if (low > max) return this.atMost(x, low - 1);
    return this.holesBetween(x, low, high);
  }

  /** States both bounds of x. */
  range(x: Var): this {
    const min = this.min(x);
    const max = this.max(x);
    return min === max ? this.equals(x, min) : this.atLeast(x, min).atMost(x, max);
  }

  /** States the whole domain of x. */
  domain(x: Var): this {
    return this.range(x).holesBetween(x, this.min(x), this.max(x));
  }

  /** States every hole that x had from `low` to `high`, a range within its bounds. */
  holesBetween(x: Var, low: number, high: number): this {
    const { holes } = this;
    const v = x >> 1;
    const from = (x & 1) === 0 ? low : 0 - high;
    const end = 1 + ((x & 1) === 0 ? high : 0 - low);
    if (holes.wordsAt[v] === SPARSE) {
      const gaps = holes.gapsOf(v);
      const { words } = gaps;
      for (let at = gaps.firstFrom(from); at < words.length && words[at] < end; at += GapField.Size) {
        this.hole(words[at + GapField.Literal]);
      }
    } else if (holes.literalsAt[v] !== NONE && end - from > SHORT_STRETCH) {
      const first = (holes.literalsAt[v] + (from - holes.origin[v])) | 0;
      const count = (end - from) | 0;
      const reads = this.reads + holes.countBetween(v, from, end - 1);
      for (
        let i = holes.emptySlots(first, 1, count);
        i < count;
        i += 1 + holes.emptySlots(first + i + 1, 1, count - i - 1)
      ) {
        if (holes.contains(v, from + i)) this.hole(holes.literals[first + i]);
      }
      this.reads = reads;
    } else if (holes.literalsAt[v] !== NONE) {
      for (let value = holes.holeAbove(v, from, end); value < end; value = holes.holeAbove(v, value + 1, end)) {
        this.hole(holes.literalFor(v, value, value));
      }
    }
    return this;
  }

  /** States the decisions taken up to that moment, which imply every pruning. */
  decisions(): this {
    const { trail } = this;
    const last = this.position < trail.top ? trail.entryLevel[this.position] : trail.level;
    for (let level = trail.baseLevel + 1; level <= last; level++) {
      const decision = trail.levelStart[level];
      this.atLeast(trail.entryVar[decision], trail.entryNew[decision]);
    }
    return this.restsOn(trail.baseLevel);
  }

  /** Counts into the ticks the bounds that were read, and `work` ticks more. */
  charge(work: number): void {
    this.trail.ticks += work + (this.reads >> 1);
    this.reads = 0;
  }

  /** For a propagator that gathers constraints from several frames: names the frame of the one being used. */
  restsOn(frame: number): this {
    if (frame > this.frame) this.frame = frame;
    return this;
  }

  /** Ends a reason begun with `store.because()`. It may serve several prunings. */
  done(): Reason {
    this.vars[this.header] = this.size;
    this.bounds[this.header] = this.frame;
    this.charge((this.size - this.header) >> 1);
    return -2 - this.header;
  }

  begin(): this {
    this.header = this.size;
    this.frame = 0;
    return this.atLeast(0, 0);
  }

  /** Adds the facts of a finished reason to `target`. */
  copy(reason: Reason, target: Facts): void {
    const header = -2 - reason;
    target.restsOn(this.bounds[header]);
    for (let i = header + 1, end = this.vars[header]; i < end; i++) target.atLeast(this.vars[i], this.bounds[i]);
  }

  /** A hole with no literal is as old as its variable, and one whose literal is not yet false came later. */
  private hole(literal: Literal): void {
    this.reads++;
    if (literal !== NONE && this.isFalse(literal)) this.value(literal ^ 1);
  }

  private value(literal: Literal): this {
    return this.holds(literal).restsOn(this.holes.frame[literal >> 1]);
  }

  private literalOfHole(v: number, value: number): Literal {
    if (this.holes.wordsAt[v] !== SPARSE) return this.holes.literalFor(v, value, value);
    const gaps = this.holes.gapsOf(v);
    return gaps.words[gaps.firstFrom(value) + GapField.Literal];
  }

  private grow(): void {
    this.vars = withRoom(this.vars, this.size + 1);
    this.bounds = withRoom(this.bounds, this.size + 1);
  }
}
