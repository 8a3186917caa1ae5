// Takes the deepest cuts first, and none that is nearly parallel to one that has been taken.
// Source: Achterberg, "Constraint integer programming", 2007, section 3.3.8.
import type { Program, Row } from '../program';

const LEAST_EFFICACY = 1e-4;
const MOST_PARALLEL = 0.9;

/** What a row costs the simplex, beside its terms. */
const ROW_COST = 10;
/** A cut's depth is divided by this power of its cost. */
const SPARSENESS = 0.25;

/** Adds cuts of about `room` terms in all to the simplex, and returns how many. */
export function addBestCuts(program: Program, cuts: readonly Row[], room: number): number {
  const ranked = cuts
    .map((cut) => ({ cut, efficacy: cut.efficacyAt(program.point) }))
    .filter(({ efficacy }) => efficacy > LEAST_EFFICACY)
    .map(({ cut, efficacy }) => ({ cut, worth: efficacy / (ROW_COST + cut.columns.length) ** SPARSENESS }))
    .sort((a, b) => b.worth - a.worth);
  /** By column: the places of the cuts taken, each followed by its coefficient there over its norm. */
  const entries = new Map<number, number[]>();
  const cosines = new Float64Array(ranked.length);
  let left = room;
  let taken = 0;
  for (const { cut } of ranked) {
    if (left <= 0) break;
    left--;
    const { columns, coefficients, norm } = cut;
    cosines.fill(0, 0, taken);
    columns.forEach((j, k) => {
      const list = entries.get(j) ?? [];
      for (let at = 0; at < list.length; at += 2) cosines[list[at]] += (list[at + 1] * coefficients[k]) / norm;
      program.ticks += 6 + (list.length >> 2);
    });
    if (cosines.subarray(0, taken).some((cosine) => cosine > MOST_PARALLEL)) continue;
    columns.forEach((j, k) => {
      if (entries.get(j)?.push(taken, coefficients[k] / norm) === undefined)
        entries.set(j, [taken, coefficients[k] / norm]);
    });
    program.add(cut, true);
    taken++;
    left -= ROW_COST + columns.length;
  }
  return taken;
}
