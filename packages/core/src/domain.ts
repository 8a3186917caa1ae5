import { checkInteger, describeValue } from './integers';

/** An inclusive range of integers. */
export type Range = readonly [min: number, max: number];

/** Keeps the constructor private in plain JavaScript too. */
const OWN = {};

/** An immutable set of integers. Its cost grows with its number of holes, not with its width. */
export class Domain implements Iterable<number> {
  /** The smallest value; Infinity if there is none. */
  readonly min: number;
  /** The largest value; -Infinity if there is none. */
  readonly max: number;
  /** The number of values. */
  readonly size: number;

  /** `edges` lists the first and last value of each run, ascending, with a hole between any two runs. */
  private constructor(
    key: object,
    private readonly edges: readonly number[],
  ) {
    if (key !== OWN)
      throw new TypeError('Make a Domain with Domain.range(min, max) or Domain.of(values), not with new');
    this.min = edges.length > 0 ? edges[0] : Infinity;
    this.max = edges.length > 0 ? edges[edges.length - 1] : -Infinity;
    let size = 0;
    for (let i = 0; i < edges.length; i += 2) size += edges[i + 1] - edges[i] + 1;
    this.size = size;
    Object.freeze(this);
  }

  /** All integers from `min` to `max`; empty if `min > max`. */
  static range(min: number, max: number): Domain {
    const low = checkInteger(min, 'The minimum of a domain');
    const high = checkInteger(max, 'The maximum of a domain');
    return new Domain(OWN, low <= high ? [low, high] : []);
  }

  /** The given values, in any order. */
  static of(values: Iterable<number>): Domain {
    if (values instanceof Domain) return values;
    if (typeof values !== 'object' || values === null || !(Symbol.iterator in values)) {
      throw new TypeError(`A domain needs a list of values, such as [1, 2, 3], but got ${describeValue(values)}`);
    }
    return Domain.ofRanges(Array.from(values, (value): Range => [value, value]));
  }

  /** The union of inclusive ranges, in any order. */
  static ofRanges(ranges: Iterable<Range>): Domain {
    const place = 'A value of a domain';
    const sorted = Array.from(ranges, ([min, max]): Range => [checkInteger(min, place), checkInteger(max, place)]);
    const edges: number[] = [];
    for (const [min, max] of sorted.sort((a, b) => a[0] - b[0])) {
      const last = edges.length - 1;
      if (min > max) continue;
      if (last > 0 && min <= edges[last] + 1) edges[last] = Math.max(edges[last], max);
      else edges.push(min, max);
    }
    return new Domain(OWN, edges);
  }

  /** Whether exactly one value is left. */
  get isFixed(): boolean {
    return this.size === 1;
  }

  /** Whether `value` is in the domain. */
  has(value: number): boolean {
    if (typeof value === 'string' && Number.isNaN(Number(value))) {
      throw new TypeError(`A domain holds integers, not ${describeValue(value)}; write choice.labelsIn(domains)`);
    }
    const { edges } = this;
    const at = runReaching(edges, value);
    return at < edges.length && edges[at] <= value && Number.isInteger(value);
  }

  /** The runs of consecutive values, ascending. */
  ranges(): Range[] {
    const ranges: Range[] = [];
    for (let i = 0; i < this.edges.length; i += 2) ranges.push([this.edges[i], this.edges[i + 1]]);
    return ranges;
  }

  /** The values that are in both domains. */
  intersect(other: Domain): Domain {
    return this.overlap(other.edges);
  }

  /** The values that are in either domain. */
  union(other: Domain): Domain {
    return Domain.ofRanges([...this.ranges(), ...other.ranges()]);
  }

  /** The values that are not in `other`. */
  subtract(other: Domain): Domain {
    return this.overlap([-Infinity, ...other.edges.map((edge, i) => (i % 2 === 0 ? edge - 1 : edge + 1)), Infinity]);
  }

  private overlap(theirs: readonly number[]): Domain {
    const ours = this.edges;
    const edges: number[] = [];
    for (let i = 0, j = 0; i < ours.length && j < theirs.length; ) {
      const min = Math.max(ours[i], theirs[j]);
      const max = Math.min(ours[i + 1], theirs[j + 1]);
      if (min <= max) edges.push(min, max);
      if (ours[i + 1] < theirs[j + 1]) i += 2;
      else j += 2;
    }
    const result = new Domain(OWN, edges);
    return result.size === this.size ? this : result;
  }

  /** Whether `other` is a domain with the same values. */
  equals(other: unknown): boolean {
    return (
      other instanceof Domain &&
      other.edges.length === this.edges.length &&
      this.edges.every((edge, i) => edge === other.edges[i])
    );
  }

  /** With `equals`, this makes a domain a value to Immutable.js. */
  hashCode(): number {
    return this.edges.reduce((hash, edge) => (Math.imul(hash, 31) + edge) | 0, 17);
  }

  /** The values, ascending. */
  *[Symbol.iterator](): Iterator<number> {
    for (const [min, max] of this.ranges()) for (let value = min; value <= max; value++) yield value;
  }

  /** The values as text, such as `{1, 3..5}`. */
  toString(): string {
    const runs = this.ranges().map(([min, max]) => (min === max ? `${min}` : `${min}..${max}`));
    return `{${runs.join(', ')}}`;
  }
}

/** Where the first run that reaches `value` begins, in a sorted list of each run's first and last value. */
export function runReaching(edges: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = edges.length >> 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (edges[2 * middle + 1] < value) low = middle + 1;
    else high = middle;
  }
  return 2 * low;
}
