/** The time from the first number up to the second. */
export type TimeSpan = readonly [from: number, to: number];

/** A clock that runs only during some spans of time. Each reading costs O(log spans). */
export class Calendar {
  /** `before[i]` is the length of the spans before span i. */
  private readonly before: Float64Array;

  /** The spans are ascending, not empty, and do not overlap. */
  constructor(private readonly spans: readonly TimeSpan[]) {
    this.before = new Float64Array(spans.length + 1);
    spans.forEach(([from, to], i) => {
      this.before[i + 1] = this.before[i] + (to - from);
    });
  }

  /** How much of the spans lies before `time`. */
  elapsedAt(time: number): number {
    const begun = this.begunBefore(time);
    return begun === 0 ? 0 : this.before[begun] - Math.max(0, this.spans[begun - 1][1] - time);
  }

  /** The span that `time` lies in, if any. */
  spanAt(time: number): TimeSpan | undefined {
    const begun = this.begunBefore(time + 1);
    return begun > 0 && time < this.spans[begun - 1][1] ? this.spans[begun - 1] : undefined;
  }

  /** The first time by which `amount` has elapsed: -Infinity if it always has, and Infinity if it never does. */
  timeOf(amount: number): number {
    if (amount <= 0) return Number.NEGATIVE_INFINITY;
    let low = 0;
    for (let high = this.spans.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.before[middle + 1] < amount) low = middle + 1;
      else high = middle;
    }
    return low === this.spans.length ? Number.POSITIVE_INFINITY : this.spans[low][0] + (amount - this.before[low]);
  }

  private begunBefore(time: number): number {
    let low = 0;
    for (let high = this.spans.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.spans[middle][0] < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
