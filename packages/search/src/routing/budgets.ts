import { type Clock, NONE, type Steps } from '@tautline/core';
import type { LinearRow, Terms } from '@tautline/flat';
import type { ArcTerms } from './arc-terms';
import { type Chain, newChain } from './dimensions';
import type { RowIndex } from './row-index';

/** A limit on a sum of arc terms, such as the tour's length, as a dimension; none if the row is no such limit. */
export function* budgetOf(
  index: RowIndex,
  arcs: ArcTerms,
  row: LinearRow,
  flip: number,
  root: number,
  clock: Clock,
): Steps<Chain[]> {
  const { size } = arcs;
  const { flat } = index;
  const terms: Terms = { vars: row.vars.map((x) => x ^ flip), weights: row.weights };
  let limit = flip === 0 ? row.high : 0 - row.low;
  const choices = terms.vars.map((x) => arcs.termOf(x)?.choice ?? NONE);
  const unknown = choices.filter((choice) => choice === NONE).length;
  if (clock.spend(10 * choices.length)) yield;
  if (limit === Infinity || unknown > 1 || new Set(choices).size < size / 2) return [];
  const budget = { ...newChain(size), isLabel: false };
  const { transit, close, ready } = budget;
  transit.fill(0);
  let most = 0;
  for (const [i, x] of terms.vars.entries()) {
    const weight = terms.weights[i];
    most += weight * (choices[i] === NONE ? flat.min(x) : flat.max(x));
    limit -= choices[i] === NONE ? weight * flat.min(x) : arcs.addTo(transit, x, weight, true);
    if (clock.spend(10)) yield;
  }
  if (most <= (flip === 0 ? row.high : 0 - row.low)) return [];
  // A node that is left out passes nothing on, so its share is counted beforehand.
  for (let node = 0; node < size; node++) {
    const share = transit[node * (size + 1)];
    limit -= share;
    for (let head = 0; head < size; head++) transit[node * size + head] -= share;
    if (clock.spend(size)) yield;
  }
  close.fill(Infinity)[root] = limit;
  ready.fill(-Infinity)[root] = 0;
  return [budget];
}
