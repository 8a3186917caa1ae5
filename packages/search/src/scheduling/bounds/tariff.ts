import { countUpTo } from './ramp';
import type { Resource } from './resource';

/** The price of a unit of a resource in each of some periods, and 0 after them. Its times are the resource's uptime. */
export class Tariff {
  /** Where each period begins. */
  readonly edges: Float64Array;
  /** By period: integers, the capacity that there is, and what the tasks have taken. */
  readonly prices: Float64Array;
  readonly supplies: Float64Array;
  readonly loads: Float64Array;
  /** What a unit costs up to each edge. */
  private readonly totals: Float64Array;
  /** Where the work that `addCheapest` priced last ends. */
  cheapestEnd = 0;

  /** The first period reaches back to the beginning of time. */
  constructor(
    readonly resource: Resource,
    ends: readonly number[],
  ) {
    this.edges = Float64Array.from([0, ...ends.map((end) => resource.uptime.at(end)), Infinity]);
    this.prices = new Float64Array(ends.length + 1);
    this.loads = new Float64Array(ends.length + 1);
    this.totals = new Float64Array(ends.length + 1);
    const supplied = [0, ...ends.map((end) => resource.supply.at(end))];
    this.supplies = Float64Array.from(ends, (_, period) => supplied[period + 1] - supplied[period]);
  }

  /** Takes up new prices, and returns what all the capacity is worth. */
  restart(): number {
    const { edges, prices, totals, supplies } = this;
    let worth = 0;
    for (let period = 0; period < supplies.length; period++) {
      totals[period + 1] = totals[period] + prices[period] * (edges[period + 1] - edges[period]);
      worth += prices[period] * supplies[period];
    }
    this.loads.fill(0);
    return worth;
  }

  /**
   * Adds to `costs[k]`, for k from `first` up to `last`, the least that some work costs between `head` and `limits[k]`.
   * Returns the ticks.
   */
  addCheapest({ head, work, demand, limits }: Demand, costs: Float64Array, first: number, last: number): number {
    const { edges, prices, totals } = this;
    let end = head + work;
    let front = countUpTo(edges, end) - 1;
    let back = countUpTo(edges, head) - 1;
    let cost =
      totals[front] + prices[front] * (end - edges[front]) - totals[back] - prices[back] * (head - edges[back]);
    let least = cost;
    let moves = 0;
    this.cheapestEnd = end;
    for (let k = first; k < last; k++) {
      const limit = limits[k];
      // The cost is linear until either end of the work meets an edge.
      for (; end < limit && least > 0; moves++) {
        const next = Math.min(limit, edges[front + 1], edges[back + 1] + work);
        cost += (prices[front] - prices[back]) * (next - end);
        end = next;
        if (end >= edges[front + 1]) front++;
        if (end - work >= edges[back + 1]) back++;
        if (cost > least) continue;
        least = cost;
        this.cheapestEnd = end;
      }
      costs[k] += limit < head + work ? Infinity : demand * least;
    }
    return 8 + ((2 * moves + last - first) >> 1);
  }

  /** Counts work that ends at a time into the loads. */
  take({ work, demand }: Demand, end: number): void {
    const { edges, loads } = this;
    for (let period = countUpTo(edges, end - work) - 1; edges[period] < end; period++)
      loads[period] += demand * (Math.min(end, edges[period + 1]) - Math.max(end - work, edges[period]));
  }
}

/** Work on a resource that begins at `head` or later, and ends by one of some limits. */
export interface Demand {
  readonly tariff: Tariff;
  readonly head: number;
  readonly work: number;
  readonly demand: number;
  readonly limits: number[];
}
