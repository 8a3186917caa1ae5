// Mixed-integer rounding, in integers: divides a knapsack by one of its weights and rounds each term down by a
// superadditive function. On a row of the simplex's tableau this is Gomory's mixed-integer cut.
// Source: Marchand and Wolsey, "Aggregation and mixed integer rounding to solve MIPs", 2001.
import { type Row, TOLERANCE } from '../program';
import { type Aggregate, complement, type Knapsack, type Term } from './aggregate';

/** The rounding function has at most this many steps to the unit, which keeps coefficients small. */
const MOST_STEPS = 1000;
const MOST_DIVISORS = 8;
const MOST_COMPLEMENTS = 12;
/** A remainder this near 0 or the divisor gives a cut that is mostly rounding error. */
const LEAST_FRACTION = 0.01;

/** About how far the point lies outside the cut, as far as the terms that are not 0 there can tell. */
function estimate(terms: readonly Term[], total: number, divisor: number): number {
  const fraction = total / divisor - Math.floor(total / divisor);
  if (fraction < LEAST_FRACTION || fraction > 1 - LEAST_FRACTION / 10) return 0;
  let violation = 0 - Math.floor(total / divisor);
  let squares = 1e-9;
  for (const { weight, value, row } of terms) {
    const whole = Math.floor(weight / divisor);
    const rounded = whole + Math.max(0, weight / divisor - whole - fraction) / (1 - fraction);
    violation += rounded * value;
    squares += (rounded * (row?.norm ?? 1)) ** 2;
  }
  return violation / Math.sqrt(squares);
}

function roundBy(aggregate: Aggregate, { terms, total }: Knapsack, divisor: number): Row | undefined {
  let limit = total;
  // A weight that only misses a multiple by noise is moved onto it, at the cost of a little on the limit.
  const cleaned = terms.map(({ weight, width }) => {
    const nearest = Math.round(weight / divisor) * divisor;
    if (Math.abs(nearest - weight) * width * terms.length > divisor * 1e-3) return weight;
    limit += Math.max(0, nearest - weight) * width;
    return nearest;
  });
  const remainder = limit - Math.floor(limit / divisor) * divisor;
  const steps = Math.min(MOST_STEPS, divisor - remainder);
  if (steps * divisor > 2 ** 52) return undefined;
  const round = (weight: number): number => {
    const whole = Math.floor(weight / divisor);
    const above = Math.max(0, weight - whole * divisor - remainder);
    return steps * whole + Math.floor((above * steps) / (divisor - remainder));
  };
  return aggregate.cutOf(terms, cleaned.map(round), round(limit));
}

/** The best cut from the knapsack as an inequality, by the given divisor or else by one of its weights. */
export function roundingCut(aggregate: Aggregate, knapsack: Knapsack, given?: number): Row | undefined {
  const inner = knapsack.terms.filter(({ value }) => value > TOLERANCE);
  const weighed = knapsack.terms.length > 4 * inner.length + 50 ? inner : knapsack.terms;
  const candidates = new Set(given === undefined ? inner.map(({ weight }) => Math.abs(weight)) : [given]);
  let [best, divisor] = [1e-4, 0];
  const improves = (candidate: number): boolean => {
    const efficacy = candidate > 1 && Number.isInteger(candidate) ? estimate(weighed, knapsack.total, candidate) : 0;
    aggregate.program.ticks += weighed.length;
    if (efficacy <= best) return false;
    [best, divisor] = [efficacy, candidate];
    return true;
  };
  for (const candidate of [...candidates].slice(0, MOST_DIVISORS)) improves(candidate);
  if (divisor === 0) return undefined;
  const first = divisor;
  for (const part of [2, 4, 8]) improves(Math.floor(first / part));
  const central = inner
    .filter(({ weight }) => weight % divisor !== 0)
    .sort((a, b) => b.value / b.width - a.value / a.width);
  for (const term of central.slice(0, MOST_COMPLEMENTS)) {
    complement(knapsack, term);
    if (!improves(divisor)) complement(knapsack, term);
  }
  return roundBy(aggregate, knapsack, divisor);
}
