// A triangular factor, by rows and by columns, and substitution with it. Indices are in pivot order and a bit set
// marks the nonzeros, so a solve finds the next one with a count of leading zeros: it costs its own arithmetic plus
// one word for 32 rows, and needs no symbolic pass.
// Source: the aim is that of Gilbert and Peierls, "Sparse partial pivoting in time proportional to arithmetic
// operations", 1988.
import { TINY } from './matrix';
import { Lists, Vector, withRoom } from './sparse';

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
    this.inverse = withRoom(this.inverse, dimension);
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
    this.dense = withRoom(this.dense, dimension);
    this.bits = withRoom(this.bits, (dimension >> 5) + 1);
  }

  add(index: number, value: number): void {
    this.dense[index] += value;
    this.bits[index >> 5] |= 1 << index;
  }

  /** Solves for the indices below `end`, in rising or falling order. Returns the work done. */
  substitute(lists: Lists, inverse: Float64Array, rising: boolean, end: number, result: Vector): number {
    const { dense, bits } = this;
    const { start, size, index, value } = lists;
    const { index: found, value: packed } = result;
    const words = (end + 31) >> 5;
    const step = rising ? 1 : -1;
    let count = 0;
    let work = words;
    for (let word = rising ? 0 : words - 1, last = rising ? words : -1; word !== last; word += step) {
      for (let marks = bits[word]; marks !== 0; marks = bits[word]) {
        const bit = 31 - Math.clz32(rising ? marks & -marks : marks);
        bits[word] = marks ^ (1 << bit);
        const pivot = (word << 5) | bit;
        const solved = dense[pivot] * inverse[pivot];
        dense[pivot] = 0;
        work += 8;
        if (Math.abs(solved) <= TINY) continue;
        found[count] = pivot;
        packed[count++] = solved;
        work += 2 * size[pivot];
        for (let entry = start[pivot], stop = entry + size[pivot]; entry < stop; entry++) {
          const target = index[entry];
          dense[target] -= solved * value[entry];
          bits[target >> 5] |= 1 << target;
        }
      }
    }
    result.count = count;
    return work;
  }
}
