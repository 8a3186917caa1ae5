import { resized, withRoom } from './arrays';
import { Gaps } from './gaps';
import { countBits, lowestBit } from './integers';
import { type Literal, NONE } from './literal';
import { Interest, type Trail } from './trail';

/** Variables up to this wide keep their holes in a bit set, and wider ones as gaps, but see `Store.expectHoles`. */
export const DENSE_WIDTH = 2048;
export const SPARSE = -2;
/** A longer stretch of a dense variable, such as a price, is crossed from literal to literal and not value by value. */
export const SHORT_STRETCH = 32;

/**
 * The holes of each variable, and the literals that stand for its values. A variable gets room for either only when
 * it first needs it. Variables are indices here (a signed id halved), and what lies outside the bounds is stale.
 */
export class Holes {
  /** Where a variable's bits start; NONE while it has no holes, SPARSE if it has gaps. */
  wordsAt = new Int32Array(32).fill(NONE);
  /** Where a dense variable's table of "x = v" literals starts, or NONE. */
  literalsAt = new Int32Array(32).fill(NONE);
  /** The value of bit 0. A spare bit on each side stops every scan. */
  origin = new Float64Array(32);
  width = new Int32Array(32);
  literals = new Int32Array(64);
  /** For a 0/1 variable that says "low <= x <= high": x's signed id, else NONE. */
  subject = new Int32Array(32).fill(NONE);
  low = new Float64Array(32);
  high = new Float64Array(32);
  /** The frame of the constraint that made an existing variable such a literal; 0 for one made to be it. */
  frame = new Int32Array(32);

  private words = new Int32Array(64);
  private wordCount = 0;
  private literalCount = 0;
  /** A bit for each slot of `literals` that is filled. */
  private filled = new Int32Array(2);
  /** The literals of values, in the order in which they were bound. */
  private bound = new Int32Array(16);
  private boundCount = 0;
  private readonly gaps: (Gaps | undefined)[] = [];

  /** `onPop` takes what must be undone when the current frame closes. */
  constructor(
    private readonly trail: Trail,
    private readonly onPop: (undo: () => void) => void,
  ) {}

  grow(length: number): void {
    this.wordsAt = resized(this.wordsAt, length, NONE);
    this.literalsAt = resized(this.literalsAt, length, NONE);
    this.subject = resized(this.subject, length, NONE);
    this.origin = resized(this.origin, length);
    this.width = resized(this.width, length);
    this.low = resized(this.low, length);
    this.high = resized(this.high, length);
    this.frame = resized(this.frame, length);
  }

  allocate(v: number, min: number, max: number, isDense: boolean = max - min < DENSE_WIDTH): void {
    const start = this.wordCount;
    if (isDense) {
      this.origin[v] = min - 1;
      this.width[v] = max - min + 3;
      this.wordsAt[v] = start;
      this.wordCount += (this.width[v] + 31) >> 5;
      this.words = withRoom(this.words, this.wordCount).fill(0, start, this.wordCount);
    } else {
      this.wordsAt[v] = SPARSE;
      while (this.gaps.length <= v) this.gaps.push(undefined);
      this.gaps[v] = new Gaps(this.trail);
    }
    this.onPop(() => {
      this.wordCount = start;
      if (this.wordsAt[v] === SPARSE) this.gaps[v] = undefined;
      this.wordsAt[v] = NONE;
    });
  }

  gapsOf(v: number): Gaps {
    return this.gaps[v] as Gaps;
  }

  contains(v: number, value: number): boolean {
    const at = this.wordsAt[v];
    if (at === SPARSE) return this.gapsOf(v).contains(value);
    const bit = (value - this.origin[v]) | 0;
    return (this.words[at + (bit >> 5)] & (1 << bit)) !== 0;
  }

  presentAbove(v: number, from: number): number {
    const at = this.wordsAt[v];
    if (at === SPARSE) return this.gapsOf(v).presentAbove(from);
    const bit = (from - this.origin[v]) | 0;
    let index = bit >> 5;
    let present = ~this.words[at + index] & (-1 << bit);
    while (present === 0) present = ~this.words[at + ++index];
    return this.origin[v] + (index << 5) + lowestBit(present);
  }

  presentBelow(v: number, from: number): number {
    const at = this.wordsAt[v];
    if (at === SPARSE) return this.gapsOf(v).presentBelow(from);
    const bit = (from - this.origin[v]) | 0;
    let index = bit >> 5;
    let present = ~this.words[at + index] & (-1 >>> (31 - (bit & 31)));
    while (present === 0) present = ~this.words[at + --index];
    return this.origin[v] + (index << 5) + 31 - Math.clz32(present);
  }

