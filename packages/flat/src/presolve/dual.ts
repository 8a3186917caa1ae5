// Dual fixing: if no row and no cost is the worse for a variable falling, some best solution has it at its minimum.
// This drops solutions, so it is only for a search that asks for one.
import { FALSE, type Steps, type Var } from '@tautline/core';
import { Kind, type Row, ticksOf } from '../rows';
import type { Presolver } from './presolver';

/** Whether a rise, and whether a fall, of one of a row's `vars` can make its statement false. */
function harms(row: Row): [rise: boolean, fall: boolean] {
  if (row.kind === Kind.Linear) return [row.high < Infinity, row.low > -Infinity];
  return [row.kind !== Kind.Clause, row.kind !== Kind.AtMostOne];
}

/** `steered` are the variables for which the user has a wish. */
export function* fixDually(presolver: Presolver, steered: readonly Var[]): Steps<void> {
  const { flat, aliases, clock } = presolver;
  /** By signed root: whether raising it can do harm. */
  const isLocked = new Uint8Array(flat.varEnd);
  const lock = (x: Var): void => {
    isLocked[aliases.rootOf(x)] = 1;
  };
  for (const x of steered) for (const sign of [0, 1]) lock(x ^ sign);
  const costly = new Set(flat.objective?.vars.map((x) => aliases.rootOf(x)));
  for (const x of costly) lock(x);
  for (const row of presolver.rows) {
    if (row === null) continue;
    const [rise, fall] = harms(row);
    const [isAsserted, isDenied] = [row.guard !== FALSE, row.counterGuard !== FALSE];
    for (const x of row.vars) {
      if ((isAsserted && rise) || (isDenied && fall)) lock(x);
      if ((isAsserted && fall) || (isDenied && rise)) lock(x ^ 1);
    }
    lock(row.guard);
    lock(row.counterGuard);
    if (clock.spend(ticksOf(row))) yield;
  }
  // The odd id comes first, so that a variable that nothing minds goes to its minimum.
  for (let id = 2; id < flat.varEnd; id++) {
    const x = id ^ 1;
    if (isLocked[x] === 1 || !aliases.isRoot(x) || flat.isFixed(x)) continue;
    // A time at its horizon would be a strange answer, so a number goes up only for a gain.
    if ((x & 1) === 0 && !flat.isBoolean(x) && !costly.has(x ^ 1)) continue;
    flat.setMin(x, flat.max(x));
    presolver.count('dual fixings');
  }
}
