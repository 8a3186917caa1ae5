import { MAX_INTEGER } from '../limits';

/** A set literal or a declared domain. It is empty when `min > max`, and its ends may be infinite. */
export interface IntSet {
  readonly min: number;
  readonly max: number;
  /** The first and last member of each run of members, in increasing order; undefined where the set has no holes. */
  readonly edges: readonly number[] | undefined;
}

export const rangeSet = (min: number, max: number): IntSet => ({ min, max, edges: undefined });

const edgesOf = ({ min, max, edges }: IntSet): readonly number[] => edges ?? (min <= max ? [min, max] : []);

function ofEdges(edges: readonly number[]): IntSet {
  if (edges.length === 0) return rangeSet(1, 0);
  return { min: edges[0], max: edges[edges.length - 1], edges: edges.length === 2 ? undefined : edges };
}

/** Collects the union of ranges that come in any order. */
export class SetBuilder {
  private readonly edges: number[] = [];
  private isSorted = true;

  add(min: number, max: number): void {
    if (min > max) return;
    const { edges } = this;
    const last = edges.length - 1;
    if (last > 0 && min < edges[last - 1]) this.isSorted = false;
    if (last > 0 && this.isSorted && min <= edges[last] + 1) edges[last] = Math.max(edges[last], max);
    else edges.push(min, max);
  }

  finish(): IntSet {
    const { edges } = this;
    if (this.isSorted) return ofEdges(edges);
    // The union stays the same when the starts and the ends are sorted apart.
    const sortedFrom = (first: number) => new Float64Array(edges.length / 2).map((_, i) => edges[2 * i + first]).sort();
    const [mins, maxes] = [sortedFrom(0), sortedFrom(1)];
    const sorted = new SetBuilder();
    for (let i = 0; i < mins.length; i++) sorted.add(mins[i], maxes[i]);
    return sorted.finish();
  }
}

export function intersect(a: IntSet, b: IntSet): IntSet {
  if (a === b || covers(b, a)) return a;
  if (covers(a, b)) return b;
  if (a.edges === undefined && b.edges === undefined) return rangeSet(Math.max(a.min, b.min), Math.min(a.max, b.max));
  const [left, right] = [edgesOf(a), edgesOf(b)];
  const common = new SetBuilder();
  for (let i = 0, j = 0; i < left.length && j < right.length; ) {
    common.add(Math.max(left[i], right[j]), Math.min(left[i + 1], right[j + 1]));
    if (left[i + 1] < right[j + 1]) i += 2;
    else j += 2;
  }
  return common.finish();
}

const covers = (range: IntSet, set: IntSet): boolean =>
  range.edges === undefined && range.min <= set.min && set.max <= range.max;

const LEGAL = rangeSet(-MAX_INTEGER, MAX_INTEGER);

/** The members of the set that lie within the limit on integers. */
export const withinLimit = (set: IntSet): IntSet => intersect(set, LEGAL);

/** The image of the set under `sign * value + offset`. */
export function mapSet(set: IntSet, sign: number, offset: number): IntSet {
  if (sign === 1 && offset === 0) return set;
  const edges = set.edges?.map((value) => sign * value + offset);
  if (sign === 1) return { min: set.min + offset, max: set.max + offset, edges };
  return { min: offset - set.max, max: offset - set.min, edges: edges?.reverse() };
}

export function runsOf(set: IntSet): [min: number, max: number][] {
  const edges = edgesOf(set);
  return Array.from({ length: edges.length / 2 }, (_, i) => [edges[2 * i], edges[2 * i + 1]]);
}

/** The number of gaps between the runs of members. */
export const gapsIn = ({ edges }: IntSet): number => (edges === undefined ? 0 : edges.length / 2 - 1);

export function sizeOf(set: IntSet): number {
  const edges = edgesOf(set);
  let size = 0;
  for (let i = 0; i < edges.length; i += 2) size += edges[i + 1] - edges[i] + 1;
  return size;
}

export const membersOf = (set: IntSet): number[] =>
  runsOf(set).flatMap(([min, max]) => Array.from({ length: max - min + 1 }, (_, i) => min + i));

export function contains({ min, max, edges }: IntSet, value: number): boolean {
  if (value < min || value > max) return false;
  if (edges === undefined) return true;
  let low = 0;
  let high = edges.length / 2 - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (edges[2 * middle + 1] < value) low = middle + 1;
    else high = middle;
  }
  return edges[2 * low] <= value;
}
