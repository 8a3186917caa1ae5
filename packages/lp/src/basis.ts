// A basis with its primal and dual values, kept dual feasible through every edit: a nonbasic variable rests at the
// bound that the sign of its reduced cost asks for. Edited variables wait in a set, so catching up costs one solve.
// A slack whose side is infinite rests at the bound that the columns imply, which cuts nothing off.
// Source: Maros, "Computational Techniques of the Simplex Method", 2003.
import { Factor } from './factor';
import type { Matrix } from './matrix';
import type { Program } from './program';
import { IndexSet, type Meter, NONE, Vector, withRoom } from './sparse';
import { SteepestEdge } from './steepest-edge';

/** A reduced cost this small beside its terms has no sign. */
const DUAL_NOISE = 1e-13;
/** A wrong sign that costs the scaled objective less than this is left alone. */
const NEGLIGIBLE = 1e-10;
/** After a change this many times its tolerance, a value has to be computed afresh. */
const PRECISION = 1e15;

/** What `saveBasis` returns. */
export interface SavedBasis {
  readonly basic: Int32Array;
  readonly direction: Int8Array;
  readonly weight: Float64Array;
}

export class Basis {
  readonly matrix: Matrix;
  readonly factor: Factor;
  readonly edges: SteepestEdge;
  /** The variable at each position, and the position of each variable or NONE. */
  basic = new Int32Array(0);
  positionOf = new Int32Array(0);
  value = new Float64Array(0);
  /** By row. */
  dual = new Float64Array(0);
  /** The scaled cost, with any shift. */
  cost = new Float64Array(0);
  /** For a variable with a direction: its reduced cost times that, so never negative. */
  dualSlack = new Float64Array(0);
  objective = 0;
  /** Whether the values have been through sums so large that they may have lost their precision. */
  imprecise = false;
  /** Multiplies the tolerances. It grows when a solve cannot meet them. */
  leniency = 1;
  readonly edited = new IndexSet();
  /** Slacks that were put at an implied bound, which the next edit may outdate. */
  private readonly implied = new IndexSet();
  /** Scratch, by row or position. */
  readonly solved = new Vector();

  constructor(
    readonly program: Program,
    private readonly meter: Meter,
  ) {
    this.matrix = program.matrix;
    this.factor = new Factor(program.matrix, meter);
    this.edges = new SteepestEdge(meter);
  }

  addVariable(): number {
    const variable = this.program.addVariable();
    this.positionOf = withRoom(this.positionOf, variable + 1);
    this.value = withRoom(this.value, variable + 1);
    this.cost = withRoom(this.cost, variable + 1);
    this.dualSlack = withRoom(this.dualSlack, variable + 1);
    this.edited.reserve(variable + 1);
    this.implied.reserve(variable + 1);
    this.positionOf[variable] = NONE;
    return variable;
  }

  /** Adds an empty row, with its slack in the basis. */
  addRow(): number {
    const slack = this.addVariable();
    const row = this.matrix.addRow(slack);
    this.basic = withRoom(this.basic, row + 1);
    this.dual = withRoom(this.dual, row + 1);
    this.solved.reserve(row + 1);
    this.edges.addPosition();
    this.basic[row] = slack;
    this.positionOf[slack] = row;
    return row;
  }

  /** Makes a variable basic in the place of another, which has no direction until it is settled. */
  exchange(position: number, variable: number): void {
    this.positionOf[this.basic[position]] = NONE;
    this.basic[position] = variable;
    this.positionOf[variable] = position;
    this.matrix.setDirection(variable, 0);
  }

  /** Tells the pricing how far the variable at a position is outside its bounds. */
  score(position: number): void {
    const { lower, upper, tolerance } = this.program;
    const variable = this.basic[position];
    const value = this.value[variable];
    const below = lower[variable] - value;
    const above = value - upper[variable];
    const violation = Math.max(below, above);
    this.edges.setViolation(position, violation > tolerance[variable] * this.leniency ? violation : 0);
  }

  /** Moves a nonbasic variable. The basic ones wait for `follow`. */
  private move(variable: number, to: number): void {
    const change = to - this.value[variable];
    if (change === 0) return;
    this.value[variable] = to;
    const { start, size, index, value } = this.matrix.columns;
    for (let entry = start[variable], end = entry + size[variable]; entry < end; entry++) {
      this.factor.addAtRow(index[entry], change * value[entry]);
    }
    if (Math.abs(change) > PRECISION * this.program.tolerance[variable]) this.imprecise = true;
    this.meter.work += 4 * size[variable];
  }

  /** Moves a variable to its other bound. Call `follow` after the last. */
  flip(variable: number): void {
    const { lower, upper } = this.program;
    const { direction } = this.matrix;
    const to = direction[variable] > 0 ? upper[variable] : lower[variable];
    this.objective += this.dualSlack[variable] * Math.abs(to - this.value[variable]);
    this.move(variable, to);
    direction[variable] *= -1;
    this.dualSlack[variable] *= -1;
  }

