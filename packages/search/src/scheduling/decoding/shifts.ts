export type Spans = readonly (readonly [from: number, to: number])[];

/** Faster on doubles than `Math.max`, which has to care for NaN and -0. */
export function later(a: number, b: number): number {
  if (a > b) return a;
  return b;
}

/** The first place from `low` up to `high` whose value is above `time`, or `high`. It is quick near `hint`. */
export function firstAbove(values: Float64Array, time: number, low: number, high: number, hint: number): number {
  let from = Math.max(low, Math.min(hint, high));
  let to = from;
  for (let stride = 1; from > low && values[from - 1] > time; stride *= 2) {
    to = from - 1;
    from = Math.max(low, from - stride);
  }
  for (let stride = 1; to < high && values[to] <= time; stride *= 2) {
    from = to + 1;
    to = Math.min(high, to + stride);
  }
  while (from < to) {
    const middle = (from + to) >> 1;
    if (values[middle] > time) to = middle;
    else from = middle + 1;
  }
  return from;
}

/** The spans of time in which work goes on. Past the last it never pauses, so that a plan that overruns has an end. */
export class Shifts {
  private readonly starts: Float64Array;
  private readonly ends: Float64Array;
  /** The working time up to each end. */
  private readonly worked: Float64Array;
  private readonly last: number;
  private finger = 0;

  constructor(readonly spans: Spans) {
    const last = spans.length;
    this.last = last;
    this.starts = new Float64Array(last + 1);
    this.ends = new Float64Array(last + 1).fill(Infinity);
    this.worked = new Float64Array(last + 1).fill(Infinity);
    for (let k = 0, total = 0; k < last; k++) {
      [this.starts[k], this.ends[k]] = spans[k];
      total += this.ends[k] - this.starts[k];
      this.worked[k] = total;
    }
    this.starts[last] = last === 0 ? 0 : this.ends[last - 1];
  }

  /** Where the last span ends. */
  get end(): number {
    return this.starts[this.last];
  }

  /** The first working time from `time` on. */
  resume(time: number): number {
    if (time >= this.starts[this.finger] && time < this.ends[this.finger]) return time;
    this.finger = firstAbove(this.ends, time, 0, this.last, this.finger);
    return later(time, this.starts[this.finger]);
  }

  /** When work that starts at a time that `resume` has just given is done. */
  endOf(start: number, work: number): number {
    if (start + work <= this.ends[this.finger]) return start + work;
    return this.timeOf(this.workedAt(start, this.finger) + work);
  }

  /** When some work is done that may begin at a time. */
  after(time: number, work: number): number {
    return work === 0 ? time : this.endOf(this.resume(time), work);
  }

  /** The first start from which some work lasts at least until `end`. */
  startFor(end: number, work: number): number {
    const last = this.resume(end - 1);
    return this.timeOf(Math.max(0, this.workedAt(last, this.finger) + 1 - work) + 1) - 1;
  }

  /** The first time by which the spans hold so much work: -Infinity if they always have, Infinity if they never do. */
  firstTimeWith(amount: number): number {
    if (amount <= 0) return -Infinity;
    return this.last > 0 && amount <= this.worked[this.last - 1] ? this.timeOf(amount) : Infinity;
  }

  private workedAt(time: number, span: number): number {
    return (span === 0 ? 0 : this.worked[span - 1]) + time - this.starts[span];
  }

  private timeOf(amount: number): number {
    const span = firstAbove(this.worked, amount - 1, 0, this.last, this.finger);
    return this.starts[span] + amount - (span === 0 ? 0 : this.worked[span - 1]);
  }
}
