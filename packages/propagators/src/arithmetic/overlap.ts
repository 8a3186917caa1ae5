// What two variables have in common where one is shifted: x + offset against z.
import type { Facts, Store, Var } from '@tautline/core';

/** The least value of z that x + offset can take too, or NaN. Its cost grows with their holes, not their width. */
export function commonValue(store: Store, x: Var, offset: number, z: Var): number {
  const last = Math.min(store.max(z), store.max(x) + offset);
  let value = store.min(z);
  while (value <= last) {
    const reached = store.next(x, value - offset - 1) + offset;
    if (reached === value) return value;
    value = store.next(z, reached - 1);
    store.ticks += 2;
  }
  return Number.NaN;
}

/** States why x + offset and z had no value in common. */
export function stateDisjoint(why: Facts, x: Var, offset: number, z: Var): void {
  const xMin = why.min(x) + offset;
  const xMax = why.max(x) + offset;
  const zMin = why.min(z);
  const zMax = why.max(z);
  if (xMin === xMax) why.equals(x, xMin - offset).differs(z, xMin);
  else if (xMin > zMax) stateAbove(why, x, offset, z);
  else if (xMax < zMin) stateAbove(why, x ^ 1, 0 - offset, z ^ 1);
  else if (zMin === zMax) why.equals(z, zMin).differs(x, zMin - offset);
  else {
    const low = Math.max(xMin, zMin);
    const high = Math.min(xMax, zMax);
    if (xMin > zMin) why.atLeast(x, low - offset);
    else why.atLeast(z, low);
    if (xMax < zMax) why.atMost(x, high - offset);
    else why.atMost(z, high);
    why.holesBetween(x, low - offset, high - offset).holesBetween(z, low, high);
  }
}

/** States x + offset > z, by one bound alone if the other is free. */
function stateAbove(why: Facts, x: Var, offset: number, z: Var): void {
  const freeMax = 0 - why.freeMin(z ^ 1);
  const height = why.min(x) + offset > freeMax ? freeMax + 1 : Math.max(why.max(z) + 1, why.freeMin(x) + offset);
  why.atLeast(x, height - offset).atMost(z, height - 1);
}
