// Gaussian elimination of a basis. Column and row singletons go first, as they need no arithmetic. In what is left,
// each pivot has the least Markowitz count among a few short rows and columns, and passes a threshold test within its
// column. It can stop between any two pivots. A basis's columns are called by their positions.
// Source: Suhl and Suhl, "Computing sparse LU factorizations for large-scale linear programming bases", 1990.
import { TINY } from './matrix';
import { Lists, type Meter, NONE, withRoom } from './sparse';
import { Triangle } from './triangle';

const SINGULAR = 1e-13;
const CANDIDATES = 4;

/** Rows or positions in doubly linked lists, one for each count of entries. */
class Buckets {
  first = new Int32Array(0);
  next = new Int32Array(0);
  /** For the first of a list: -2 minus its count. */
  private previous = new Int32Array(0);

  clear(items: number): void {
    this.first = withRoom(this.first, items + 1).fill(NONE);
    this.next = withRoom(this.next, items);
    this.previous = withRoom(this.previous, items);
  }

  add(item: number, count: number): void {
    const next = this.first[count];
    this.first[count] = item;
    this.next[item] = next;
    this.previous[item] = -2 - count;
    if (next !== NONE) this.previous[next] = item;
  }

  remove(item: number): void {
    const next = this.next[item];
    const previous = this.previous[item];
    if (previous < 0) this.first[-2 - previous] = next;
    else this.next[previous] = next;
    if (next !== NONE) this.previous[next] = previous;
  }
}

export class Elimination {
  readonly lower = new Triangle();
  readonly upper = new Triangle();
  /** The pivot of each row and position, or NONE. */
  indexOfRow = new Int32Array(0);
  indexOfPosition = new Int32Array(0);
  nextIndex = 0;
  /** Whether a pivot must be half of the largest entry in its column, and not just a tenth. */
  isCareful = false;
  private dimension = 0;
  /** The part that is left. The rows hold only its pattern. */
  private readonly columns = new Lists();
  private readonly rows = new Lists();
  private readonly columnBuckets = new Buckets();
  private readonly rowBuckets = new Buckets();
  /** By position: the size of the largest entry, or NONE if it is not known. */
  private largest = new Float64Array(0);
  /** By row: its multiple of the pivot row, and the last position that was seen to hold it. */
  private multiplier = new Float64Array(0);
  private seenIn = new Int32Array(0);
  /** For the singleton passes: the entries left in each position and row, and those that have one. */
  private columnCount = new Int32Array(0);
  private rowCount = new Int32Array(0);
  private queue = new Int32Array(0);
  private pivotRow = 0;
  private pivotPosition = 0;

  constructor(private readonly meter: Meter) {}

  /** Starts on the columns `basic` of `source`, and takes their singletons. Pivots are numbered from `firstIndex`. */
  begin(source: Lists, basic: Int32Array, dimension: number, firstIndex: number): void {
    this.dimension = dimension;
    this.nextIndex = firstIndex;
    this.indexOfRow = withRoom(this.indexOfRow, dimension + firstIndex).fill(NONE);
    this.indexOfPosition = withRoom(this.indexOfPosition, dimension + firstIndex).fill(NONE);
    this.largest = withRoom(this.largest, dimension);
    this.multiplier = withRoom(this.multiplier, dimension);
    this.seenIn = withRoom(this.seenIn, dimension);
    this.columnCount = withRoom(this.columnCount, dimension);
    this.rowCount = withRoom(this.rowCount, dimension);
    this.queue = withRoom(this.queue, 2 * dimension);
    this.transpose(source, basic);
    this.takeSingletons(source, basic);
    this.loadKernel(source, basic);
  }

  /** Returns false if the deadline came first. Rows and positions that are then left with no pivot are dependent. */
  run(deadline: number): boolean {
    while (this.meter.work < deadline) {
      if (!this.choosePivot()) return true;
      this.eliminate(this.pivotRow, this.pivotPosition);
    }
    return false;
  }

