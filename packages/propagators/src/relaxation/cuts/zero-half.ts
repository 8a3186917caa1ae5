// Zero-half cuts: a sum of rows whose coefficients are even and whose side is odd, halved and rounded down. Such sums
// are found by Gaussian elimination modulo 2 over the columns that are off their bounds.
// Source: Koster, Zymolka and Kutschka, "Algorithms to separate {0, 1/2}-Chvátal-Gomory cuts", 2009.
import { append, type Random } from '@tautline/core';
import { type Program, type Row, TOLERANCE } from '../program';
import { Aggregate, type Cuts } from './aggregate';
import { roundingCut } from './rounding';

/** A cut is violated by half of what its slack is below 1. */
const MOST_SLACK = 0.9;
const LONGEST_SUM = 40;
/** An earlier cut takes part only if it is short and plain. */
const LARGEST_CUT_NORM = 5;

/** A sum of rows modulo 2. Its lists are sorted, and its rows are places in the list of all. */
interface Parity {
  rows: number[];
  columns: number[];
  isOdd: boolean;
  /** At least that of its rows. */
  slack: number;
}

function symmetricDifference(a: readonly number[], b: readonly number[], onNew?: (item: number) => void): number[] {
  const result: number[] = [];
  for (let [i, k] = [0, 0]; i < a.length || k < b.length; ) {
    if (k === b.length || a[i] < b[k]) result.push(a[i++]);
    else if (a[i] === b[k]) [i, k] = [i + 1, k + 1];
    else {
      onNew?.(b[k]);
      result.push(b[k++]);
    }
  }
  return result;
}

export function* zeroHalfCuts(program: Program, random: Random): Cuts {
  const { point, least, most } = program;
  const distance = (j: number): number => Math.min(point[j] - least[j], most[j] - point[j]);
  const isOdd = (value: number): boolean => value % 2 !== 0;
  const rows: Row[] = [];
  const signs: number[] = [];
  const parities: Parity[] = [];
  const holders = new Map<number, Parity[]>();
  const hold = (j: number, parity: Parity): void => {
    append(holders, j, parity);
  };
  for (const row of program.rows) {
    const activity = row.activityAt(point);
    const sign = row.high - activity <= activity - row.low ? 1 : -1;
    const side = sign > 0 ? row.high : row.low;
    const parity: Parity = { rows: [rows.length], columns: [], isOdd: isOdd(side), slack: Math.abs(side - activity) };
    program.ticks += 5 + 2 * row.columns.length;
    yield;
    if (parity.slack > MOST_SLACK || (row.isCut && row.norm > LARGEST_CUT_NORM)) continue;
    row.columns.forEach((j, k) => {
      if (!isOdd(row.coefficients[k])) return;
      parity.isOdd = parity.isOdd !== isOdd(point[j] - least[j] <= most[j] - point[j] ? least[j] : most[j]);
      if (distance(j) > TOLERANCE) parity.columns.push(j);
    });
    if (parity.columns.length === 0 && !parity.isOdd) continue;
    parity.columns.sort((a, b) => a - b);
    for (const j of parity.columns) hold(j, parity);
    rows.push(row);
    signs.push(sign);
    parities.push(parity);
  }
  const aggregate = new Aggregate(program);
  const seen = new Set<string>();
  const cutOf = (parity: Parity): Row | undefined => {
    if (!parity.isOdd || parity.columns.reduce((sum, j) => sum + distance(j), parity.slack) > MOST_SLACK)
      return undefined;
    if (seen.size === seen.add(parity.rows.join()).size) return undefined;
    aggregate.clear();
    for (const i of parity.rows) aggregate.add(rows[i], signs[i]);
    return roundingCut(aggregate, aggregate.knapsack(1), 2);
  };
  // Tight and short rows are the pivots first, each on its column that is farthest from a bound.
  const keyed = parities.map((parity) => ({
    parity,
    key: 100 * parity.slack + parity.columns.length + 2 * random.fraction(),
  }));
  const used = new Set<Parity>();
  for (const { parity: pivot } of keyed.sort((a, b) => a.key - b.key)) {
    yield cutOf(pivot);
    if (pivot.columns.length === 0 || pivot.slack > MOST_SLACK || pivot.rows.length > LONGEST_SUM) continue;
    used.add(pivot);
    const j = pivot.columns.reduce((a, b) => (distance(b) > distance(a) ? b : a));
    for (const other of holders.get(j) ?? []) {
      if (used.has(other) || other.slack > MOST_SLACK || !other.columns.includes(j)) continue;
      other.columns = symmetricDifference(other.columns, pivot.columns, (added) => hold(added, other));
      other.rows = symmetricDifference(other.rows, pivot.rows);
      other.isOdd = other.isOdd !== pivot.isOdd;
      other.slack += pivot.slack;
      program.ticks += 20 + 3 * (other.columns.length + other.rows.length);
      yield cutOf(other);
    }
  }
}
