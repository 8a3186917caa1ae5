// One iteration of the bounded dual simplex: the leaving row of the inverse, the pivot row, the ratio test, the
// entering column, and the updates of values, weights and factor.
// Source: Huangfu and Hall, "Parallelizing the dual revised simplex method", 2018, section 2.
import type { Basis } from './basis';
import { RatioTest } from './ratio-test';
import { Shifts } from './shifts';
import { type Meter, NONE, Vector } from './sparse';

export enum Step {
  Done = 0,
  /** The row shows that its variable cannot reach its bound. */
  Blocked = 1,
  /** Nothing was changed, and the factor has to be made afresh. */
  Unstable = 2,
}

/** Degenerate steps that a solve takes before it perturbs. Ties let a short solve take the largest pivots. */
const PATIENCE = 100;
/** How far the pivot as found in the row may be from that found in the column, relatively. */
const AGREEMENT = 1e-7;
const SMALL_PIVOT = 1e-6;
const LARGE_DUAL_STEP = 1e6;
const ROUNDING = 2 ** -52;

export class Pivot {
  readonly shifts: Shifts;
  readonly ratioTest: RatioTest;
  /** The direction in which the duals move: the leaving row of the inverse, or its negation. */
  readonly ray = new Vector();
  readonly row = new Vector();
  count = 0;
  degenerate = 0;
  /** Whether the last pivot was so small that the factor should not be updated further. */
  risky = false;
  private readonly column = new Vector();

  constructor(
    private readonly basis: Basis,
    private readonly meter: Meter,
  ) {
    this.shifts = new Shifts(basis, meter);
    this.ratioTest = new RatioTest(basis, meter);
  }

  /** Makes room for the program as it is now. */
  reserve(): void {
    const { rowCount, variableCount } = this.basis.matrix;
    this.ray.reserve(rowCount);
    this.column.reserve(rowCount);
    this.row.reserve(variableCount + 1);
    this.ratioTest.breakpoints.reserve(variableCount);
    this.shifts.shifted.reserve(variableCount);
  }

  /** Tries to take the variable at a violated position out of the basis. */
  leave(position: number): Step {
    const { basis, ray, row, column, ratioTest } = this;
    const { factor, edges, program, matrix } = basis;
    const leaving = basis.basic[position];
    const side = basis.value[leaving] < program.lower[leaving] ? 1 : -1;
    factor.addAtPosition(position, -side);
    factor.solveTransposed(ray, true);
    let norm = 0;
    for (let k = 0; k < ray.count; k++) norm += ray.value[k] * ray.value[k];
    if (!(norm > 0 && norm < Infinity)) return Step.Unstable;
    const overrated = edges.weight[position] < 0.25 * norm;
    edges.weight[position] = norm;
    this.meter.work += 150 + 2 * ray.count;
    if (overrated) {
      basis.score(position);
      return Step.Done;
    }
    matrix.price(ray, row);
    if (this.degenerate >= PATIENCE) this.shifts.perturb(row);

    for (;;) {
      const violation = side * ((side > 0 ? program.lower[leaving] : program.upper[leaving]) - basis.value[leaving]);
      ratioTest.slope = violation - Math.min(0.5 * violation, program.tolerance[leaving]);
      const { slope } = ratioTest;
      let entry = ratioTest.choose(row, false);
      if (entry === NONE) {
        ratioTest.slope = slope;
        entry = ratioTest.choose(row, true);
      }
      if (entry === NONE) return this.forgiveRounding(position, side) ? Step.Done : Step.Blocked;
      const entering = row.index[entry];
      const { start, size, index, value } = matrix.columns;
      for (let k = start[entering], end = k + size[entering]; k < end; k++) factor.addAtRow(index[k], value[k]);
      factor.solve(column, true);
      let at = 0;
      while (at < column.count && column.index[at] !== position) at++;
      const alpha = at < column.count ? -side * matrix.direction[entering] * column.value[at] : 0;
      const error = Math.abs(alpha / row.value[entry] - 1);
      if (error < AGREEMENT || (factor.updates === 0 && error < 1e-3)) {
        this.risky = alpha < SMALL_PIVOT || error >= AGREEMENT;
        if (basis.dualSlack[entering] * Math.sqrt(norm) > LARGE_DUAL_STEP * alpha) basis.imprecise = true;
        this.exchange(entry, at, side);
        return Step.Done;
      }
      if (factor.updates > 0) return Step.Unstable;
      // Not even a fresh factor confirms this entry, so it is noise.
      row.value[entry] = 0;
    }
  }

