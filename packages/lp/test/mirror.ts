import { LinearProgram, LpStatus, type Multipliers } from '@tautline/lp';
import type { Highs } from 'highs';
import type { Column, Row } from '../../bench/src/lp/generate';

/** A program together with a plain copy of it, against which its answers are checked. */
export class Mirror {
  readonly lp = new LinearProgram();
  readonly columns: Column[] = [];
  readonly rows = new Map<number, Row>();

  constructor({ columns, rows }: { columns: Column[]; rows: Row[] }) {
    for (const column of columns) this.addColumn(column);
    for (const row of rows) this.addRow(row);
  }

  addColumn(column: Column): void {
    this.columns[this.lp.addColumn(column.lower, column.upper, column.cost)] = { ...column };
  }

  addRow(row: Row): void {
    this.rows.set(this.lp.addRow(row.columns, row.coefficients, row.low, row.high), { ...row });
  }

  setBounds(column: number, lower: number, upper: number): void {
    this.lp.setBounds(column, lower, upper);
    Object.assign(this.columns[column], { lower, upper });
  }

  setCost(column: number, cost: number): void {
    this.lp.setCost(column, cost);
    this.columns[column].cost = cost;
  }

  setSides(row: number, low: number, high: number): void {
    this.lp.setSides(row, low, high);
    Object.assign(this.rows.get(row), { low, high });
  }

  removeRows(rows: number[]): void {
    this.lp.removeRows(rows);
    for (const row of rows) this.rows.delete(row);
  }

  /** The sum of the rows by these multipliers: its coefficients, the size of their terms, and its side. */
  combine({ count, index, value }: Multipliers) {
    const coefficients = this.columns.map(() => 0);
    const sizes = this.columns.map(() => 0);
    let side = 0;
    for (let k = 0; k < count; k++) {
      const row = this.rows.get(index[k]);
      side += value[k] * (value[k] > 0 ? row.low : row.high);
      for (const [i, column] of row.columns.entries()) {
        coefficients[column] += value[k] * row.coefficients[i];
        sizes[column] += Math.abs(value[k] * row.coefficients[i]);
      }
    }
    return { coefficients, sizes, side };
  }

  /** The bound on the cost that any multipliers prove, and how far rounding in them could move it. */
  bound(multipliers: Multipliers, withCosts = true) {
    const { coefficients, sizes, side } = this.combine(multipliers);
    let bound = side;
    let noise = 0;
    for (const [column, { lower, upper, cost }] of this.columns.entries()) {
      const reduced = (withCosts ? cost : 0) - coefficients[column];
      bound += reduced * (reduced > 0 ? lower : upper);
      noise += 1e-12 * sizes[column] * Math.max(-lower, upper);
    }
    return { bound, noise };
  }

  /** What is wrong with the certificate of this status, if anything. It needs no second solver. */
  fault(status: LpStatus, cutoff = Infinity): string | undefined {
    const { lp } = this;
    if (status === LpStatus.Infeasible) {
      const { bound, noise } = this.bound(lp.farkasRay(), false);
      return bound > -1e-3 * noise ? undefined : `the ray falls short by ${-bound}`;
    }
    const { bound, noise } = this.bound(lp.duals());
    const slack = noise + 1e-8 * (1 + Math.abs(lp.objective));
    if (status === LpStatus.Cutoff) return bound + slack > cutoff ? undefined : `${bound} is below the cutoff`;
    if (status !== LpStatus.Optimal) return `the status is ${LpStatus[status]}`;
    let cost = 0;
    for (const [column, { lower, upper, cost: unit }] of this.columns.entries()) {
      const value = lp.value(column);
      const margin = 1e-6 + 1e-13 * Math.abs(value);
      if (!(value >= lower - margin && value <= upper + margin)) return `column ${column} is out of bounds at ${value}`;
      cost += unit * value;
    }
    for (const [number, { columns, coefficients, low, high }] of this.rows) {
      const terms = columns.map((column, k) => coefficients[k] * lp.value(column));
      const sum = terms.reduce((a, b) => a + b, 0);
      const margin = terms.reduce((a, b, k) => a + 1e-9 * Math.abs(b) + 1e-7 * Math.abs(coefficients[k]), 1e-9);
      if (!(sum >= low - margin && sum <= high + margin)) return `row ${number} is ${sum}, not in ${low}..${high}`;
      if (!(Math.abs(sum - lp.activity(number)) <= margin)) return `row ${number} is ${sum}, not its activity`;
    }
    if (!(Math.abs(cost - lp.objective) <= slack)) return `the point costs ${cost}, not ${lp.objective}`;
    return Math.abs(bound - cost) <= slack ? undefined : `the duals prove ${bound}, not ${cost}`;
  }

  /** The optimum by HiGHS, or Infinity. It gets the program in units near 1, as it gives up on some of ours. */
  reference(highs: Highs): number {
    const model = highs.createModel();
    model.options.set({ output_flag: false });
    const units = this.columns.map(({ lower, upper, cost }) =>
      Math.max(1, -lower, upper, cost === 0 ? 0 : 1 / Math.abs(cost)),
    );
    for (const [k, { lower, upper, cost }] of this.columns.entries()) {
      model.addVar(lower / units[k], upper / units[k]);
      model.changeColCost(k, cost * units[k]);
    }
    for (const { columns, coefficients, low, high } of this.rows.values()) {
      const values = columns.map((column, k) => coefficients[k] * units[column]);
      const unit = Math.min(...values.map(Math.abs));
      model.addRow(low / unit, high / unit, { indices: columns, values: values.map((value) => value / unit) });
    }
    const { optimal, infeasible } = highs.constants.modelStatus;
    const { modelStatus } = model.run();
    const optimum = modelStatus === optimal ? model.getObjectiveValue() : modelStatus === infeasible ? Infinity : NaN;
    model.dispose();
    return optimum;
  }
}
