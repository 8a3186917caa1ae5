// Dual fixing: if no row and no cost is the worse for a variable falling, some best solution has it at its minimum.
// This drops solutions, so it is only for a search that asks for one.
import { FALSE, type Steps, type Var } from '@tautline/core';
import { forItems } from '../passes';
import { Kind, type Row, ticksOf } from '../rows';
import type { Presolver } from './presolver';

/** Whether a rise of one of a row's `vars` can make its statement false. */
function mindsRise(row: Row): boolean {
  return row.kind === Kind.Linear ? row.high < Infinity : row.kind !== Kind.Clause;
}

function mindsFall(row: Row): boolean {
  return row.kind === Kind.Linear ? row.low > -Infinity : row.kind !== Kind.AtMostOne;
}

/** `steered` are the variables for which the user has a wish. */
export function* fixDually(presolver: Presolver, steered: readonly Var[]): Steps<void> {
  const { flat, aliases, clock } = presolver;
  /** By signed root: whether raising it can do harm. */
  const isLocked = new Uint8Array(flat.varEnd);
  const lock = (x: Var): void => {
    isLocked[aliases.rootOf(x)] = 1;
  };
  for (const x of steered) {
    lock(x);
    lock(x ^ 1);
  }
  const costly = new Set(flat.objective?.vars.map((x) => aliases.rootOf(x)));
  for (const x of costly) lock(x);
  yield* forItems(clock, presolver.rows, (row) => {
    const { vars, guard, counterGuard } = row;
    const locksRise = (guard !== FALSE && mindsRise(row)) || (counterGuard !== FALSE && mindsFall(row));
    const locksFall = (guard !== FALSE && mindsFall(row)) || (counterGuard !== FALSE && mindsRise(row));
    for (let i = 0; i < vars.length; i++) {
      if (locksRise) lock(vars[i]);
      if (locksFall) lock(vars[i] ^ 1);
    }
    lock(guard);
    lock(counterGuard);
    return ticksOf(row);
  });
  const raise = (x: Var): void => {
    if (isLocked[x] === 1 || !aliases.isRoot(x) || flat.isFixed(x)) return;
    // A time at its horizon would be a strange answer, so a number goes up only for a gain.
    if ((x & 1) === 0 && !flat.isBoolean(x) && !costly.has(x ^ 1)) return;
    flat.setMin(x, flat.max(x));
    presolver.count('dual fixings');
  };
  // The odd id comes first, so that a variable that nothing minds goes to its minimum.
  for (let id = 2; id < flat.varEnd; id++) raise(id ^ 1);
}
