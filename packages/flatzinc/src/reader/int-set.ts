import { MAX_INTEGER } from '../limits';

/** A set literal or a declared domain. It is empty when `min > max`, and its ends may be infinite. */
export interface IntSet {
  readonly min: number;
  readonly max: number;
  /** The members in increasing order, or undefined where the set has no holes. */
  readonly values: readonly number[] | undefined;
}

export const rangeSet = (min: number, max: number): IntSet => ({ min, max, values: undefined });

export function setOf(members: readonly number[]): IntSet {
  if (members.length === 0) return rangeSet(1, 0);
  const isIncreasing = members.every((value, i) => i === 0 || members[i - 1] < value);
  const values = isIncreasing ? members : [...new Set(members)].sort((a, b) => a - b);
  const min = values[0];
  const max = values[values.length - 1];
  return { min, max, values: max - min + 1 === values.length ? undefined : values };
}

export function intersect(a: IntSet, b: IntSet): IntSet {
  if (a === b || (b.values === undefined && b.min <= a.min && a.max <= b.max)) return a;
  if (a.values !== undefined) return setOf(a.values.filter((value) => contains(b, value)));
  if (b.values !== undefined) return intersect(b, a);
  return rangeSet(Math.max(a.min, b.min), Math.min(a.max, b.max));
}

const LEGAL: IntSet = { min: -MAX_INTEGER, max: MAX_INTEGER, values: undefined };

/** The members of the set that lie within the limit on integers. */
export const withinLimit = (set: IntSet): IntSet => intersect(set, LEGAL);

/** The image of the set under `sign * value + offset`. */
export function mapSet(set: IntSet, sign: number, offset: number): IntSet {
  if (sign === 1 && offset === 0) return set;
  const values = set.values?.map((value) => sign * value + offset);
  if (sign === 1) return { min: set.min + offset, max: set.max + offset, values };
  return { min: offset - set.max, max: offset - set.min, values: values?.reverse() };
}

export const sizeOf = (set: IntSet): number => set.values?.length ?? Math.max(0, set.max - set.min + 1);

export const membersOf = (set: IntSet): readonly number[] =>
  set.values ?? Array.from({ length: sizeOf(set) }, (_, i) => set.min + i);

export function contains({ min, max, values }: IntSet, value: number): boolean {
  if (value < min || value > max) return false;
  if (values === undefined) return true;
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return values[low] === value;
}
