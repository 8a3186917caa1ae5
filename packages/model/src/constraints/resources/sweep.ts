// Whether any two rectangles overlap, in O(n log n): a line sweeps along x, and the y intervals that it crosses are
// counted by where they begin and end.
import { partitionPoint } from '../../expressions/bisect';

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** Counts by place, with sums over the first places: a Fenwick tree. */
class Counts {
  private readonly tree: Int32Array;

  constructor(length: number) {
    this.tree = new Int32Array(length + 1);
  }

  add(place: number, amount: number): void {
    for (let at = place + 1; at < this.tree.length; at += at & -at) this.tree[at] += amount;
  }

  below(place: number): number {
    let total = 0;
    for (let at = place; at > 0; at -= at & -at) total += this.tree[at];
    return total;
  }
}

/** Two overlap if on each axis each begins before the other ends. Sides may be 0. */
export function haveOverlap(boxes: readonly Box[]): boolean {
  const heights = new Float64Array(2 * boxes.length);
  boxes.forEach(({ y, height }, i) => {
    heights[2 * i] = y;
    heights[2 * i + 1] = y + height;
  });
  heights.sort();
  const rankOf = (y: number): number => partitionPoint(heights.length, (i) => heights[i] < y);
  const spans = boxes.map(({ x, y, width, height }) => ({
    from: x,
    to: x + width,
    low: rankOf(y),
    high: rankOf(y + height),
  }));
  const leaving = spans.filter(({ from, to }) => from < to).sort((a, b) => a.to - b.to);
  const lows = new Counts(heights.length);
  const highs = new Counts(heights.length);
  const flat = new Int32Array(heights.length);
  const cross = ({ low, high }: (typeof spans)[number], amount: number): void => {
    lows.add(low, amount);
    highs.add(high, amount);
    if (low === high) flat[low] += amount;
  };
  let left = 0;
  for (const span of spans.sort((a, b) => a.from - b.from || a.to - b.to)) {
    const { from, to, low, high } = span;
    while (left < leaving.length && leaving[left].to <= from) cross(leaving[left++], -1);
    // Those that end by `low` all begin before `high`, but for flat ones level with a flat one.
    if (lows.below(high) > highs.below(low + 1) - (low === high ? flat[low] : 0)) return true;
    if (from < to) cross(span, 1);
  }
  return false;
}
