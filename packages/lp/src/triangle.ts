// A triangular factor, by rows and by columns, and substitution with it. Indices are in pivot order and a bit set
// marks the nonzeros, so a solve finds the next one with a count of leading zeros: it costs its own arithmetic plus
// one word for 32 rows, and needs no symbolic pass. Once it has done more arithmetic than there are indices left, it
// marks them all and stops keeping track.
// Source: the aim is that of Gilbert and Peierls, "Sparse partial pivoting in time proportional to arithmetic
// operations", 1988.
import { TINY } from './matrix';
import { Lists, NONE, Vector, withRoom } from './sparse';

export class Triangle {
  readonly rows = new Lists();
  readonly columns = new Lists();
  /** One over the diagonal. A solve drops an index that has 0 here. */
  inverse = new Float64Array(0);
  /** The entries that elimination has found. Of each, `index` is the pivot, and `others` the row or position. */
  private readonly found = new Vector();
  private others = new Int32Array(0);

  clear(dimension: number): void {
    this.rows.clear(dimension);
    this.columns.clear(dimension);
    this.inverse = withRoom(this.inverse, dimension + 32).fill(0);
    this.found.count = 0;
  }

  /** Makes room for this many more calls of `record`. */
  expect(entries: number): void {
    const length = this.found.count + entries;
    if (length <= this.others.length) return;
    this.found.reserve(length);
    this.others = withRoom(this.others, length);
  }

  record(pivot: number, other: number, value: number): void {
    const { found } = this;
    found.index[found.count] = pivot;
    found.value[found.count] = value;
    this.others[found.count++] = other;
  }

  /** Sorts what was recorded into the lists, `byPivot` being the columns of L or the rows of U. Returns the count. */
  assemble(byPivot: Lists, byOther: Lists, indexOf: Int32Array, dimension: number): number {
    const { others } = this;
    const { index, value, count } = this.found;
    for (let k = 0; k < count; k++) {
      others[k] = indexOf[others[k]];
      byPivot.room[index[k]]++;
      byOther.room[others[k]]++;
    }
    byPivot.layOut(dimension);
    byOther.layOut(dimension);
    for (let k = 0; k < count; k++) {
      byPivot.push(index[k], others[k], value[k]);
      byOther.push(others[k], index[k], value[k]);
    }
    return count;
  }
}

/** The right-hand side of a solve. It is all zero again afterwards. */
export class Workspace {
  private dense = new Float64Array(0);
  private bits = new Int32Array(0);

  reserve(dimension: number): void {
    this.dense = withRoom(this.dense, dimension + 32);
    this.bits = withRoom(this.bits, (dimension >> 5) + 1);
  }

  add(index: number, value: number): void {
    this.dense[index] += value;
    this.bits[index >> 5] |= 1 << index;
  }

  /**
   * The first half of a solve: through the indices below `end` in rising order, in place. It lists its nonzeros in
   * `copy` too. Returns the work done.
   */
  forward(lists: Lists, inverse: Float64Array, end: number, copy: Vector): number {
    const { dense, bits } = this;
    const { start, size, index, value } = lists;
    const { index: found, value: packed } = copy;
    const words = (end + 31) >> 5;
    let count = 0;
    let work = 0;
    let isFull = false;
    for (let word = 0; word < words; word++) {
      let marks = bits[word];
      while (marks !== 0) {
        const lowest = marks & -marks;
        const pivot = (word << 5) | (31 - Math.clz32(lowest));
        const solved = dense[pivot] * inverse[pivot];
        marks ^= lowest;
        if (Math.abs(solved) <= TINY) {
          dense[pivot] = 0;
          bits[word] ^= lowest;
          continue;
        }
        dense[pivot] = packed[count] = solved;
        found[count++] = pivot;
        const length = size[pivot];
        if (length === 0) continue;
        work += length;
        if (!isFull && work > 2 * (end - pivot) + 64) {
          isFull = true;
          bits[word] |= -lowest;
          bits.fill(-1, word + 1, words);
        }
        let entry = start[pivot];
        const stop = entry + length;
        if (isFull) for (; entry < stop; entry++) dense[index[entry]] -= solved * value[entry];
        for (; entry < stop; entry++) {
          const target = index[entry];
          dense[target] -= solved * value[entry];
          bits[target >> 5] |= 1 << target;
        }
        marks = bits[word] & (-lowest << 1);
      }
    }
    copy.count = count;
    return words + 6 * count + 3 * work;
  }

  /** The second half, in falling order. An index goes into the result under its name, unless that is NONE. */
  backward(lists: Lists, inverse: Float64Array, end: number, names: Int32Array, result: Vector): number {
    const { dense, bits } = this;
    const { start, size, index, value } = lists;
    const { index: found, value: packed } = result;
    const words = (end + 31) >> 5;
    let count = 0;
    let work = 0;
    let isFull = false;
    for (let word = words - 1; word >= 0; word--) {
      let marks = bits[word];
      if (marks === 0) continue;
      do {
        const bit = 31 - Math.clz32(marks);
        const pivot = (word << 5) | bit;
        const solved = dense[pivot] * inverse[pivot];
        dense[pivot] = 0;
        marks ^= 1 << bit;
        if (Math.abs(solved) <= TINY) continue;
        if (names[pivot] !== NONE) {
          found[count] = names[pivot];
          packed[count++] = solved;
        }
        const length = size[pivot];
        if (length === 0) continue;
        work += length;
        if (!isFull && work > pivot + 64) {
          isFull = true;
          bits.fill(-1, 0, word + 1);
        }
        let entry = start[pivot];
        const stop = entry + length;
        if (isFull) for (; entry < stop; entry++) dense[index[entry]] -= solved * value[entry];
        for (; entry < stop; entry++) {
          const target = index[entry];
          dense[target] -= solved * value[entry];
          bits[target >> 5] |= 1 << target;
        }
        marks = bits[word] & ~(-1 << bit);
      } while (marks !== 0);
      bits[word] = 0;
    }
    result.count = count;
    return words + 8 * count + 3 * work;
  }
}
