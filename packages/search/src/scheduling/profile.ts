/** How much of a resource is free over time, as steps. */
export class Profile {
  /** Steps looked at or moved, for the caller to count as work and reset. */
  steps = 0;
  private readonly times: Float64Array;
  private readonly free: Float64Array;
  private size = 0;

  constructor(
    claims: number,
    private readonly capacity: number,
  ) {
    this.times = new Float64Array(2 * claims + 2);
    this.free = new Float64Array(2 * claims + 2);
  }

  clear(): void {
    this.times[0] = -Infinity;
    this.times[1] = Infinity;
    this.free[0] = this.capacity;
    this.size = 1;
  }

  /** The first time from `from` on at which `demand` is free for `length`, or else the time when all is free. */
  firstRoom(from: number, length: number, demand: number): number {
    const { times, free } = this;
    const last = this.size - 1;
    const first = this.stepAt(from);
    let start = from;
    let k = first;
    for (; k < last && times[k] < start + length; k++) if (free[k] < demand) start = times[k + 1];
    this.steps += 4 + k - first;
    return start;
  }

  take(from: number, length: number, demand: number): void {
    const { times, free } = this;
    const to = from + length;
    let k = this.stepAt(from);
    if (times[k] < from) this.split(k++, from);
    for (; times[k] < to; k++) {
      if (times[k + 1] > to) this.split(k, to);
      free[k] -= demand;
    }
  }

  private split(step: number, time: number): void {
    const { times, free } = this;
    const size = this.size++;
    times[size + 1] = Infinity;
    for (let k = size; k > step; k--) {
      times[k] = times[k - 1];
      free[k] = free[k - 1];
    }
    times[step + 1] = time;
    this.steps += 4 + size - step;
  }

  /** Most questions are about recent times, so this gallops back from the end. */
  private stepAt(time: number): number {
    const { times } = this;
    let high = this.size;
    let low = high - 1;
    for (let stride = 2; times[low] > time; stride *= 2) {
      high = low;
      low = Math.max(0, low - stride);
    }
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (times[middle] <= time) low = middle;
      else high = middle;
    }
    return low;
  }
}