  private exchange(entry: number, at: number, side: number): void {
    const { basis, ray, row, column, ratioTest } = this;
    const { factor, program, matrix, value, dual, dualSlack } = basis;
    const position = column.index[at];
    const leaving = basis.basic[position];
    const entering = row.index[entry];

    const { index: flips, count: flipsEnd } = ratioTest.breakpoints;
    for (let k = ratioTest.firstFlip; k < flipsEnd; k++) {
      basis.flip(row.index[flips[k]]);
      row.value[flips[k]] *= -1;
    }
    if (ratioTest.firstFlip < flipsEnd) basis.follow();

    for (let k = 0; k < ray.count; k++) factor.addAtRow(ray.index[k], ray.value[k]);
    factor.solve(basis.solved);
    basis.edges.update(column, at, basis.solved, -side);
    factor.update(column, at);

    const bound = side > 0 ? program.lower[leaving] : program.upper[leaving];
    const primalStep = (value[leaving] - bound) / column.value[at];
    const dualStep = dualSlack[entering] / row.value[entry];
    basis.objective += dualSlack[entering] * matrix.direction[entering] * primalStep;
    if (dualSlack[entering] <= ratioTest.tolerance) this.degenerate++;
    if (dualStep > 0) {
      const { index, value: alphas, count } = row;
      alphas[entry] = 0;
      for (let k = 0; k < count; k++) {
        const slack = dualSlack[index[k]] - dualStep * alphas[k];
        dualSlack[index[k]] = slack;
        if (slack < 0) this.shifts.absorb(index[k]);
      }
      for (let k = 0; k < ray.count; k++) dual[ray.index[k]] += dualStep * ray.value[k];
      this.meter.work += 2 * (count + ray.count);
    }

    basis.exchange(position, entering);
    for (let k = 0; k < column.count; k++) column.value[k] *= primalStep;
    column.value[at] = -primalStep;
    basis.subtract(column);
    value[leaving] = bound;
    dualSlack[leaving] = dualStep;
    if (program.lower[leaving] < program.upper[leaving]) matrix.setDirection(leaving, side);
    this.count++;
  }

  /** If rounding can account for the violation that no variable removes, takes it away and returns true. */
  private forgiveRounding(position: number, side: number): boolean {
    const { basis, ray } = this;
    const { start, size, index, value } = basis.matrix.rows;
    let residual = 0;
    let terms = 0;
    for (let k = 0; k < ray.count; k++) {
      const row = ray.index[k];
      for (let entry = start[row], end = entry + size[row]; entry < end; entry++) {
        const term = ray.value[k] * value[entry] * basis.value[index[entry]];
        residual += term;
        terms += Math.abs(term);
      }
      this.meter.work += 5 + 2 * size[row];
    }
    const { slope } = this.ratioTest;
    if (slope > 2 * Math.abs(residual) + ROUNDING * terms) return false;
    const variable = basis.basic[position];
    const { lower, upper, tolerance } = basis.program;
    const moved = basis.value[variable] + side * (2 * slope + tolerance[variable] + ROUNDING * terms);
    basis.value[variable] = side > 0 ? Math.min(moved, lower[variable]) : Math.max(moved, upper[variable]);
    basis.score(position);
    if (Math.abs(residual) > 100 * ROUNDING * terms) basis.imprecise = true;
    return true;
  }
}
