// Lifted cover cuts: some 0/1 terms that do not fit a knapsack together, with the others lifted all at once.
// Source: Letchford and Souli, "On lifted cover inequalities: a new lifting procedure with unusual properties", 2019.
import { type Row, TOLERANCE } from '../program';
import { type Aggregate, complement, type Knapsack, type Term } from './aggregate';

/** The knapsack is read as an inequality, and is used up. */
export function coverCut(aggregate: Aggregate, knapsack: Knapsack): Row | undefined {
  for (const term of knapsack.terms) if (term.weight < 0) complement(knapsack, term);
  const { total } = knapsack;
  const terms = knapsack.terms.filter(({ width }) => width === 1);
  const byPromise = terms
    .filter(({ value }) => value > TOLERANCE)
    .sort((a, b) => (1 - a.value) / a.weight - (1 - b.value) / b.weight || b.weight - a.weight);
  aggregate.program.ticks += 3 * terms.length + 12 * byPromise.length;
  let excess = 0 - total;
  const chosen: Term[] = [];
  for (const term of byPromise) {
    if (excess > 0) break;
    excess += term.weight;
    chosen.push(term);
  }
  if (excess <= 0 || total < 0 || total * chosen.length > 2 ** 50) return undefined;
  const cover = chosen
    .sort((a, b) => a.value - b.value || a.weight - b.weight)
    .filter(({ weight }) => {
      if (weight >= excess) return true;
      excess -= weight;
      return false;
    })
    .sort((a, b) => b.weight - a.weight);
  // The heaviest `capped` weights are cut to rest / capped, so that the cover just fills the knapsack.
  let capped = cover.length;
  let rest = total;
  while (capped > 1 && cover[capped - 1].weight * capped <= rest) rest -= cover[--capped].weight;
  const sums = [0];
  for (const [i, { weight }] of cover.entries()) sums.push(sums[i] + (i < capped ? rest : weight * capped));
  const members = new Set(cover);
  let activity = 0;
  const weights = terms.map((term) => {
    let lifted = 0;
    while (lifted < cover.length - 1 && term.weight * capped > sums[lifted + 1]) lifted++;
    if (members.has(term)) lifted = Math.max(1, lifted);
    activity += lifted * term.value;
    return lifted;
  });
  return activity > cover.length - 1 + 1e-3 ? aggregate.cutOf(terms, weights, cover.length - 1) : undefined;
}
