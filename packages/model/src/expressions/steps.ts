import type { Steps } from '@tautline/core';

export type { Steps };

/** Counts work, in ticks of about 10 ns, and says when to yield. A `Compiler` is one, and so is a `Clock`. */
export interface Pace {
  spend(ticks: number): boolean;
}

/** For a caller that cannot pause. */
export const UNPACED: Pace = { spend: () => false };

const SORTED_RUN = 1024;

export function atOnce<Result>(steps: Iterator<unknown, Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** `items.map(change)`, where an item costs `ticks` beside what `change` counts itself. */
export function* mapInSteps<Item, Result>(
  pace: Pace,
  items: readonly Item[],
  ticks: number,
  change: (item: Item, index: number) => Result,
): Steps<Result[]> {
  const results: Result[] = [];
  for (let i = 0; i < items.length; i++) {
    results.push(change(items[i], i));
    if (pace.spend(ticks)) yield;
  }
  return results;
}

/** A sorted copy, by a stable merge sort. A comparison costs `ticks`. */
export function* sortInSteps<Item>(
  pace: Pace,
  items: readonly Item[],
  ticks: number,
  compare: (a: Item, b: Item) => number,
): Steps<Item[]> {
  if (items.length <= SORTED_RUN) {
    if (pace.spend(items.length * Math.ceil(Math.log2(items.length + 1)) * ticks)) yield;
    return items.slice().sort(compare);
  }
  const left = yield* sortInSteps(pace, items.slice(0, items.length >> 1), ticks, compare);
  const right = yield* sortInSteps(pace, items.slice(items.length >> 1), ticks, compare);
  const merged: Item[] = [];
  let i = 0;
  let j = 0;
  while (i < left.length && j < right.length) {
    merged.push(compare(left[i], right[j]) <= 0 ? left[i++] : right[j++]);
    if (pace.spend(ticks)) yield;
  }
  return merged.concat(left.slice(i), right.slice(j));
}
