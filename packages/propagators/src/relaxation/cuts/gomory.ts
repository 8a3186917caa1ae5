// Gomory's mixed-integer cuts: rounds the sums of rows that make up the simplex's tableau.
// Source: Balas, Ceria, Cornuéjols and Natraj, "Gomory cuts revisited", 1996.
import type { Random } from '@tautline/core';
import { powerOfTwoBelow } from '../combination';
import { fractionality, type Program } from '../program';
import { Aggregate, type Cuts } from './aggregate';
import { roundingCut } from './rounding';

const MOST_TABLEAU_ROWS = 100;
const LEAST_FRACTIONALITY = 0.02;
/** A cut of more terms than this, and than a share of the columns, slows every pivot. */
const LONGEST_CUT = 100;
const DENSEST_CUT = 0.1;

/** Straight after an optimum. */
export function* gomoryCuts(program: Program, random: Random): Cuts {
  const { point, simplex, active } = program;
  const aggregate = new Aggregate(program);
  const columns = Array.from(point.keys())
    .filter((j) => fractionality(point[j]) >= LEAST_FRACTIONALITY && simplex.isBasic(j))
    .map((j) => ({ j, key: fractionality(point[j]) + 0.2 * random.fraction() }))
    .sort((a, b) => b.key - a.key);
  program.ticks += 2 * point.length;
  for (const { j } of columns.slice(0, MOST_TABLEAU_ROWS)) {
    const began = simplex.ticks;
    const { index, value, count } = simplex.inverseRow(j);
    program.ticks += simplex.ticks - began;
    let reach = 1;
    for (let k = 0; k < count; k++) reach += Math.abs(value[k]) * (active[index[k]]?.reach ?? 0);
    const scale = scaleFor(value, count, Math.min(2 ** 40, 2 ** 47 / reach));
    aggregate.clear();
    for (let k = 0; k < count; k++) {
      const multiplier = Math.round(scale * value[k]);
      const row = active[index[k]];
      if (multiplier !== 0 && row !== undefined) aggregate.add(row, multiplier);
    }
    const cut = roundingCut(aggregate, aggregate.knapsack(1), scale);
    yield cut !== undefined && cut.columns.length <= Math.max(LONGEST_CUT, DENSEST_CUT * point.length)
      ? cut
      : undefined;
  }
}

/** A small common denominator of the values if they have one, so that rounding loses nothing. */
function scaleFor(values: Float64Array, count: number, most: number): number {
  let scale = 1;
  for (let k = 0; k < count && scale <= 1e4; k++) {
    // The denominators of a continued fraction.
    let [before, denominator] = [0, 1];
    for (let rest = scale * values[k]; fractionality(scale * values[k] * denominator) > 1e-7 && denominator <= 1e4; ) {
      rest = 1 / (rest - Math.floor(rest));
      [before, denominator] = [denominator, Math.floor(rest) * denominator + before];
    }
    scale *= denominator;
  }
  return scale <= Math.min(1e4, most) ? scale : powerOfTwoBelow(most);
}
