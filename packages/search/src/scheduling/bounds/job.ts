// One term of the objective with the tasks that it presses hardest. The more the term may cost, the later they may end
// and the cheaper the capacity that they find. Its values are cut into ranges, each priced by its least value and its
// latest deadlines, and the range that wins is cut again.
import { type Clock, NONE, type Steps, type Var } from '@tautline/core';
import type { View } from '@tautline/flat';
import type { Demand, Tariff } from './tariff';
import type { Windows } from './windows';
import type { Mode } from './workload';

const MOST_RANGES = 48;

interface PricedMode {
  readonly cost: number;
  readonly demands: readonly (Demand & { readonly ends: readonly View[] })[];
}

/** What all jobs work with. */
export interface Market {
  readonly windows: Windows;
  readonly clock: Clock;
  /** By the index of a resource. */
  readonly tariffs: readonly Tariff[];
  /** Room for the costs, by range, of a job, a task and a mode. */
  readonly rows: readonly [Float64Array, Float64Array, Float64Array];
}

export function newRows(): Market['rows'] {
  return [new Float64Array(MOST_RANGES), new Float64Array(MOST_RANGES), new Float64Array(MOST_RANGES)];
}

export class Job {
  private readonly tasks: PricedMode[][] = [];
  /** The greatest value of each range. The first has the term's least value alone. */
  private readonly values: number[];
  private chosen = 0;
  private uses = 0;

  /** With NONE for x, its tasks belong to no term. The windows must not be in a trial. */
  constructor(
    private readonly market: Market,
    private readonly x: Var,
    private readonly weight: number,
  ) {
    this.values = [x === NONE ? 0 : market.windows.max(x)];
  }

  add(task: readonly Mode[], costOf: (mode: Mode) => number): void {
    const { windows, tariffs } = this.market;
    const modes = task.map((mode) => ({
      cost: costOf(mode),
      demands: mode.uses.map(({ resource: { index, uptime }, work, demand, starts, ends }) => {
        this.uses++;
        const head = uptime.at(windows.earliest(starts));
        return { tariff: tariffs[index], head, work, demand, limits: [uptime.at(windows.latest(ends))], ends };
      }),
    }));
    this.tasks.push(modes);
  }

  /** Makes the first range, once it has all its tasks. */
  *open(): Steps {
    const { x, market, values } = this;
    market.windows.undo();
    if (x !== NONE && market.windows.min(x) < values[0]) yield* this.cut(0, market.windows.min(x));
  }

  /** The least that it costs above the term's least value, times `scale`. Its work is added to the tariffs' loads. */
  *price(scale: number): Steps<number> {
    const { values, weight, market } = this;
    const [totals, least, costs] = market.rows;
    const count = values.length;
    totals[0] = 0;
    for (let k = 1; k < count; k++) totals[k] = scale * weight * (values[k - 1] + 1 - values[0]);
    for (const modes of this.tasks) {
      least.fill(Infinity, 0, count);
      let ticks = 5;
      for (const mode of modes) {
        ticks += this.priceMode(mode, scale, 0, count);
        for (let k = 0; k < count; k++) least[k] = Math.min(least[k], costs[k]);
      }
      for (let k = 0; k < count; k++) totals[k] += least[k];
      if (market.clock.spend(ticks)) yield;
    }
    let chosen = 0;
    for (let k = 1; k < count; k++) if (totals[k] < totals[chosen]) chosen = k;
    this.chosen = chosen;
    for (const modes of this.tasks) if (market.clock.spend(this.take(modes, scale))) yield;
    return totals[chosen];
  }

  /** Whether the range that won last is priced too low by over `tolerance`, and can be cut. */
  isRough(tolerance: number): boolean {
    const { values, chosen } = this;
    const spread = chosen === 0 ? 0 : values[chosen] - values[chosen - 1] - 1;
    return spread > 0 && this.weight * spread > tolerance && values.length < MOST_RANGES;
  }

  /** Cuts that range. A wide one loses no more than `step`, or than lies before it. */
  *refine(step: number): Steps {
    const { values, chosen } = this;
    const low = values[chosen - 1];
    const length = Math.min(Math.floor((values[chosen] - low) / 2), Math.max(step, low - values[0]));
    yield* this.cut(chosen, low + length);
  }

  private *cut(place: number, value: number): Steps {
    const { windows, clock } = this.market;
    yield* windows.assume(this.x, value, 200 + 50 * this.uses);
    this.values.splice(place, 0, value);
    for (const modes of this.tasks) {
      for (const { demands } of modes)
        for (const { tariff, limits, ends } of demands)
          limits.splice(place, 0, tariff.resource.uptime.at(windows.latest(ends)));
      if (clock.spend(30 * modes.length)) yield;
    }
  }

  /** Returns the ticks. */
  private priceMode({ cost, demands }: PricedMode, scale: number, first: number, last: number): number {
    const costs = this.market.rows[2];
    let ticks = 2 + ((last - first) >> 1);
    for (let k = first; k < last; k++) costs[k] = scale * cost;
    for (const demand of demands) ticks += demand.tariff.addCheapest(demand, costs, first, last);
    return ticks;
  }

  /** Puts a task's cheapest mode in the range that has won into the loads. Returns the ticks. */
  private take(modes: readonly PricedMode[], scale: number): number {
    const { chosen } = this;
    const costs = this.market.rows[2];
    let cheapest = modes[0];
    let least = Infinity;
    let ticks = 5;
    for (let m = 0; m < modes.length && modes.length > 1; m++) {
      ticks += this.priceMode(modes[m], scale, chosen, chosen + 1);
      if (costs[chosen] >= least) continue;
      least = costs[chosen];
      cheapest = modes[m];
    }
    for (const demand of cheapest.demands) {
      ticks += 5 + demand.tariff.addCheapest(demand, costs, chosen, chosen + 1);
      demand.tariff.take(demand, demand.tariff.cheapestEnd);
    }
    return ticks;
  }
}
