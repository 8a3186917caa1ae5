// What is booked on each resource while tasks are placed one by one. Bookings are taken back last first.
import { type Booking, type Resource, Sharing } from '../project';
import { firstAbove, later, type Shifts } from './shifts';

/** From this many items on, a block is moved by one call rather than by a loop. */
const LONG_BLOCK = 24;
/** A pool looks for room no more than this many steps before its latest booking. */
const MOST_STEPS_BACK = 1024;

/** A count of the steps that timelines have looked at or moved. */
export interface Meter {
  steps: number;
}

function shift(values: Float64Array | Int32Array, from: number, to: number, by: number): void {
  if (to - from >= LONG_BLOCK) values.copyWithin(from + by, from, to);
  else if (by > 0) for (let k = to - 1; k >= from; k--) values[k + by] = values[k];
  else for (let k = from; k < to; k++) values[k + by] = values[k];
}

/** A sequence of tasks, with set-ups between them. */
export class MachineTimeline {
  /** How many of its latest bookings a task may be put before. */
  reach = 0;
  /** How much the room that was last found adds to its set-ups. */
  addedSetup = 0;
  private readonly starts: Float64Array;
  private readonly ends: Float64Array;
  private readonly families: Int32Array;
  private readonly setups: readonly (readonly number[])[] | null;
  /** How far apart two tasks that are not neighbours must be for their set-up not to matter. */
  private readonly longestSetup: number;
  private readonly setupShifts: Shifts | null;
  /** For each booking: its place, and `top` before it. */
  private readonly log: Int32Array;
  private logged = 0;
  private size = 0;
  /** The place after the latest booking that is not fixed. */
  private top = 0;
  private finger = 0;

  constructor(
    { bookings, setups, sharing }: Resource,
    uses: number,
    private readonly meter: Meter,
  ) {
    const room = bookings.length + (sharing === Sharing.Breaks ? 0 : uses);
    this.starts = new Float64Array(room);
    this.ends = new Float64Array(room);
    this.families = new Int32Array(room);
    this.log = new Int32Array(2 * (room - bookings.length));
    this.setups = setups?.times ?? null;
    this.setupShifts = setups?.shifts ?? null;
    this.longestSetup = setups?.reach ?? 0;
    for (const { from, to, amount } of [...bookings].sort((a, b) => a.from - b.from || a.to - b.to)) {
      this.starts[this.size] = from;
      this.ends[this.size] = to;
      this.families[this.size++] = amount;
    }
  }

  /** The end of the task before the room that was last found. */
  get freeSince(): number {
    return this.finger === 0 ? -Infinity : this.ends[this.finger - 1];
  }

  /** Whether its fixed bookings leave each other no room. */
  get isOverbooked(): boolean {
    const { starts, ends } = this;
    // A task may yet come between two and shorten their set-up, so that is left to the check.
    return starts.subarray(1, this.size).some((start, k) => start < ends[k]);
  }

  /** The first time from `from` on with room for `length`, and up to `to` at least. */
  firstRoom(from: number, to: number, length: number, family: number): number {
    const { starts, ends, families, setups, size, setupShifts } = this;
    const floor = this.top > this.reach ? this.top - this.reach : 0;
    const first = floor === size || ends[size - 1] <= from ? size : firstAbove(ends, from, floor, size, this.finger);
    let k = first;
    let start = from;
    for (; ; k++) {
      const before = k === 0 || setups === null ? 0 : setups[families[k - 1]][family];
      if (k > 0)
        start = later(from, setupShifts === null ? ends[k - 1] + before : setupShifts.after(ends[k - 1], before));
      if (this.longestSetup > 0) start = this.afterAll(k, start, family);
      this.addedSetup = before;
      if (k === size) break;
      const end = later(start + length, to);
      if (end > starts[k]) continue;
      if (setups === null) break;
      const after = setups[family][families[k]];
      if (
        (setupShifts === null ? end + after : setupShifts.after(end, after)) > starts[k] ||
        (this.longestSetup > 0 && !this.isBeforeAll(k, end, family))
      )
        continue;
      this.addedSetup += after - (k === 0 ? 0 : setups[families[k - 1]][families[k]]);
      break;
    }
    this.finger = k;
    this.meter.steps += 3 + k - first;
    return start;
  }

  /** Takes a span in which there is room. */
  book(from: number, to: number, family: number): void {
    this.firstRoom(from, to, 0, family);
    this.take(from, to, family);
  }

  /** Takes the room that was last found. */
  take(from: number, to: number, family: number): void {
    const { starts, ends, families, size } = this;
    const place = this.finger;
    if (place < size) this.move(place, 1);
    starts[place] = from;
    ends[place] = to;
    families[place] = family;
    this.size = size + 1;
    this.log[this.logged++] = place;
    this.log[this.logged++] = this.top;
    this.top = Math.max(this.top, place) + 1;
  }

  clear(): void {
    while (this.logged > 0) this.unbook();
  }

  unbook(): void {
    this.top = this.log[--this.logged];
    const place = this.log[--this.logged];
    if (place + 1 < this.size) this.move(place + 1, -1);
    this.size--;
  }

