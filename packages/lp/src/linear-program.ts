// What a caller sees: a program that can be edited between solves, in the caller's own numbering and units.
import type { SavedBasis } from './basis';
import { DualSimplex, type LpStatus, Stage } from './dual-simplex';
import { NONE, Vector, withRoom } from './sparse';

const WORK_PER_TICK = 8;
/** Beyond this, products of the program's numbers could overflow. */
const LARGEST = 1e30;

/** Row `index[k]` has the multiplier `value[k]`, for k below `count`. The next call for multipliers overwrites them. */
export interface Multipliers {
  readonly count: number;
  readonly index: Int32Array;
  readonly value: Float64Array;
}

const isInRange = (value: number): boolean => Math.abs(value) <= LARGEST;

/**
 * Minimises c x subject to low <= A x <= high and finite bounds on x, by the dual simplex. Every edit keeps the basis.
 * What is read belongs to the last solve: edits show only after the next.
 *
 * A multiplier y of a row a stands for `y (a x) >= y low` if it is positive, and `y (a x) >= y high` if it is negative.
 * In the duals and the ray, that side is always finite.
 */
export class LinearProgram {
  private readonly simplex = new DualSimplex();
  private readonly program = this.simplex.program;
  private readonly matrix = this.program.matrix;
  private readonly basis = this.simplex.basis;
  private readonly variables: number[] = [];
  /** Rows that were removed. They stay, empty, until `addRow` gives their numbers out again. */
  private readonly removed = new Set<number>();
  private readonly terms = new Vector();
  private readonly multipliers = new Vector();
  /** By column; all zero between calls. */
  private sums = new Float64Array(0);

  /** The work done so far, at about 10 ns a tick. */
  get ticks(): number {
    return Math.floor(this.simplex.meter.work / WORK_PER_TICK);
  }

  get pivots(): number {
    return this.simplex.pivot.count;
  }

  get columnCount(): number {
    return this.variables.length;
  }

  /** The rows that are in the program now. */
  get rowCount(): number {
    return this.matrix.rowCount - this.removed.size;
  }

  /** The optimum after Optimal, and the dual bound after Cutoff. After Paused, that bound for shifted costs. */
  get objective(): number {
    return this.basis.objective * this.program.costScale;
  }

  /** Returns the column's number. They count up from 0. */
  addColumn(lower: number, upper: number, cost = 0): number {
    const column = this.variables.length;
    this.checkBounds(column, lower, upper);
    this.checkCost(column, cost);
    this.variables.push(this.basis.addVariable());
    this.bound(this.variables[column], lower, upper);
    this.setCost(column, cost);
    return column;
  }

  /** The next solve pays one pass over the program, however many costs have changed. */
  setCost(column: number, cost: number): void {
    const variable = this.variableOf(column);
    this.checkCost(column, cost);
    if (this.program.cost[variable] === cost) return;
    this.program.cost[variable] = cost;
    this.simplex.costsChanged = this.simplex.isNew = true;
  }

  setBounds(column: number, lower: number, upper: number): void {
    const variable = this.variableOf(column);
    this.checkBounds(column, lower, upper);
    const { program } = this;
    const unit = program.scale[variable];
    if (program.lower[variable] * unit === lower && program.upper[variable] * unit === upper) return;
    this.bound(variable, lower, upper);
  }

  /**
   * Adds `low <= sum <= high` over the first `count` terms, with its slack basic. A column may come twice. Returns the
   * row's number, which it keeps: that of a removed row if there is one, else the next from 0.
   */
  addRow(
    columns: ArrayLike<number>,
    coefficients: ArrayLike<number>,
    low: number,
    high: number,
    count = columns.length,
  ): number {
    const { basis, matrix, simplex } = this;
    const [row = matrix.rowCount] = this.removed;
    this.checkSides(row, low, high);
    for (let k = 0; k < count; k++) {
      this.variableOf(columns[k]);
      if (!isInRange(coefficients[k]) || (coefficients[k] !== 0 && !isInRange(1 / coefficients[k]))) {
        throw new RangeError(`row ${row} cannot have the coefficient ${coefficients[k]} for column ${columns[k]}`);
      }
    }
    if (!this.removed.delete(row)) basis.addRow();
    this.program.fillRow(row, this.merge(columns, coefficients, count));
    const slack = matrix.slackOf[row];
    const { start, size, index, value } = matrix.rows;
    let activity = 0;
    for (let entry = start[row], end = entry + size[row]; entry < end; entry++) {
      if (index[entry] !== slack) activity += value[entry] * basis.value[index[entry]];
    }
    basis.value[slack] = activity;
    basis.dual[row] = 0;
    // The true weight is no less, and is found when the row is first chosen.
    basis.edges.weight[basis.positionOf[slack]] = 1;
    if (simplex.stage > Stage.Recompute || !basis.factor.addRow(row, basis.positionOf)) simplex.stage = Stage.Factorise;
    this.bound(slack, low, high);
    return row;
  }

