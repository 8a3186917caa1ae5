import { checkInteger } from '@tautline/core';
import { checkList, DEEPEST_LIST, type Nested } from './expressions/operands';

/** Arrays of `Item`, nested once for each number of `Shape`. */
export type Grid<Shape extends readonly number[], Item> = number extends Shape['length']
  ? Nested<Item>[]
  : Shape extends readonly [number, ...infer Rest extends number[]]
    ? Grid<Rest, Item>[]
    : Item;

const MOST_AT_ONCE = 50_000_000;

/** Variables in the shape of a count or of a list of sizes, named by their places. */
export function gridOf<Item>(
  shape: unknown,
  name: string | undefined,
  make: (name: string | undefined) => Item,
): Nested<Item> {
  const sizes = checkShape(shape);
  const fill = (depth: number, prefix: string | undefined): Nested<Item> =>
    depth === sizes.length
      ? make(prefix)
      : Array.from({ length: sizes[depth] }, (_, i) =>
          fill(depth + 1, prefix === undefined ? undefined : `${prefix}[${i}]`),
        );
  return fill(0, name);
}

function checkShape(shape: unknown): number[] {
  const sizes = Array.isArray(shape)
    ? checkList(shape, 'the sizes of a grid', checkInteger)
    : [checkInteger(shape, 'The number of variables')];
  if (sizes.length === 0 || sizes.length > DEEPEST_LIST) {
    throw new RangeError(`A grid has 1 to ${DEEPEST_LIST} sizes, as in [rows, columns], but got ${sizes.length}`);
  }
  let count = 1;
  // Empty rows take room too.
  for (const size of sizes) {
    count *= size;
    if (size < 0 || count > MOST_AT_ONCE) {
      throw new RangeError(`The number of variables must be from 0 to ${MOST_AT_ONCE}, but is ${sizes.join(' × ')}`);
    }
  }
  return sizes;
}
