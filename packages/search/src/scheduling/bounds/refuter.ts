// Destructive bounds: a value of a cost is refuted if the windows that it leaves fail some test.
// Source: Klein and Scholl, "Computing lower bounds by destructive improvement", 1999.
import type { Steps, Var } from '@tautline/core';
import type { Windows } from './windows';

export interface Refuter {
  /** Whether no solution lies within the current windows. Unless it `isThorough`, it may go by its last argument. */
  refutes(isThorough: boolean): Steps<boolean>;
}

/**
 * Raises the least value of x past all that one argument refutes, by halving. False if no solution is left. The windows may be
 * in a trial of x at its least value, and are left in one for the next test.
 */
export function* raiseBy(refuter: Refuter, windows: Windows, x: Var): Steps<boolean> {
  function* isRefuted(max: number, isThorough: boolean): Steps<boolean> {
    return !(yield* windows.assume(x, max)) || (yield* refuter.refutes(isThorough));
  }
  let refuted = windows.min(x);
  if (!(yield* isRefuted(refuted, true))) return true;
  windows.undo();
  let open = windows.max(x) + 1;
  for (let step = 1; open - refuted > 1; step *= 8) {
    const middle = refuted + Math.min(step, Math.floor((open - refuted) / 2));
    if (yield* isRefuted(middle, false)) refuted = middle;
    else open = middle;
  }
  return yield* windows.settle(x, refuted + 1);
}