  setSides(row: number, low: number, high: number): void {
    const slack = this.slackOf(row);
    this.checkSides(row, low, high);
    this.bound(slack, low, high);
  }

  /** Their slacks must be basic. Other rows keep their numbers. The next solve factorises, so remove many at once. */
  removeRows(rows: readonly number[]): void {
    for (const row of rows) {
      if (!this.isSlackBasic(row)) throw new RangeError(`row ${row} cannot be removed: its slack is not basic`);
    }
    for (const row of rows) {
      this.matrix.emptyRow(row);
      this.bound(this.matrix.slackOf[row], -Infinity, Infinity);
      this.removed.add(row);
      this.simplex.stage = Stage.Factorise;
      this.program.wantsScaling ||= this.program.isIllScaled;
    }
  }

  /**
   * Works for about `budget` ticks, or until the dual bound exceeds `cutoff`. After Paused, another call goes on along
   * the path that one call would have taken.
   */
  solve(budget = Infinity, cutoff = Infinity): LpStatus {
    if (Number.isNaN(budget) || Number.isNaN(cutoff)) throw new RangeError('a budget or a cutoff cannot be NaN');
    return this.simplex.solve(this.simplex.meter.work + budget * WORK_PER_TICK, cutoff);
  }

  value(column: number): number {
    return this.unscaled(this.variableOf(column));
  }

  activity(row: number): number {
    return this.unscaled(this.slackOf(row));
  }

  isBasic(column: number): boolean {
    return this.basis.positionOf[this.variableOf(column)] !== NONE;
  }

  isSlackBasic(row: number): boolean {
    return this.basis.positionOf[this.slackOf(row)] !== NONE;
  }

  /** The column's true cost less its coefficient in the sum of the rows by their duals. */
  reducedCost(column: number): number {
    const variable = this.variableOf(column);
    const { start, size, index, value } = this.matrix.columns;
    const { cost, scale, costScale } = this.program;
    let sum = 0;
    for (let entry = start[variable], end = entry + size[variable]; entry < end; entry++) {
      sum += this.dualOf(index[entry]) * value[entry];
    }
    return cost[variable] - (sum * costScale) / scale[variable];
  }

  /** After any status: c x is at least the sum of the rows' sides by these, plus the reduced costs times x. */
  duals(): Multipliers {
    const { dual } = this.basis;
    const { rowCount } = this.matrix;
    const { multipliers } = this;
    multipliers.reserve(rowCount);
    let count = 0;
    for (let row = 0; row < rowCount; row++) {
      if (dual[row] === 0 || this.dualOf(row) === 0) continue;
      multipliers.index[count] = row;
      multipliers.value[count++] = dual[row] * this.program.costScale;
    }
    multipliers.count = count;
    this.simplex.meter.work += rowCount;
    return this.unscaledRows(multipliers, false);
  }

  /** Straight after Infeasible: the sum of the rows by these holds for no x within its bounds. */
  farkasRay(): Multipliers {
    return this.unscaledRows(this.simplex.pivot.ray, true);
  }

