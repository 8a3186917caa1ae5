// The program in scaled units: its matrix, and each variable's bounds, cost and tolerance. A tolerance is chosen in
// the caller's units, where columns are mostly integers, so scaling does not decide what counts as feasible.
import { Matrix } from './matrix';
import { nearestPowerOfTwo } from './scaling';
import { type Meter, type Vector, withRoom } from './sparse';

const FEASIBILITY = 1e-8;
const FINEST = 1e-12;
/** A column within its tolerance moves a row by at most this share of its least coefficient, lest a big M leak. */
const LEAK = 1e-3;
/** A new row whose entries are this much further apart than any before asks for new scales. */
const STRAIN = 256;
const ILL_SCALED = 1e6;

export class Program {
  readonly matrix: Matrix;
  lower = new Float64Array(0);
  upper = new Float64Array(0);
  tolerance = new Float64Array(0);
  /** A variable's value in the caller's units is its scaled value times this power of two. */
  scale = new Float64Array(0);
  /** In the caller's units. */
  cost = new Float64Array(0);
  /** The objective in the caller's units is the scaled one times this power of two. */
  costScale = 1;
  /** The number of entries, and the greatest ratio within a row, when the scales were last chosen. */
  scaledEntries = 0;
  scaledSpread = 1;
  wantsScaling = false;
  private worstSpread = 1;

  constructor(private readonly meter: Meter) {
    this.matrix = new Matrix(meter);
  }

  /** Whether scaling left some row's entries so far apart that only a fresh factor is trusted with a verdict. */
  get isIllScaled(): boolean {
    return this.scaledSpread > ILL_SCALED;
  }

  addVariable(): number {
    const variable = this.matrix.addVariable();
    this.lower = withRoom(this.lower, variable + 1);
    this.upper = withRoom(this.upper, variable + 1);
    this.tolerance = withRoom(this.tolerance, variable + 1);
    this.scale = withRoom(this.scale, variable + 1);
    this.cost = withRoom(this.cost, variable + 1);
    this.scale[variable] = 1;
    this.tolerance[variable] = FEASIBILITY;
    return variable;
  }

  /** Writes terms, in the caller's units, into an empty row, and scales the row so that its largest is near 1. */
  fillRow(row: number, terms: Vector): void {
    const { matrix, scale, tolerance } = this;
    const slack = matrix.slackOf[row];
    let least = Infinity;
    let most = 0;
    let leastScaled = Infinity;
    let mostScaled = 0;
    for (let k = 0; k < terms.count; k++) {
      const variable = terms.index[k];
      const size = Math.abs(terms.value[k]);
      least = Math.min(least, size);
      most = Math.max(most, size);
      leastScaled = Math.min(leastScaled, size * scale[variable]);
      mostScaled = Math.max(mostScaled, size * scale[variable]);
    }
    scale[slack] = nearestPowerOfTwo(mostScaled);
    tolerance[slack] = most > 0 ? Math.max(FEASIBILITY * least, 0.1 * FINEST * most) / scale[slack] : FINEST;
    matrix.rows.widen(row, terms.count + 1);
    for (let k = 0; k < terms.count; k++) {
      const variable = terms.index[k];
      matrix.addEntry(row, variable, (terms.value[k] * scale[variable]) / scale[slack]);
      const tight = Math.max(FINEST, (LEAK * least) / Math.abs(terms.value[k]));
      tolerance[variable] = Math.min(tolerance[variable], tight / scale[variable]);
    }
    if (matrix.entryCount > 2 * this.scaledEntries) this.wantsScaling = true;
    if (mostScaled > STRAIN * this.worstSpread * leastScaled) {
      this.worstSpread = mostScaled / leastScaled;
      this.wantsScaling = true;
    }
    this.meter.work += 200 + 50 * terms.count;
  }

  /** A variable's lower (1) or upper (-1) bound. For a row's infinite side, what its columns' bounds imply. */
  bound(variable: number, side: number): number {
    const { lower, upper } = this;
    const bound = side > 0 ? lower[variable] : upper[variable];
    if (Number.isFinite(bound)) return bound;
    const { rows, columns } = this.matrix;
    const row = columns.index[columns.start[variable]];
    let implied = 0;
    for (let entry = rows.start[row], end = entry + rows.size[row]; entry < end; entry++) {
      const column = rows.index[entry];
      const coefficient = rows.value[entry];
      if (column !== variable) implied += coefficient * (coefficient * side > 0 ? lower[column] : upper[column]);
    }
    this.meter.work += 4 * rows.size[row];
    return side > 0 ? Math.min(implied, upper[variable]) : Math.max(implied, lower[variable]);
  }
}
