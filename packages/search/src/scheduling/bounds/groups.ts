import { append } from '@tautline/core';

/** Sorts items into groups, so that two which share a number below `count` are in one. An item with none is left out. */
export function groupsOf<Item>(items: readonly Item[], count: number, numbersOf: (item: Item) => number[]): Item[][] {
  const parents = Array.from({ length: count }, (_, i) => i);
  const rootOf = (number: number): number => {
    let root = number;
    for (; parents[root] !== root; root = parents[root]) parents[root] = parents[parents[root]];
    return root;
  };
  const firsts = items.map((item) => {
    const numbers = numbersOf(item);
    for (const number of numbers) parents[rootOf(number)] = rootOf(numbers[0]);
    return numbers.at(0);
  });
  const groups = new Map<number, Item[]>();
  for (const [i, first] of firsts.entries()) if (first !== undefined) append(groups, rootOf(first), items[i]);
  return [...groups.values()];
}
