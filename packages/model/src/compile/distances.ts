// Bounds cannot see that z - x >= 2 follows from x < y < z. Before a search, a variable that is the difference of two
// others gets the bounds that chains of precedences between them imply.
import type { Var } from '@tautline/core';
import type { Compiler } from './compiler';

/** `distance = to - from + offset`. */
export interface Distance {
  readonly distance: Var;
  readonly from: Var;
  readonly to: Var;
  readonly offset: number;
}

const MOST_DISTANCES = 2000;

/** Returns false on failure. */
export function tightenDistances(compiler: Compiler): boolean {
  const { engine, distances } = compiler;
  return distances.slice(0, MOST_DISTANCES).every(({ distance, from, to, offset }) => {
    const least = compiler.differences.leastGap(from, to);
    const most = 0 - compiler.differences.leastGap(to, from);
    return engine.setMin(distance, least + offset) && engine.setMax(distance, most + offset);
  });
}
