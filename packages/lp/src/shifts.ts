// Temporary changes of cost. A shift makes up for a reduced cost that a step took past zero, and a perturbation breaks
// the ties of a degenerate step. Both are made only to variables that a pivot row meets, so taking them back costs one
// solve and one pricing, whatever the program's size.
// Source: Koberstein, "The dual simplex method, techniques for a fast and stable implementation", 2005.
import type { Basis } from './basis';
import { IndexSet, type Meter, NONE, type Vector } from './sparse';

/** A shift that could move the scaled objective by less than this is not worth keeping. */
const NEGLIGIBLE = 1e-11;

export class Shifts {
  readonly shifted = new IndexSet();
  /** The size of a perturbation, beside a typical cost. */
  size = 0;
  private random = 1;

  constructor(
    private readonly basis: Basis,
    private readonly meter: Meter,
  ) {}

  /** Raises by a small random amount each reduced cost in the pivot row that would stop the step at once. */
  perturb({ index, value, count }: Vector): void {
    const { cost, dualSlack } = this.basis;
    const { direction } = this.basis.matrix;
    const { size } = this;
    for (let k = 0; k < count; k++) {
      const variable = index[k];
      if (dualSlack[variable] > 1e-4 * size || value[k] <= 0) continue;
      this.random = (Math.imul(this.random, 1664525) + 1013904223) & 0x3fffffff;
      const amount = size * (1 + this.random / 0x40000000) * (1 + Math.abs(cost[variable]));
      this.shifted.add(variable);
      dualSlack[variable] += amount;
      cost[variable] += direction[variable] * amount;
      this.basis.objective += direction[variable] * amount * this.basis.value[variable];
    }
    this.meter.work += 2 * count;
  }

  /** Brings a reduced cost of the wrong sign back to zero. */
  absorb(variable: number): void {
    const { cost, dualSlack, program, matrix, value } = this.basis;
    const excess = -dualSlack[variable];
    dualSlack[variable] = 0;
    if (excess < 1e-15 || excess * (program.upper[variable] - program.lower[variable]) < NEGLIGIBLE) return;
    this.shifted.add(variable);
    cost[variable] += matrix.direction[variable] * excess;
    this.basis.objective += matrix.direction[variable] * excess * value[variable];
  }

  /** Goes back to the true costs. Variables whose reduced cost changes sign count as edited. `row` is scratch. */
  remove(row: Vector): void {
    const { basis, shifted } = this;
    const { cost, dualSlack, dual, program, matrix, factor, solved, positionOf, edited } = basis;
    this.meter.work += 15 * shifted.count;
    while (shifted.count > 0) {
      const variable = shifted.pop();
      const change = (program.cost[variable] * program.scale[variable]) / program.costScale - cost[variable];
      cost[variable] += change;
      basis.objective += change * basis.value[variable];
      if (positionOf[variable] === NONE) edited.add(variable);
      else factor.addAtPosition(positionOf[variable], change);
    }
    factor.solveTransposed(solved);
    for (let k = 0; k < solved.count; k++) dual[solved.index[k]] += solved.value[k];
    matrix.price(solved, row);
    for (let k = 0; k < row.count; k++) {
      dualSlack[row.index[k]] -= row.value[k];
      if (dualSlack[row.index[k]] < 0) edited.add(row.index[k]);
    }
    this.meter.work += 3 * row.count;
  }
}
