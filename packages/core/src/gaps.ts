import type { Literal } from './literal';
import type { Trail } from './trail';

/** The words of a gap. */
export enum GapField {
  Low = 0,
  High = 1,
  /** The literal whose falsity made it. */
  Literal = 2,
  Level = 3,
  Size = 4,
}

/** A backtrack takes this many gaps out one by one, and any more in a single pass. */
const MOST_SINGLE_DELETIONS = 4;

/** The holes of a wide variable, as sorted disjoint ranges. Work that grows with their number is counted in ticks. */
export class Gaps {
  readonly words: number[] = [];
  /** The literals "low <= x <= high" made so far. */
  private known: Map<number | string, Literal> | null = null;
  /** What `firstFrom` last found. A sweep over the values mostly wants that gap or the next. */
  private lastFound = 0;
  private lastBacktrack = -1;
  private deletions = 0;

  constructor(private readonly trail: Trail) {}

  get hasLiterals(): boolean {
    return this.known !== null;
  }

  literalFor(low: number, high: number): Literal | undefined {
    return this.known?.get(keyOf(low, high));
  }

  bind(low: number, high: number, literal: Literal): void {
    this.known ??= new Map();
    this.known.set(keyOf(low, high), literal);
  }

  unbind(low: number, high: number): void {
    this.known?.delete(keyOf(low, high));
  }

  /** Where the first gap starts that does not end below `value`. */
  firstFrom(value: number): number {
    const { words } = this;
    let at = Math.min(this.lastFound, words.length);
    if (at < words.length && words[at + GapField.High] < value) at += GapField.Size;
    else if (at > 0 && words[at - GapField.Size + GapField.High] >= value) at -= GapField.Size;
    const isLow = at < words.length && words[at + GapField.High] < value;
    const isHigh = at > 0 && words[at - GapField.Size + GapField.High] >= value;
    this.lastFound = isLow || isHigh ? this.search(value) : at;
    return this.lastFound;
  }

  private search(value: number): number {
    const { words } = this;
    let low = 0;
    let high = words.length >> 2;
    this.trail.ticks += 32 - Math.clz32(high);
    while (low < high) {
      const middle = (low + high) >> 1;
      if (words[GapField.Size * middle + GapField.High] < value) low = middle + 1;
      else high = middle;
    }
    return GapField.Size * low;
  }

  contains(value: number): boolean {
    const at = this.firstFrom(value);
    return at < this.words.length && this.words[at] <= value;
  }

  presentAbove(from: number): number {
    const { words } = this;
    const first = this.firstFrom(from);
    let value = from;
    let at = first;
    for (; at < words.length && words[at] <= value; at += GapField.Size) value = words[at + GapField.High] + 1;
    this.trail.ticks += (at - first) >> 4;
    return value;
  }

  presentBelow(from: number): number {
    const { words } = this;
    const first = this.firstFrom(from);
    if (first === words.length || words[first] > from) return from;
    let value = from;
    let at = first;
    for (; at >= 0 && words[at + GapField.High] >= value; at -= GapField.Size) value = words[at] - 1;
    this.trail.ticks += (first - at) >> 4;
    return value;
  }

  /** The first hole from `from` upwards, or `limit` if that comes sooner. */
  holeAbove(from: number, limit: number): number {
    const at = this.firstFrom(from);
    return at < this.words.length ? Math.min(Math.max(from, this.words[at]), limit) : limit;
  }

  countBetween(low: number, high: number): number {
    const { words } = this;
    const first = this.firstFrom(low);
    let count = 0;
    let at = first;
    for (; at < words.length && words[at] <= high; at += GapField.Size) {
      count += Math.min(high, words[at + GapField.High]) - Math.max(low, words[at]) + 1;
    }
    this.trail.ticks += (at - first) >> 4;
    return count;
  }

  /** Adds a gap that lasts as long as `level`, and returns how many gaps had to move. */
  insert(low: number, high: number, literal: Literal, level: number): number {
    const { words } = this;
    const at = this.firstFrom(low);
    const moved = (words.length - at) >> 2;
    if (moved === 0) words.push(low, high, literal, level);
    else words.splice(at, 0, low, high, literal, level);
    return moved;
  }

  /** Takes back the gap at `low`, as part of the backtrack with this number, which goes to `level`. */
  undo(low: number, level: number, backtrack: number): void {
    if (backtrack !== this.lastBacktrack) this.deletions = 0;
    this.lastBacktrack = backtrack;
    if (this.deletions < MOST_SINGLE_DELETIONS) this.words.splice(this.firstFrom(low), GapField.Size);
    else if (this.deletions === MOST_SINGLE_DELETIONS) this.dropAbove(level);
    this.deletions++;
  }

  private dropAbove(level: number): void {
    const { words } = this;
    let kept = 0;
    for (let at = 0; at < words.length; at += GapField.Size) {
      if (words[at + GapField.Level] <= level) for (let i = 0; i < GapField.Size; i++) words[kept++] = words[at + i];
    }
    this.trail.ticks += words.length >> 3;
    words.length = kept;
  }
}

function keyOf(low: number, high: number): number | string {
  return low === high ? low : `${low}:${high}`;
}
