// The volume algorithm (Barahona and Anbil, 2000), for prices by resource and period. It steps from the best point so
// far along an average of the overloads that were seen.
import type { Tariff } from './tariff';

const FIRST_STEP = 0.1;
/** It has stalled if so many rounds close less than this part of what is left to the target. */
const LAP = 60;
const LEAST_GAIN = 0.005;
/** So many rounds in a row without a gain shorten the step. */
const PATIENCE = 15;
const LEAST_MIX = 0.1;

export class Ascent {
  /** The prices to try next. */
  readonly prices: Float64Array[];
  private readonly centre: Float64Array[];
  private readonly trial: Float64Array[];
  private readonly directions: Float64Array[];
  private best = -Infinity;
  private bestBeforeLap = 0;
  private step = FIRST_STEP;
  private rounds = 0;
  private failures = 0;

  /**
   * With no `former` search to go on from, it keeps to prices that fall with time, and moves by how much each does.
   * That finds their level, which steps in single periods do not: the tasks would just move to the next.
   */
  constructor(
    private readonly tariffs: readonly Tariff[],
    private readonly former?: Ascent,
  ) {
    const zeros = (): Float64Array[] => tariffs.map(({ supplies }) => new Float64Array(supplies.length));
    [this.prices, this.centre, this.trial, this.directions] = [zeros(), zeros(), zeros(), zeros()];
    for (const [r, centre] of former?.centre.entries() ?? []) {
      former?.pricesAt(centre, this.prices[r]);
      this.trial[r].set(this.prices[r]);
    }
  }

  /** Takes the value of the prices, with the tariffs' loads, and moves them. False once it has stalled. */
  advance(value: number, target: number): boolean {
    const { tariffs, centre, trial, directions } = this;
    const mix = Math.max(LEAST_MIX, 1 / ++this.rounds);
    let [norm, agreement] = [0, 0];
    for (const [r, { loads, supplies, resource }] of tariffs.entries()) {
      if (value > this.best) centre[r].set(trial[r]);
      const direction = directions[r];
      for (let p = 0, overload = 0; p < direction.length; p++) {
        overload = loads[p] - supplies[p] + (this.former === undefined ? overload : 0);
        direction[p] += mix * (overload - direction[p]);
        if (direction[p] <= 0 && centre[r][p] === 0) continue;
        norm += direction[p] ** 2 / resource.list.capacity;
        agreement += (direction[p] * overload) / resource.list.capacity;
      }
    }
    this.failures = value > this.best ? 0 : this.failures + 1;
    if (this.failures === 0 && agreement > 0) this.step = Math.min(2, 1.1 * this.step);
    else if (this.failures % PATIENCE === PATIENCE - 1) this.step *= 0.66;
    this.best = Math.max(this.best, value);
    for (const [r, { resource }] of tariffs.entries()) {
      const length = (this.step * Math.max(1, target - this.best)) / (norm * resource.list.capacity);
      for (let p = 0; p < trial[r].length; p++) trial[r][p] = Math.max(0, centre[r][p] + length * directions[r][p]);
      this.pricesAt(trial[r], this.prices[r]);
    }
    if (this.rounds % LAP !== 1) return norm > 0;
    const gain = this.best - this.bestBeforeLap;
    this.bestBeforeLap = this.best;
    return norm > 0 && (this.rounds === 1 || gain > LEAST_GAIN * Math.max(1, target - this.best));
  }

  private pricesAt(point: Float64Array, prices: Float64Array): void {
    prices.set(point);
    for (let p = point.length - 2; p >= 0 && this.former === undefined; p--) prices[p] += prices[p + 1];
  }
}
