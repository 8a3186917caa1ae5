import { Random } from '@tautline/core';
import type { Column, Row } from '../../bench/src/lp/generate';
import { Mirror } from './mirror';

/**
 * - scaled: a plain program in other units, so that coefficients reach 10^12
 * - bigM: a few coefficients and bounds up to 10^12 among small ones, which no scaling evens out
 * - wide: bounds up to 10^15
 */
export const KINDS = ['plain', 'degenerate', 'infeasible', 'scaled', 'bigM', 'wide'] as const;
export type Kind = (typeof KINDS)[number];

/** A random program around a planted point, and random edits of it. */
export class RandomProgram extends Mirror {
  readonly random: Random;
  private readonly planted: number[] = [];
  private readonly units: number[] = [];
  private readonly first: Column[] = [];

  constructor(
    readonly kind: Kind,
    seed: number,
    size = 30,
  ) {
    super({ columns: [], rows: [] });
    this.random = new Random(seed);
    for (let k = this.random.between(1, size); k > 0; k--) this.drawColumn();
    for (let k = this.random.below(size); k > 0; k--) this.addRow(this.drawRow());
  }

  edit(): void {
    const { random, lp } = this;
    const column = random.below(this.columns.length);
    const rows = [...this.rows.keys()];
    const choice = random.below(20);
    const { lower, upper } = this.first[column];
    if (choice < 5) this.setBounds(column, lower, upper);
    else if (choice < 12) {
      const unit = this.units[column];
      const at = Math.min(upper, Math.max(lower, (this.planted[column] + random.pick([0, 0, 0, 0, 1, -1])) * unit));
      this.setBounds(column, random.pick([at, lower]), random.pick([at, upper]));
    } else if (choice < 15) this.addRow(this.drawRow());
    else if (choice < 16) this.removeRows(rows.filter((row) => lp.isSlackBasic(row) && random.below(2)));
    else if (choice < 17) this.setCost(column, this.drawCost() / this.units[column]);
    else if (choice < 18) this.drawColumn();
    else if (rows.length > 0) {
      const row = random.pick(rows);
      const { low, high } = this.drawSides(this.rows.get(row), 1);
      this.setSides(row, low, high);
    }
  }

  private drawCost(): number {
    const { random, kind } = this;
    if (kind === 'degenerate') return random.pick([0, 0, 1, 1, -1]);
    return random.between(-20, 20) * (kind === 'bigM' && random.below(6) === 0 ? 10 ** random.below(9) : 1);
  }

  private drawColumn(): void {
    const { random, kind } = this;
    const unit = kind === 'scaled' ? 10 ** random.below(7) : 1;
    const far = (): number => (random.below(2) ? 10 ** random.between(3, kind === 'wide' ? 15 : 12) : 0);
    let lower = kind === 'degenerate' ? 0 : random.between(-5, 3);
    let upper = lower + (kind === 'degenerate' ? 1 : random.below(10));
    this.planted.push(random.between(lower, upper));
    if (kind === 'wide') lower -= far();
    if (kind === 'wide' || kind === 'bigM') upper += far();
    this.units.push(unit);
    this.first.push({ lower: lower * unit, upper: upper * unit, cost: this.drawCost() / unit });
    this.addColumn(this.first.at(-1));
  }

  private drawRow(): Row {
    const { random, kind } = this;
    const columns = [...new Set(Array.from({ length: random.between(1, 7) }, () => random.below(this.columns.length)))];
    const unit = kind === 'scaled' ? 10 ** random.between(6, 11) : 1;
    const coefficients = columns.map((column) => {
      if (kind === 'degenerate') return random.pick([1, 1, 1, -1]);
      const big = kind === 'bigM' && this.first[column].upper < 100 && random.below(4) === 0;
      return (
        (random.pick([1, -1]) * (big ? 10 ** random.between(3, 12) : random.between(1, 9)) * unit) / this.units[column]
      );
    });
    return { columns, coefficients, ...this.drawSides({ columns, coefficients }, unit) };
  }

  private drawSides({ columns, coefficients }: Pick<Row, 'columns' | 'coefficients'>, unit: number) {
    const { random, kind } = this;
    let sum = columns.reduce((sum, column, k) => sum + coefficients[k] * this.units[column] * this.planted[column], 0);
    if (kind === 'infeasible' && random.below(4) === 0) sum += random.between(-20, 20);
    const room = (): number => random.pick([0, kind === 'degenerate' ? 0 : random.below(9), Infinity]) * unit;
    return { low: sum - room(), high: sum + room() };
  }
}