  /**
   * For a basic column: the sum of the rows by these has the coefficient 1 for it, 0 for the other basic columns, and
   * takes no row whose slack is basic. It has no rows while a factorisation is due, as it never is straight after
   * Optimal, Infeasible or Cutoff.
   */
  inverseRow(column: number): Multipliers {
    if (!this.isBasic(column)) throw new RangeError(`column ${column} has no row of the inverse: it is not basic`);
    const { factor, positionOf, solved } = this.basis;
    const variable = this.variables[column];
    solved.count = 0;
    if (this.simplex.stage <= Stage.Recompute) {
      const { waste } = factor;
      factor.addAtPosition(positionOf[variable], 1);
      factor.solveTransposed(solved);
      // A read must not alter the path.
      factor.waste = waste;
    }
    for (let k = 0; k < solved.count; k++) {
      const isBasic = positionOf[this.matrix.slackOf[solved.index[k]]] !== NONE;
      solved.value[k] *= isBasic ? 0 : this.program.scale[variable];
    }
    return this.unscaledRows(solved, false);
  }

  /** A copy of the basis with its edge weights. It stays good through any edits. */
  saveBasis(): SavedBasis {
    return this.simplex.save();
  }

  /** Bounds, sides and costs stay as they are now. The next solve factorises. */
  restoreBasis(saved: SavedBasis): void {
    this.simplex.restore(saved);
  }

  private bound(variable: number, low: number, high: number): void {
    const { lower, upper, scale } = this.program;
    lower[variable] = low / scale[variable];
    upper[variable] = high / scale[variable];
    this.basis.edited.add(variable);
    this.simplex.isNew = true;
  }

  private merge(columns: ArrayLike<number>, coefficients: ArrayLike<number>, count: number): Vector {
    this.sums = withRoom(this.sums, this.variables.length);
    const { terms, sums } = this;
    terms.reserve(count);
    terms.count = 0;
    for (let k = 0; k < count; k++) sums[columns[k]] += coefficients[k];
    for (let k = 0; k < count; k++) {
      if (sums[columns[k]] === 0) continue;
      terms.index[terms.count] = this.variables[columns[k]];
      terms.value[terms.count++] = sums[columns[k]];
      sums[columns[k]] = 0;
    }
    return terms;
  }

  /** Scaled. It is 0 where the slack is basic or the side is infinite. */
  private dualOf(row: number): number {
    const slack = this.matrix.slackOf[row];
    const dual = this.basis.dual[row];
    return this.basis.positionOf[slack] === NONE && this.hasSide(slack, dual) ? dual : 0;
  }

  private hasSide(slack: number, multiplier: number): boolean {
    return Number.isFinite(multiplier > 0 ? this.program.lower[slack] : this.program.upper[slack]);
  }

  private unscaled(variable: number): number {
    return this.basis.value[variable] * this.program.scale[variable];
  }

  /** With `sided`, leaves out what points at an infinite side: the columns' bounds say as much by themselves. */
  private unscaledRows({ index, value, count }: Vector, sided: boolean): Multipliers {
    const { scale } = this.program;
    const { multipliers } = this;
    multipliers.reserve(count);
    multipliers.count = 0;
    for (let k = 0; k < count; k++) {
      const slack = this.matrix.slackOf[index[k]];
      if (value[k] === 0 || (sided && !this.hasSide(slack, value[k]))) continue;
      multipliers.index[multipliers.count] = index[k];
      multipliers.value[multipliers.count++] = value[k] / scale[slack];
    }
    this.simplex.meter.work += 8 * count;
    return multipliers;
  }

  private variableOf(column: number): number {
    const variable = this.variables[column];
    if (variable === undefined) throw new RangeError(`there is no column ${column}`);
    return variable;
  }

  private slackOf(row: number): number {
    const slack = this.matrix.slackOf[row];
    if (slack === undefined || row >= this.matrix.rowCount || this.removed.has(row)) {
      throw new RangeError(`there is no row ${row}`);
    }
    return slack;
  }

  private checkBounds(column: number, lower: number, upper: number): void {
    if (!(lower <= upper && isInRange(lower) && isInRange(upper))) {
      throw new RangeError(`column ${column} needs finite bounds in order, not ${lower} and ${upper}`);
    }
  }

  private checkCost(column: number, cost: number): void {
    if (!isInRange(cost)) throw new RangeError(`column ${column} cannot have the cost ${cost}`);
  }

  private checkSides(row: number, low: number, high: number): void {
    if (!(low <= high && low < Infinity && high > -Infinity)) {
      throw new RangeError(`row ${row} cannot have the sides ${low} and ${high}`);
    }
  }
}
