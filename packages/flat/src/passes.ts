// V8 compiles a generator anew for each of its hot loops, with all that they call. A pass over a model runs only a
// few times, so that would cost more than the pass. With its loop here, only its body is compiled, and once.
import type { Clock, Steps, Var } from '@tautline/core';
import type { FlatModel } from './flat-model';

/** Calls `visit` for each number from 0 to below `count`. It returns the ticks that it took. */
export function* forRange(clock: Clock, count: number, visit: (index: number) => number): Steps {
  for (let i = 0; i < count; i++) {
    const ticks = visit(i);
    if (ticks > 0 && clock.spend(ticks)) yield;
  }
}

/** Calls `visit` for each item that is not null. It returns the ticks that it took. */
export function forItems<Item>(
  clock: Clock,
  items: readonly (Item | null)[],
  visit: (item: Item, index: number) => number,
): Steps {
  return forRange(clock, items.length, (i) => {
    const item = items[i];
    return item === null ? 0 : visit(item, i);
  });
}

/** Calls `visit` for each variable but the constant one. It returns the ticks that it took. */
export function forVariables(clock: Clock, { varEnd }: FlatModel, visit: (x: Var) => number): Steps {
  return forRange(clock, (varEnd >> 1) - 1, (i) => visit(2 * i + 2));
}
