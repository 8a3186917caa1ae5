import type { Literal } from './literal';

/** The holes of a wide variable, as sorted disjoint ranges, each with the literal whose falsity made it. */
export class Gaps {
  readonly lows: number[] = [];
  readonly highs: number[] = [];
  readonly literals: Literal[] = [];
  /** The literals "low <= x <= high" made so far. */
  readonly known = new Map<number | string, Literal>();

  static key(low: number, high: number): number | string {
    return low === high ? low : `${low}:${high}`;
  }

  /** The index of the first gap that does not end below `value`. */
  firstFrom(value: number): number {
    let low = 0;
    let high = this.highs.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.highs[middle] < value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  contains(value: number): boolean {
    const i = this.firstFrom(value);
    return i < this.lows.length && this.lows[i] <= value;
  }

  presentAbove(from: number): number {
    let value = from;
    for (let i = this.firstFrom(value); i < this.lows.length && this.lows[i] <= value; i++) value = this.highs[i] + 1;
    return value;
  }

  presentBelow(from: number): number {
    let value = from;
    if (!this.contains(value)) return value;
    for (let i = this.firstFrom(value); i >= 0 && this.highs[i] >= value; i--) value = this.lows[i] - 1;
    return value;
  }

  /** The first hole from `from` upwards, or `limit` if that comes sooner. */
  holeAbove(from: number, limit: number): number {
    const i = this.firstFrom(from);
    return i < this.lows.length ? Math.min(Math.max(from, this.lows[i]), limit) : limit;
  }

  countBetween(low: number, high: number): number {
    let count = 0;
    for (let i = this.firstFrom(low); i < this.lows.length && this.lows[i] <= high; i++) {
      count += Math.min(high, this.highs[i]) - Math.max(low, this.lows[i]) + 1;
    }
    return count;
  }

  insert(low: number, high: number, literal: Literal): void {
    const i = this.firstFrom(low);
    this.lows.splice(i, 0, low);
    this.highs.splice(i, 0, high);
    this.literals.splice(i, 0, literal);
  }

  delete(low: number): void {
    const i = this.firstFrom(low);
    this.lows.splice(i, 1);
    this.highs.splice(i, 1);
    this.literals.splice(i, 1);
  }
}
