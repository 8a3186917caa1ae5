// The scaled matrix [A -I], by rows and by columns. Columns and slacks are both "variables", and each row says that
// its slack equals its activity. A row keeps the entries of the variables that may enter the basis at its front, so
// that pricing never reads a basic or a fixed one.
// Source: Hall and McKinnon, "Hyper-sparsity in the revised simplex method and how to exploit it", 2005.
import { Lists, type Meter, type Vector, withRoom } from './sparse';

/** A smaller result of a solve or a product is rounding noise. */
export const TINY = 1e-14;

export class Matrix {
  rowCount = 0;
  variableCount = 0;
  entryCount = 0;
  readonly rows = new Lists(true);
  readonly columns = new Lists(true);
  slackOf = new Int32Array(0);
  /** For a variable at a bound that it may leave: 1 at the lower, -1 at the upper. Otherwise 0. */
  direction = new Int8Array(0);
  /** How many entries at the front of each row have a direction. */
  private movable = new Int32Array(0);
  /** By variable; all zero between calls. */
  private sum = new Float64Array(0);
  private seen = new Int8Array(0);

  constructor(private readonly meter: Meter) {}

  addVariable(): number {
    const count = ++this.variableCount;
    this.columns.reserve(count);
    this.direction = withRoom(this.direction, count);
    this.sum = withRoom(this.sum, count);
    this.seen = withRoom(this.seen, count);
    return count - 1;
  }

  addRow(slack: number): number {
    const row = this.rowCount++;
    this.rows.reserve(row + 1);
    this.slackOf = withRoom(this.slackOf, row + 1);
    this.movable = withRoom(this.movable, row + 1);
    this.slackOf[row] = slack;
    this.addEntry(row, slack, -1);
    return row;
  }

  addEntry(row: number, variable: number, value: number): void {
    const { rows, columns } = this;
    const inRow = rows.size[row];
    const inColumn = columns.size[variable];
    rows.push(row, variable, value);
    columns.push(variable, row, value);
    rows.twin[rows.start[row] + inRow] = inColumn;
    columns.twin[columns.start[variable] + inColumn] = inRow;
    if (this.direction[variable] !== 0) this.swap(row, inRow, this.movable[row]++);
    this.entryCount++;
  }

  /** Leaves only the slack, which must be basic. */
  emptyRow(row: number): void {
    const { rows, columns } = this;
    for (let entry = rows.start[row], end = entry + rows.size[row]; entry < end; entry++) {
      const variable = rows.index[entry];
      const hole = columns.start[variable] + rows.twin[entry];
      columns.remove(variable, hole);
      columns.twin[hole] = columns.twin[columns.start[variable] + columns.size[variable]];
      rows.twin[rows.start[columns.index[hole]] + columns.twin[hole]] = rows.twin[entry];
    }
    this.meter.work += 10 * rows.size[row];
    this.entryCount -= rows.size[row];
    rows.size[row] = this.movable[row] = 0;
    this.addEntry(row, this.slackOf[row], -1);
  }

  setDirection(variable: number, direction: number): void {
    const was = this.direction[variable];
    this.direction[variable] = direction;
    if ((was === 0) === (direction === 0)) return;
    const { movable } = this;
    const { start, size, index, twin } = this.columns;
    for (let entry = start[variable], end = entry + size[variable]; entry < end; entry++) {
      const row = index[entry];
      this.swap(row, twin[entry], was === 0 ? movable[row]++ : --movable[row]);
    }
    this.meter.work += 12 * size[variable];
  }

  /** Adds up the rows with these multipliers. Gives each movable variable's coefficient times its direction. */
  price(multipliers: Vector, result: Vector): void {
    const { movable, sum, seen, direction, variableCount } = this;
    const { start, index, value } = this.rows;
    const { index: found, value: packed } = result;
    let entries = 0;
    for (let k = 0; k < multipliers.count; k++) entries += movable[multipliers.index[k]];
    const dense = 2 * entries > variableCount;
    let touched = 0;
    for (let k = 0; k < multipliers.count; k++) {
      const row = multipliers.index[k];
      const multiplier = multipliers.value[k];
      const end = start[row] + movable[row];
      if (dense) {
        for (let entry = start[row]; entry < end; entry++) sum[index[entry]] += multiplier * value[entry];
        continue;
      }
      for (let entry = start[row]; entry < end; entry++) {
        const variable = index[entry];
        sum[variable] += multiplier * value[entry];
        found[touched] = variable;
        touched += 1 - seen[variable];
        seen[variable] = 1;
      }
    }
    if (dense) touched = variableCount;
    let count = 0;
    for (let k = 0; k < touched; k++) {
      const variable = dense ? k : found[k];
      const coefficient = sum[variable];
      sum[variable] = seen[variable] = 0;
      found[count] = variable;
      packed[count] = coefficient * direction[variable];
      count += +(Math.abs(coefficient) > TINY);
    }
    result.count = count;
    this.meter.work += 8 * multipliers.count + 2 * entries + 3 * touched;
  }

  private swap(row: number, first: number, second: number): void {
    const { start, index, value, twin } = this.rows;
    const { columns } = this;
    const a = start[row] + first;
    const b = start[row] + second;
    const variable = index[a];
    const coefficient = value[a];
    const inColumn = twin[a];
    index[a] = index[b];
    value[a] = value[b];
    twin[a] = twin[b];
    index[b] = variable;
    value[b] = coefficient;
    twin[b] = inColumn;
    columns.twin[columns.start[index[a]] + twin[a]] = first;
    columns.twin[columns.start[variable] + inColumn] = second;
  }
}