  private transpose({ start, size, index }: Lists, basic: Int32Array): void {
    const { rows, dimension } = this;
    rows.clear(dimension);
    let entries = 0;
    for (let position = 0; position < dimension; position++) {
      const variable = basic[position];
      entries += this.columnCount[position] = size[variable];
      for (let entry = start[variable], end = entry + size[variable]; entry < end; entry++) rows.room[index[entry]]++;
    }
    rows.layOut(dimension);
    for (let position = 0; position < dimension; position++) {
      const variable = basic[position];
      for (let entry = start[variable], end = entry + size[variable]; entry < end; entry++) {
        const row = index[entry];
        rows.index[rows.start[row] + rows.size[row]++] = position;
      }
    }
    this.lower.expect(entries);
    this.upper.expect(entries);
    this.meter.work += 300 + 40 * dimension + 20 * entries;
  }

  private takeSingletons({ start, size, index, value }: Lists, basic: Int32Array): void {
    const { rows, queue, columnCount, rowCount, indexOfRow, indexOfPosition, dimension, lower, upper } = this;
    // A row waits in the queue as its complement. Taking a column makes no row a singleton, nor the reverse.
    let waiting = 0;
    for (let position = 0; position < dimension; position++) {
      if (columnCount[position] === 1) queue[waiting++] = position;
    }
    for (let byRows = 0; byRows < 2; byRows++) {
      for (let row = 0; byRows && row < dimension; row++) {
        rowCount[row] = rows.size[row];
        if (indexOfRow[row] === NONE && rowCount[row] === 1) queue[waiting++] = ~row;
      }
      for (let next = 0; next < waiting; next++) {
        let position = queue[next];
        const wanted = ~position;
        if (byRows) {
          if (rowCount[wanted] !== 1) continue;
          let entry = rows.start[wanted];
          while (indexOfPosition[rows.index[entry]] !== NONE) entry++;
          position = rows.index[entry];
        } else if (columnCount[position] !== 1) continue;
        const first = start[basic[position]];
        const end = first + size[basic[position]];
        let at = first;
        while (byRows ? index[at] !== wanted : indexOfRow[index[at]] !== NONE) at++;
        if (Math.abs(value[at]) < SINGULAR) continue;
        const pivot = this.nextIndex++;
        const row = index[at];
        upper.inverse[pivot] = 1 / value[at];
        for (let entry = first; entry < end; entry++) {
          const other = index[entry];
          if (indexOfRow[other] !== NONE) upper.record(indexOfRow[other], position, value[entry]);
          else if (other !== row) {
            lower.record(pivot, other, value[entry] / value[at]);
            if (--rowCount[other] === 1) queue[waiting++] = ~other;
          }
        }
        indexOfRow[row] = indexOfPosition[position] = pivot;
        for (let entry = rows.start[row], stop = entry + rows.size[row]; !byRows && entry < stop; entry++) {
          if (--columnCount[rows.index[entry]] === 1) queue[waiting++] = rows.index[entry];
        }
      }
      waiting = 0;
    }
  }

  private loadKernel({ start, size, index, value }: Lists, basic: Int32Array): void {
    const { rows, columns, indexOfRow, dimension } = this;
    columns.clear(dimension);
    rows.size.fill(0, 0, dimension);
    this.columnBuckets.clear(dimension);
    this.rowBuckets.clear(dimension);
    for (let position = 0; position < dimension; position++) {
      if (this.indexOfPosition[position] !== NONE) continue;
      const variable = basic[position];
      columns.widen(position, size[variable] + 2);
      for (let entry = start[variable], end = entry + size[variable]; entry < end; entry++) {
        const row = index[entry];
        if (indexOfRow[row] !== NONE) this.upper.record(indexOfRow[row], position, value[entry]);
        else {
          columns.push(position, row, value[entry]);
          rows.push(row, position, 0);
        }
      }
      this.largest[position] = NONE;
      this.columnBuckets.add(position, columns.size[position]);
    }
    for (let row = 0; row < dimension; row++) if (indexOfRow[row] === NONE) this.rowBuckets.add(row, rows.size[row]);
  }

  private isStable(position: number, entry: number): boolean {
    const { start, size, value } = this.columns;
    if (this.largest[position] === NONE) {
      let largest = 0;
      for (let other = start[position], end = other + size[position]; other < end; other++) {
        largest = Math.max(largest, Math.abs(value[other]));
      }
      this.largest[position] = largest;
      this.meter.work += 2 * size[position];
    }
    return Math.abs(value[entry]) >= Math.max(SINGULAR, (this.isCareful ? 0.5 : 0.1) * this.largest[position]);
  }

