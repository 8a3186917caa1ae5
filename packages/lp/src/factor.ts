// The factors L and U of the basis, solves with them, and Forrest-Tomlin updates. An update gives the new pivot a new
// last index: the spike is a new column of U, and the row transformation a new row of L. The old index is only marked
// dead, so nothing is ever deleted, and updates are as hypersparse as the rest. A new row of the program takes a free
// index in front of all others, where it is just one more row of U.
// Source: Forrest and Tomlin, "Updated triangular factors of the basis to maintain sparsity in the product form
// simplex method", 1972.
import { Elimination } from './elimination';
import type { Matrix } from './matrix';
import { type Meter, NONE, Vector, withRoom } from './sparse';
import { Workspace } from './triangle';

export class Factor {
  readonly elimination: Elimination;
  updates = 0;
  /** An estimate of the work that solves have spent on what the updates added. */
  waste = 0;
  private rowAt = new Int32Array(0);
  private positionAt = new Int32Array(0);
  /** Indices in use run from `front` to `end`, and there is room up to `dimension`. */
  private front = 0;
  private end = 0;
  private dimension = 0;
  private freshEntries = 0;
  private addedEntries = 0;
  private readonly workspace = new Workspace();
  /** Half-way results: of the entering column, of the leaving row, and of any other solve. */
  private readonly spike = new Vector();
  private readonly rowOfInverseU = new Vector();
  private readonly halfway = new Vector();

  constructor(
    private readonly matrix: Matrix,
    private readonly meter: Meter,
  ) {
    this.elimination = new Elimination(meter);
  }

  get isFull(): boolean {
    return this.end === this.dimension;
  }

  /** Starts afresh. Run the elimination, and then call `finish`. */
  begin(basic: Int32Array): void {
    const { elimination, matrix } = this;
    const rows = matrix.rowCount;
    this.front = 32 + (rows >> 5);
    const dimension = this.front + rows + 100 + (rows >> 3);
    this.dimension = dimension;
    this.rowAt = withRoom(this.rowAt, dimension).fill(NONE);
    this.positionAt = withRoom(this.positionAt, dimension);
    this.workspace.reserve(dimension);
    this.spike.reserve(dimension);
    this.rowOfInverseU.reserve(dimension);
    this.halfway.reserve(dimension);
    elimination.lower.clear(dimension);
    elimination.upper.clear(dimension);
    elimination.lower.inverse.fill(1);
    elimination.begin(matrix.columns, basic, rows, this.front);
  }

  /** Returns false if the basis is singular. */
  finish(): boolean {
    const { lower, upper, indexOfRow, indexOfPosition, nextIndex } = this.elimination;
    const rows = this.matrix.rowCount;
    if (nextIndex < this.front + rows) return false;
    for (let k = 0; k < rows; k++) this.rowAt[indexOfRow[k]] = this.positionAt[indexOfPosition[k]] = k;
    this.end = nextIndex;
    this.freshEntries =
      rows +
      lower.assemble(lower.columns, lower.rows, indexOfRow, this.dimension) +
      upper.assemble(upper.rows, upper.columns, indexOfPosition, this.dimension);
    this.updates = this.addedEntries = this.waste = 0;
    this.meter.work += 12 * this.freshEntries;
    return true;
  }

  /** Adds to the right-hand side of the next `solve`. */
  addAtRow(row: number, value: number): void {
    this.workspace.add(this.elimination.indexOfRow[row], value);
  }

  /** Adds to the right-hand side of the next `solveTransposed`. */
  addAtPosition(position: number, value: number): void {
    this.workspace.add(this.elimination.indexOfPosition[position], value);
  }

  /** FTRAN: the result is by position. If it is for the entering column, `update` may follow. */
  solve(result: Vector, entering = false): void {
    const { lower, upper } = this.elimination;
    const { workspace, end } = this;
    const work = workspace.forward(lower.columns, lower.inverse, end, entering ? this.spike : this.halfway);
    this.charge(work + workspace.backward(upper.columns, upper.inverse, end, this.positionAt, result));
  }

  /** BTRAN: the result is by row. If it is for the leaving position, `update` may follow. */
  solveTransposed(result: Vector, leaving = false): void {
    const { lower, upper } = this.elimination;
    const { workspace, end } = this;
    const work = workspace.forward(upper.rows, upper.inverse, end, leaving ? this.rowOfInverseU : this.halfway);
    this.charge(work + workspace.backward(lower.rows, lower.inverse, end, this.rowAt, result));
  }

  /** Puts the entering column at the leaving position. Its solve has the pivot at `column.value[at]`. */
  update(column: Vector, at: number): void {
    const { lower, upper, indexOfPosition } = this.elimination;
    const { spike, rowOfInverseU: row } = this;
    const position = column.index[at];
    const old = indexOfPosition[position];
    const fresh = this.end++;
    upper.inverse[fresh] = upper.inverse[old] / column.value[at];
    upper.inverse[old] = 0;
    indexOfPosition[position] = fresh;
    this.positionAt[fresh] = position;
    lower.rows.widen(fresh, row.count);
    // The row's first entry is at the old index.
    const unit = -1 / row.value[0];
    for (let k = 0; k < row.count; k++) {
      lower.rows.push(fresh, row.index[k], row.value[k] * unit);
      lower.columns.push(row.index[k], fresh, row.value[k] * unit);
    }
    upper.columns.widen(fresh, spike.count);
    for (let k = 0; k < spike.count; k++) {
      if (upper.inverse[spike.index[k]] === 0) continue;
      upper.columns.push(fresh, spike.index[k], spike.value[k]);
      upper.rows.push(spike.index[k], fresh, spike.value[k]);
    }
    const entries = row.count + upper.columns.size[fresh];
    this.updates++;
    this.addedEntries += entries + 1;
    this.meter.work += 50 + 20 * entries;
  }

  /** Takes in a row that was new or empty, and whose slack is basic. Returns false if there is no room. */
  addRow(row: number, positionOf: Int32Array): boolean {
    if (this.front === 0) return false;
    const { upper, indexOfRow, indexOfPosition } = this.elimination;
    const { start, size, index, value } = this.matrix.rows;
    const own = positionOf[this.matrix.slackOf[row]];
    const fresh = --this.front;
    indexOfRow[row] = indexOfPosition[own] = fresh;
    this.rowAt[fresh] = row;
    this.positionAt[fresh] = own;
    upper.inverse[fresh] = -1;
    for (let entry = start[row], end = entry + size[row]; entry < end; entry++) {
      const position = positionOf[index[entry]];
      if (position === NONE || position === own) continue;
      upper.rows.push(fresh, indexOfPosition[position], value[entry]);
      upper.columns.push(indexOfPosition[position], fresh, value[entry]);
    }
    return true;
  }

  private charge(work: number): void {
    this.meter.work += 40 + work;
    this.waste += (work * this.addedEntries) / (this.addedEntries + this.freshEntries);
  }
}
