// An exact sum of rows as one equation over integers that start at 0: the distance of each column from a bound, and
// the slack of each row. Cuts are derived in these terms, and then put back into columns.
import { gcd, NONE } from '@tautline/core';
import { type Program, Row } from '../program';

const EXACT = 2 ** 52;
/** A cut with a larger ratio of coefficients harms the simplex more than it helps. */
const WIDEST_RATIO = 1e6;

/** Each step yields a cut, or nothing. Work is counted in the program's ticks. */
export type Cuts = Generator<Row | undefined, void>;

/** A sparse sum by column. */
class Accumulator {
  readonly values: Float64Array;
  readonly touched: number[] = [];
  private readonly isTouched: Uint8Array;

  constructor(size: number) {
    this.values = new Float64Array(size);
    this.isTouched = new Uint8Array(size);
  }

  add(column: number, amount: number): void {
    if (this.isTouched[column] === 0) this.touched.push(column);
    this.isTouched[column] = 1;
    this.values[column] += amount;
  }

  addRow({ columns, coefficients }: Row, multiplier: number): void {
    for (let k = 0; k < columns.length; k++) this.add(columns[k], multiplier * coefficients[k]);
  }

  clear(): void {
    for (const column of this.touched) this.values[column] = this.isTouched[column] = 0;
    this.touched.length = 0;
  }
}

/** The integer `sign * (subject - origin)`, from 0 to `width`, whose subject is a column or else the sum of a row. */
export interface Term {
  readonly column: number;
  readonly row: Row | undefined;
  readonly width: number;
  sign: number;
  origin: number;
  /** At the simplex's point. */
  value: number;
  weight: number;
}

/** The sum of the terms by their weights is `total`. */
export interface Knapsack {
  readonly terms: Term[];
  total: number;
}

/** Measures a term from its other bound. */
export function complement(knapsack: Knapsack, term: Term): void {
  knapsack.total -= term.weight * term.width;
  term.origin += term.sign * term.width;
  term.sign = 0 - term.sign;
  term.value = term.width - term.value;
  term.weight = 0 - term.weight;
}

export class Aggregate {
  readonly sum: Accumulator;
  readonly rows: Row[] = [];
  readonly multipliers: number[] = [];
  private reach = 0;
  private readonly cut: Accumulator;

  constructor(readonly program: Program) {
    this.sum = new Accumulator(program.size);
    this.cut = new Accumulator(program.size);
  }

  clear(): void {
    this.sum.clear();
    this.rows.length = this.multipliers.length = this.reach = 0;
  }

  /** Multiplies the sum by `factor`, and adds a row. Returns false, with no change, if that would not be exact. */
  add(row: Row, multiplier: number, factor = 1): boolean {
    const { sum, multipliers } = this;
    const reach = factor * this.reach + Math.abs(multiplier) * row.reach;
    if (!(8 * reach <= EXACT)) return false;
    this.reach = reach;
    if (factor !== 1) {
      for (const column of sum.touched) sum.values[column] *= factor;
      for (let i = 0; i < multipliers.length; i++) multipliers[i] *= factor;
    }
    sum.addRow(row, multiplier);
    this.rows.push(row);
    multipliers.push(multiplier);
    this.program.ticks += 5 + row.columns.length;
    return true;
  }

  /** The sum times `direction`, with each term measured from the bound that the point is nearer to. */
  knapsack(direction: number): Knapsack {
    const { sum, program } = this;
    const { least, most, point } = program;
    const knapsack: Knapsack = { terms: [], total: 0 };
    const addTerm = (
      column: number,
      row: Row | undefined,
      weight: number,
      min: number,
      max: number,
      at: number,
    ): void => {
      const sign = at - min <= max - at ? 1 : -1;
      const origin = sign > 0 ? min : max;
      const value = Math.max(0, sign * (at - origin));
      knapsack.total -= weight * origin;
      if (min < max) knapsack.terms.push({ column, row, width: max - min, sign, origin, value, weight: sign * weight });
    };
    for (const j of sum.touched)
      if (sum.values[j] !== 0) addTerm(j, undefined, direction * sum.values[j], least[j], most[j], point[j]);
    this.rows.forEach((row, i) => {
      const { columns, coefficients, low, high } = row;
      let [min, max, at] = [0, 0, 0];
      for (let k = 0; k < columns.length && low < high; k++) {
        min += coefficients[k] * (coefficients[k] > 0 ? least : most)[columns[k]];
        max += coefficients[k] * (coefficients[k] > 0 ? most : least)[columns[k]];
        at += coefficients[k] * point[columns[k]];
      }
      const weight = 0 - direction * this.multipliers[i];
      if (low === high) knapsack.total -= weight * low;
      else addTerm(NONE, row, weight, Math.max(min, low), Math.min(max, high), at);
      program.ticks += 8 + (low < high ? columns.length : 0);
    });
    program.ticks += 4 * sum.touched.length;
    return knapsack;
  }

  /** The row that says that the terms, by the integers `weights`, sum to at most `limit`. */
  cutOf(terms: readonly Term[], weights: readonly number[], limit: number): Row | undefined {
    const { cut, program } = this;
    let high = limit;
    let reach = Math.abs(limit);
    cut.clear();
    terms.forEach(({ column, row, sign, origin }, i) => {
      if (weights[i] === 0) return;
      high += sign * weights[i] * origin;
      reach += Math.abs(weights[i]) * (Math.abs(origin) + (row?.reach ?? 1));
      if (row === undefined) cut.add(column, sign * weights[i]);
      else cut.addRow(row, sign * weights[i]);
      program.ticks += 3 + (row?.columns.length ?? 0);
    });
    const columns = cut.touched.filter((column) => cut.values[column] !== 0);
    const coefficients = columns.map((column) => cut.values[column]);
    return reach <= EXACT ? tightened(program, columns, coefficients, high) : undefined;
  }
}

/** The cut sum <= high, with no coefficient larger than it need be and no common factor. Nothing if it is of no use. */
export function tightened(program: Program, columns: number[], coefficients: number[], high: number): Row | undefined {
  const { least, most } = program;
  const topOf = (k: number): number => (coefficients[k] > 0 ? most : least)[columns[k]];
  let [excess, reach] = [0 - high, Math.abs(high)];
  for (let k = 0; k < columns.length; k++) {
    excess += coefficients[k] * topOf(k);
    reach += Math.abs(coefficients[k]) * Math.max(1, most[columns[k]], -least[columns[k]]);
  }
  program.ticks += 40 + 5 * columns.length;
  if (!(2 * reach <= EXACT) || excess <= 0) return undefined;
  let [limit, factor, largest] = [high, 0, 0];
  for (let k = 0; k < columns.length; k++) {
    const capped = Math.max(-excess, Math.min(excess, coefficients[k]));
    limit -= (coefficients[k] - capped) * topOf(k);
    coefficients[k] = capped;
    largest = Math.max(largest, Math.abs(capped));
    if (factor !== 1) factor = gcd(factor, capped);
  }
  if (coefficients.some((coefficient) => largest > WIDEST_RATIO * Math.abs(coefficient))) return undefined;
  const divided = factor > 1 ? coefficients.map((coefficient) => coefficient / factor) : coefficients;
  return new Row(
    { columns, coefficients: divided, low: -Infinity, high: Math.floor(limit / (factor || 1)) },
    program,
    true,
  );
}