  private move(from: number, by: number): void {
    const { starts, ends, families, size } = this;
    this.meter.steps += 2 + ((size - from) >> 3);
    shift(starts, from, size, by);
    shift(ends, from, size, by);
    if (this.setups !== null) shift(families, from, size, by);
  }

  private afterAll(place: number, from: number, family: number): number {
    const { ends, families } = this;
    const setups = this.setups as number[][];
    let start = from;
    for (let k = place - 2; k >= 0 && ends[k] + this.longestSetup > start; k--, this.meter.steps++)
      start = later(start, ends[k] + setups[families[k]][family]);
    return start;
  }

  private isBeforeAll(place: number, end: number, family: number): boolean {
    const { starts, families } = this;
    const row = (this.setups as number[][])[family];
    for (let k = place + 1; k < this.size && starts[k] < end + this.longestSetup; k++, this.meter.steps++)
      if (end + row[families[k]] > starts[k]) return false;
    return true;
  }
}

/** How much of a capacity is free over time, as steps. */
export class PoolTimeline {
  private readonly times: Float64Array;
  private readonly free: Float64Array;
  /** The same with the fixed bookings alone. */
  private readonly fixed: readonly [times: Float64Array, free: Float64Array];
  /** For each booking: its first step, the step after its last, whether either was split, and `top` before it. */
  private readonly log: Int32Array;
  private logged = 0;
  private size = 1;
  private top = 0;
  private finger = 0;

  constructor(
    { bookings, capacity }: Resource,
    uses: number,
    private readonly meter: Meter,
  ) {
    const times = new Float64Array(2 * (bookings.length + uses) + 2);
    const free = new Float64Array(times.length);
    this.times = times;
    this.free = free;
    this.log = new Int32Array(4 * uses);
    times[0] = -Infinity;
    free[0] = capacity;
    for (const [time, change] of changesOf(bookings)) {
      if (time > times[this.size - 1]) {
        times[this.size] = time;
        free[this.size] = free[this.size - 1];
        this.size++;
      }
      free[this.size - 1] += change;
    }
    times[this.size] = Infinity;
    this.fixed = [times.slice(0, this.size + 1), free.slice(0, this.size)];
  }

  get isOverbooked(): boolean {
    return this.free.some((amount) => amount < 0);
  }

  /** The first time from `from` on with room for `length`, and up to `to` at least; or else when all is free. */
  firstRoom(from: number, to: number, length: number, amount: number): number {
    if (to <= from) return from;
    const { times, free } = this;
    const last = this.size - 1;
    const first =
      firstAbove(times, from, this.top > MOST_STEPS_BACK ? this.top - MOST_STEPS_BACK : 1, last + 1, this.finger) - 1;
    let start = later(from, times[first]);
    let end = later(start + length, to);
    let found = first;
    let k = first;
    for (; k < last && times[k] < end; k++) {
      if (free[k] >= amount) continue;
      found = k + 1;
      start = times[found];
      end = later(start + length, to);
    }
    this.finger = found + 1;
    this.meter.steps += 6 + k - first;
    return start;
  }

  book(from: number, to: number, amount: number): void {
    const { times, free, log, size } = this;
    const first = firstAbove(times, from, 1, size, this.finger) - 1;
    let after = first;
    if (from < to) while (times[after] < to) after++;
    const head = Number(from < to && times[first] < from);
    const tail = Number(from < to && times[after] > to);
    this.move(after, head + tail);
    if (tail === 1) {
      times[after + head] = to;
      free[after + head] = free[after - 1];
    }
    for (let k = after - 1; k >= first; k--) {
      times[k + head] = times[k];
      free[k + head] = free[k] - amount;
    }
    if (head === 1) times[first + 1] = from;
    log[this.logged++] = first;
    log[this.logged++] = after;
    log[this.logged++] = head + 2 * tail;
    log[this.logged++] = this.top;
    this.top = Math.max(this.top, first) + head + tail;
    this.meter.steps += 8 + 2 * (after - first);
  }

  /** Takes back all bookings at once. */
  clear(): void {
    this.times.set(this.fixed[0]);
    this.free.set(this.fixed[1]);
    this.size = this.fixed[1].length;
    this.logged = this.top = this.finger = 0;
    this.meter.steps += 10 + (this.size >> 3);
  }

  unbook(amount: number): void {
    const { times, free, log } = this;
    this.top = log[--this.logged];
    const splits = log[--this.logged];
    const after = log[--this.logged];
    const first = log[--this.logged];
    const head = splits & 1;
    const added = head + (splits >> 1);
    for (let k = first + head; k < after; k++) {
      times[k] = times[k + head];
      free[k] = free[k + head] + amount;
    }
    this.move(after + added, -added);
    this.meter.steps += 4 + after - first;
  }

  private move(from: number, by: number): void {
    if (by === 0) return;
    const { size } = this;
    shift(this.times, from, size + 1, by);
    shift(this.free, from, size, by);
    this.size = size + by;
    this.meter.steps += (Math.min(size - from, LONG_BLOCK) >> 1) + ((size - from) >> 4);
  }
}

function changesOf(bookings: readonly Booking[]): (readonly [time: number, change: number])[] {
  return bookings
    .flatMap(({ from, to, amount }) => [[from, 0 - amount] as const, [to, amount] as const])
    .sort((a, b) => a[0] - b[0]);
}
