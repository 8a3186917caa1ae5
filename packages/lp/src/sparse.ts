// Storage for sparse vectors and matrices, in typed arrays that grow by doubling and are then reused.
// Source: Duff, Erisman and Reid, "Direct Methods for Sparse Matrices", chapter 2.

export const NONE = -1;

/** Counts work in units of a nanosecond or so. */
export class Meter {
  work = 0;
}

/** `array` itself if it holds `length` items, else a copy at least twice as long. */
export function withRoom<T extends Int8Array | Int32Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const copy = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  copy.set(array);
  return copy;
}

/** A packed vector: `value[k]` stands at `index[k]`, for k below `count`. */
export class Vector {
  count = 0;
  index = new Int32Array(0);
  value = new Float64Array(0);

  reserve(length: number): void {
    this.index = withRoom(this.index, length);
    this.value = withRoom(this.value, length);
  }
}

/** A set of small integers, listed in the order in which they came. */
export class IndexSet {
  count = 0;
  items = new Int32Array(0);
  private has = new Int8Array(0);

  reserve(length: number): void {
    this.items = withRoom(this.items, length);
    this.has = withRoom(this.has, length);
  }

  add(item: number): void {
    if (this.has[item] !== 0) return;
    this.has[item] = 1;
    this.items[this.count++] = item;
  }

  pop(): number {
    const item = this.items[--this.count];
    this.has[item] = 0;
    return item;
  }
}

/** The rows or the columns of a matrix, in one pool. A list that outgrows its room moves to the pool's end. */
export class Lists {
  start = new Int32Array(0);
  size = new Int32Array(0);
  room = new Int32Array(0);
  index = new Int32Array(0);
  value = new Float64Array(0);
  /** If the lists are linked to their transpose: the offset of each entry within its list there. */
  twin = new Int32Array(0);
  private used = 0;

  constructor(private readonly linked = false) {}

  reserve(lists: number): void {
    this.start = withRoom(this.start, lists);
    this.size = withRoom(this.size, lists);
    this.room = withRoom(this.room, lists);
  }

  /** Leaves `lists` empty lists with no room. */
  clear(lists: number): void {
    this.reserve(lists);
    this.size.fill(0, 0, lists);
    this.room.fill(0, 0, lists);
    this.used = 0;
  }

  /** After `clear`, gives each list the room that has been counted for it in `room`. */
  layOut(lists: number): void {
    const { start, room } = this;
    let used = 0;
    for (let list = 0; list < lists; list++) {
      start[list] = used;
      used += room[list];
    }
    this.claim(used);
  }

  push(list: number, index: number, value: number): void {
    const size = this.size[list];
    if (size === this.room[list]) this.widen(list, 2 * size + 2);
    const entry = this.start[list] + size;
    this.size[list] = size + 1;
    this.index[entry] = index;
    this.value[entry] = value;
  }

  widen(list: number, room: number): void {
    if (room <= this.room[list]) return;
    const from = this.start[list];
    const to = this.used;
    this.claim(room);
    const { index, value, twin, linked } = this;
    for (let k = this.size[list] - 1; k >= 0; k--) {
      index[to + k] = index[from + k];
      value[to + k] = value[from + k];
      if (linked) twin[to + k] = twin[from + k];
    }
    this.start[list] = to;
    this.room[list] = room;
  }

  /** The entry of `list` that has this index. There must be one. */
  find(list: number, wanted: number): number {
    const { index } = this;
    let entry = this.start[list];
    while (index[entry] !== wanted) entry++;
    return entry;
  }

  /** Removes an entry by moving the list's last into its place. */
  remove(list: number, entry: number): void {
    const last = this.start[list] + --this.size[list];
    this.index[entry] = this.index[last];
    this.value[entry] = this.value[last];
  }

  private claim(entries: number): void {
    this.used += entries;
    if (this.used <= this.index.length) return;
    this.index = withRoom(this.index, this.used);
    this.value = withRoom(this.value, this.used);
    if (this.linked) this.twin = withRoom(this.twin, this.used);
  }
}
