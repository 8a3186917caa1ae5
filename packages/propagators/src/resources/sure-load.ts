import { Order, type Store } from '@tautline/core';
import type { Tasks } from './tasks';

/** The load that is certain on a resource: each present task's least demand, from its latest start to its earliest end. */
export class SureLoad {
  /** Stretch k lasts from `times[k]` to `times[k + 1]`. The first and the last are empty and endless. */
  readonly times: Float64Array;
  readonly heights: Float64Array;
  stretches = 0;
  peak = 0;
  peakTime = 0;
  /** By task, at the last `build`: its latest start, its earliest end, and the demand counted between them. */
  readonly sureFrom: Float64Array;
  readonly sureTo: Float64Array;
  readonly counted: Float64Array;
  /** The tasks, greatest demand first, so that a reason names few of them. */
  readonly byDemand: Int32Array;

  private readonly rises: Order;
  private readonly falls: Order;

  constructor(
    private readonly tasks: Tasks,
    private readonly demands: Int32Array,
  ) {
    const { count } = tasks;
    this.times = new Float64Array(2 * count + 2);
    this.heights = new Float64Array(2 * count + 2);
    this.counted = new Float64Array(count);
    this.rises = new Order(count);
    this.falls = new Order(count);
    this.sureFrom = this.rises.keys;
    this.sureTo = this.falls.keys;
    this.byDemand = this.rises.items.slice();
  }

  rankDemands(store: Store): void {
    this.byDemand.sort((a, b) => store.max(this.demands[b]) - store.max(this.demands[a]));
  }

  /** Reads the domains. It stops at the first load above `limit`, so sums stay exact. */
  build(store: Store, limit: number): void {
    const { tasks, demands, sureFrom, sureTo, counted, times, heights } = this;
    const { count } = tasks;
    for (let i = 0; i < count; i++) {
      const from = tasks.latestStart(store, i);
      const to = tasks.earliestEnd(store, i);
      sureFrom[i] = from;
      sureTo[i] = to;
      counted[i] = from < to && store.isTrue(tasks.presences[i]) ? Math.max(0, store.lb[demands[i]]) : 0;
    }
    store.ticks += this.rises.sort() + this.falls.sort();
    const rises = this.rises.items;
    const falls = this.falls.items;
    let last = 0;
    let height = 0;
    let peak = 0;
    times[0] = -Infinity;
    for (let up = 0, down = 0; down < count && peak <= limit; ) {
      const rising = up < count && sureFrom[rises[up]] < sureTo[falls[down]];
      const i = rising ? rises[up++] : falls[down++];
      if (counted[i] === 0) continue;
      const time = rising ? sureFrom[i] : sureTo[i];
      height += rising ? counted[i] : -counted[i];
      if (time > times[last]) times[++last] = time;
      heights[last] = height;
      if (height > peak) {
        peak = height;
        this.peakTime = time;
      }
    }
    times[last + 1] = Infinity;
    this.stretches = last + 1;
    this.peak = peak;
  }

  stretchAt(time: number): number {
    const { times } = this;
    let low = 0;
    for (let high = this.stretches; high - low > 1; ) {
      const middle = (low + high) >> 1;
      if (times[middle] <= time) low = middle;
      else high = middle;
    }
    return low;
  }

  /** The highest of the stretches that meet the time from `from` to `to`. */
  highestBetween(store: Store, from: number, to: number): number {
    const { times, heights } = this;
    let highest = this.stretchAt(from);
    const first = highest + 1;
    let k = first;
    for (; times[k] < to; k++) if (heights[k] > heights[highest]) highest = k;
    store.ticks += (k - first) >> 2;
    return highest;
  }
}
