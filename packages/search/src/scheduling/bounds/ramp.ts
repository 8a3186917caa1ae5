/** How many of some rising values are at most `limit`. */
export function countUpTo(values: ArrayLike<number>, limit: number): number {
  let low = 0;
  for (let high = values.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (values[middle] > limit) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** What has flowed by each time, at a rate that changes in steps and is 0 at first and in the end. */
export class Ramp {
  private readonly times: number[] = [];
  private readonly rates: number[] = [];
  private readonly totals: number[] = [];

  /** Sets the rate from a time on, which is no earlier than the last. */
  push(time: number, rate: number): void {
    if (rate === (this.rates.at(-1) ?? 0)) return;
    this.totals.push(this.at(time));
    this.times.push(time);
    this.rates.push(rate);
  }

  at(time: number): number {
    const i = countUpTo(this.times, time) - 1;
    return i < 0 ? 0 : this.totals[i] + this.rates[i] * (time - this.times[i]);
  }
}