  /** The first hole from `from` upwards, or `limit` if that comes sooner. */
  holeAbove(v: number, from: number, limit: number): number {
    const at = this.wordsAt[v];
    if (at === NONE || from >= limit) return limit;
    if (at === SPARSE) return this.gapsOf(v).holeAbove(from, limit);
    const bit = (from - this.origin[v]) | 0;
    const lastIndex = (limit - this.origin[v]) >> 5;
    let index = bit >> 5;
    let holes = this.words[at + index] & (-1 << bit);
    while (holes === 0 && index < lastIndex) holes = this.words[at + ++index];
    return holes === 0 ? limit : Math.min(limit, this.origin[v] + (index << 5) + lowestBit(holes));
  }

  countBetween(v: number, low: number, high: number): number {
    const at = this.wordsAt[v];
    if (at === NONE) return 0;
    if (at === SPARSE) return this.gapsOf(v).countBetween(low, high);
    const first = (low - this.origin[v]) | 0;
    const last = (high - this.origin[v]) | 0;
    let count = 0;
    let word = this.words[at + (first >> 5)] & (-1 << first);
    for (let index = first >> 5; index < last >> 5; word = this.words[at + ++index]) count += countBits(word);
    return count + countBits(word & (-1 >>> (31 - (last & 31))));
  }

  /** Makes a hole of a present value of a dense variable, or the reverse. */
  flip(v: number, value: number): void {
    const bit = (value - this.origin[v]) | 0;
    this.words[this.wordsAt[v] + (bit >> 5)] ^= 1 << bit;
  }

  /** The literal for "low <= x <= high" if one was made, else NONE. A dense variable has them for single values. */
  literalFor(v: number, low: number, high: number): Literal {
    const at = this.literalsAt[v];
    if (at === NONE) return this.wordsAt[v] === SPARSE ? (this.gapsOf(v).literalFor(low, high) ?? NONE) : NONE;
    const slot = low - this.origin[v];
    return slot >= 0 && slot < this.width[v] ? this.literals[at + (slot | 0)] : NONE;
  }

  /** How many slots of `literals` are empty from `slot` on, upwards (1) or downwards (-1); `most` at most. */
  emptySlots(slot: number, step: number, most: number): number {
    for (let count = 0; count < most; ) {
      const at = slot + count * step;
      const word = step === 1 ? this.filled[at >> 5] >> at : this.filled[at >> 5] << ~at;
      if (word !== 0) return Math.min(most, count + (step === 1 ? lowestBit(word) : Math.clz32(word)));
      count += 1 + ((step === 1 ? ~at : at) & 31);
    }
    return most;
  }

  bind(literal: Literal, v: number, low: number, high: number, frame: number): void {
    this.trail.noteInterest(literal, Interest.Values);
    this.trail.noteInterest(2 * v, Interest.Values);
    this.frame[literal >> 1] = frame;
    this.subject[literal >> 1] = 2 * v;
    this.low[literal >> 1] = low;
    this.high[literal >> 1] = high;
    if (this.wordsAt[v] === SPARSE) this.gapsOf(v).bind(low, high, literal);
    else {
      if (this.literalsAt[v] === NONE) this.allocateLiterals(v);
      this.setLiteral(v, low, literal);
    }
    if (this.boundCount === this.bound.length) this.bound = withRoom(this.bound, this.boundCount + 1);
    this.bound[this.boundCount++] = literal;
    this.onPop(this.unbindLast);
  }

  /** One function serves all literals: a closure for each of a million makes the garbage collector hold up a stop. */
  private readonly unbindLast = (): void => {
    const index = this.bound[--this.boundCount] >> 1;
    const v = this.subject[index] >> 1;
    this.subject[index] = NONE;
    if (this.wordsAt[v] === SPARSE) this.gapsOf(v).unbind(this.low[index], this.high[index]);
    else this.setLiteral(v, this.low[index], NONE);
  };

  private setLiteral(v: number, value: number, literal: Literal): void {
    const slot = (this.literalsAt[v] + (value - this.origin[v])) | 0;
    this.literals[slot] = literal;
    if (literal === NONE) this.filled[slot >> 5] &= ~(1 << slot);
    else this.filled[slot >> 5] |= 1 << slot;
  }

  private allocateLiterals(v: number): void {
    const start = this.literalCount;
    this.literalsAt[v] = start;
    this.literalCount += this.width[v];
    this.literals = withRoom(this.literals, this.literalCount).fill(NONE, start, this.literalCount);
    this.filled = withRoom(this.filled, (this.literalCount >> 5) + 1);
    this.onPop(() => {
      this.literalCount = start;
      this.literalsAt[v] = NONE;
    });
  }
}