  private choosePivot(): boolean {
    const { rows, columns, columnBuckets, rowBuckets, meter } = this;
    let best = Infinity;
    let tried = 0;
    for (let count = 1; count <= this.dimension; count++) {
      for (let position = columnBuckets.first[count]; position !== NONE; position = columnBuckets.next[position]) {
        for (let entry = columns.start[position], end = entry + count; entry < end; entry++) {
          const fill = (count - 1) * (rows.size[columns.index[entry]] - 1);
          if (fill >= best || !this.isStable(position, entry)) continue;
          best = fill;
          this.pivotRow = columns.index[entry];
          this.pivotPosition = position;
        }
        meter.work += 10 + 3 * count;
        if (best < Infinity && (++tried >= CANDIDATES || best <= (count - 1) * (count - 1))) return true;
      }
      for (let row = rowBuckets.first[count]; row !== NONE; row = rowBuckets.next[row]) {
        for (let entry = rows.start[row], end = entry + count; entry < end; entry++) {
          const position = rows.index[entry];
          const fill = (count - 1) * (columns.size[position] - 1);
          if (fill >= best || !this.isStable(position, columns.find(position, row))) continue;
          best = fill;
          this.pivotRow = row;
          this.pivotPosition = position;
        }
        meter.work += 10 + 6 * count;
        if (best < Infinity && (++tried >= CANDIDATES || best <= count * (count - 1))) return true;
      }
    }
    return best < Infinity;
  }

  private eliminate(row: number, position: number): void {
    const { rows, columns, rowBuckets, columnBuckets, multiplier, seenIn, lower, upper } = this;
    const pivot = this.nextIndex++;
    const at = columns.find(position, row);
    const inverse = 1 / columns.value[at];
    upper.inverse[pivot] = inverse;
    this.indexOfRow[row] = this.indexOfPosition[position] = pivot;
    columns.remove(position, at);
    rows.remove(row, rows.find(row, position));
    rowBuckets.remove(row);
    columnBuckets.remove(position);
    const first = columns.start[position];
    const end = first + columns.size[position];
    lower.expect(end - first);
    upper.expect(rows.size[row]);
    let work = 50;
    for (let entry = first; entry < end; entry++) {
      const other = columns.index[entry];
      multiplier[other] = columns.value[entry] * inverse;
      seenIn[other] = NONE;
      lower.record(pivot, other, multiplier[other]);
      rows.remove(other, rows.find(other, position));
      work += 30 + (rows.size[other] >> 1);
    }
    for (let k = 0; k < rows.size[row]; k++) {
      const target = rows.index[rows.start[row] + k];
      const top = columns.find(target, row);
      const factor = columns.value[top];
      columns.remove(target, top);
      if (Math.abs(factor) > TINY * TINY) {
        upper.record(pivot, target, factor);
        const { index, value } = columns;
        for (let entry = columns.start[target], stop = entry + columns.size[target]; entry < stop; entry++) {
          const other = index[entry];
          const change = factor * multiplier[other];
          const rest = value[entry] - change;
          // What is left of a cancellation is noise, and must not pass for a pivot.
          value[entry] = Math.abs(rest) > TINY * Math.abs(change) ? rest : 0;
          seenIn[other] = target;
        }
        for (let entry = first; entry < end; entry++) {
          const other = index[entry];
          if (seenIn[other] === target) continue;
          columns.push(target, other, -factor * multiplier[other]);
          rows.push(other, target, 0);
        }
      }
      this.largest[target] = NONE;
      columnBuckets.remove(target);
      columnBuckets.add(target, columns.size[target]);
      work += 30 + 3 * columns.size[target] + 2 * (end - first);
    }
    for (let entry = first; entry < end; entry++) {
      const other = columns.index[entry];
      multiplier[other] = 0;
      rowBuckets.remove(other);
      rowBuckets.add(other, rows.size[other]);
    }
    this.meter.work += work;
  }
}