  /** Moves the basic variables so that the rows hold again. */
  follow(): void {
    this.factor.solve(this.solved);
    this.subtract(this.solved);
  }

  /** Subtracts a vector, by position, from the basic variables. */
  subtract({ index, value: changes, count }: Vector): void {
    const { basic, value } = this;
    const { tolerance } = this.program;
    for (let k = 0; k < count; k++) {
      const variable = basic[index[k]];
      value[variable] -= changes[k];
      if (Math.abs(changes[k]) > PRECISION * tolerance[variable]) this.imprecise = true;
      this.score(index[k]);
    }
    this.meter.work += 8 * count;
  }

  catchUp(): void {
    const { edited, implied, positionOf } = this;
    const before = Math.abs(this.objective);
    while (implied.count > 0) edited.add(implied.pop());
    while (edited.count > 0) {
      const variable = edited.pop();
      this.meter.work += 15;
      if (positionOf[variable] === NONE) this.settle(variable, true);
      else this.score(positionOf[variable]);
    }
    this.follow();
    if (before > 1e6 * (1 + Math.abs(this.objective))) this.imprecise = true;
  }

  /** Computes all values afresh from the factor. A second pass refines them. */
  recompute(passes: number): void {
    const { matrix, factor, solved, basic, value, dual, cost, positionOf, edited, implied } = this;
    const { rowCount, variableCount } = matrix;
    const { start, size, index, value: coefficient } = matrix.columns;
    while (edited.count > 0) edited.pop();
    while (implied.count > 0) implied.pop();
    dual.fill(0);
    for (let pass = 0; pass < passes; pass++) {
      for (let position = 0; position < rowCount; position++) {
        const variable = basic[position];
        let rest = cost[variable];
        for (let entry = start[variable], end = entry + size[variable]; pass > 0 && entry < end; entry++) {
          rest -= dual[index[entry]] * coefficient[entry];
        }
        if (rest !== 0) factor.addAtPosition(position, rest);
        value[variable] = 0;
      }
      factor.solveTransposed(solved);
      for (let k = 0; k < solved.count; k++) dual[solved.index[k]] += solved.value[k];
    }
    for (let variable = 0; variable < variableCount; variable++) {
      if (positionOf[variable] === NONE) this.settle(variable, false);
    }
    for (let pass = 0; pass < passes || (this.imprecise && pass < 3); pass++) {
      this.imprecise = false;
      for (let variable = 0; variable < variableCount; variable++) {
        if (value[variable] === 0) continue;
        for (let entry = start[variable], end = entry + size[variable]; entry < end; entry++) {
          factor.addAtRow(index[entry], value[variable] * coefficient[entry]);
        }
        this.meter.work += 5 + 3 * size[variable];
      }
      this.follow();
    }
    for (let position = 0; position < rowCount; position++) this.score(position);
    let objective = 0;
    for (let variable = 0; variable < variableCount; variable++) objective += cost[variable] * value[variable];
    this.objective = objective;
    this.imprecise = false;
    this.meter.work += 100 + 4 * variableCount + 12 * rowCount;
  }

  /** Puts a nonbasic variable at the right bound: where either will do, the one that it is at or nearest to. */
  private settle(variable: number, incremental: boolean): void {
    const { program, matrix, dual } = this;
    const { start, size, index, value } = matrix.columns;
    const lower = program.lower[variable];
    const upper = program.upper[variable];
    const from = this.value[variable];
    let reduced = this.cost[variable];
    let terms = Math.abs(reduced);
    if (lower < upper || (incremental && from !== lower)) {
      for (let entry = start[variable], end = entry + size[variable]; entry < end; entry++) {
        const term = dual[index[entry]] * value[entry];
        reduced -= term;
        terms += Math.abs(term);
      }
      this.meter.work += 12 + 2 * size[variable];
    }
    let side = 0;
    let to = lower;
    if (lower < upper) {
      side = from - lower <= upper - from ? 1 : -1;
      const wrong = -side * reduced;
      if (wrong > DUAL_NOISE * this.leniency * (terms + Math.min(1, program.scale[variable]))) {
        const width = Math.max(1, program.bound(variable, -1) - program.bound(variable, 1));
        if (wrong * width > NEGLIGIBLE * this.leniency) side = -side;
      }
      to = side > 0 ? lower : upper;
      if (!Number.isFinite(to)) {
        to = program.bound(variable, side);
        this.implied.add(variable);
      }
      this.dualSlack[variable] = Math.max(0, side * reduced);
    }
    matrix.setDirection(variable, side);
    this.objective += reduced * (to - from);
    if (incremental) this.move(variable, to);
    else this.value[variable] = to;
  }
}
