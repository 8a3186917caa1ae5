// Chooses the entering variable. The dual step passes breakpoints, whose variables flip to their other bound, for as
// long as the leaving variable stays violated. Of the breakpoints within a tolerance of the last, the largest pivot
// wins; if even that is small, the step ends earlier.
// Sources: Harris, "Pivot selection methods of the Devex LP code", 1973; Koberstein, "The dual simplex method,
// techniques for a fast and stable implementation", 2005.
import type { Basis } from './basis';
import { type Meter, NONE, Vector } from './sparse';

const LEAST_PIVOT = 1e-9;
const LAST_RESORT_PIVOT = 1e-13;
/** A pivot should be at least this share of the largest one passed. */
const STABLE = 0.05;

export class RatioTest {
  /** The violation to remove. If no variable can enter, what is left of it. */
  slope = 0;
  /** How far a reduced cost may cross zero. */
  tolerance = 0;
  /** A binary heap of entries of the pivot row by ratio, followed by those that were passed, the latest first. */
  readonly breakpoints = new Vector();
  /** The entries that flip are `breakpoints.index` from here to its count. */
  firstFlip = 0;

  constructor(
    private readonly basis: Basis,
    private readonly meter: Meter,
  ) {}

  /** The entry of the pivot row that enters, or NONE. */
  choose(row: Vector, lastResort: boolean): number {
    const { lower, upper } = this.basis.program;
    const { dualSlack } = this.basis;
    const { index: variables, value: alphas } = row;
    const { index: entries, value: ratios } = this.breakpoints;
    const { tolerance } = this;
    const count = this.collect(row, lastResort);
    for (let k = (count >> 1) - 1; k >= 0; k--) this.sink(k, count);

    let { slope } = this;
    let last = count;
    let largest = 0;
    while (slope > 0 && last > 0) {
      const entry = entries[0];
      const ratio = ratios[0];
      entries[0] = entries[--last];
      ratios[0] = ratios[last];
      this.sink(0, last);
      entries[last] = entry;
      ratios[last] = ratio;
      slope -= alphas[entry] * (upper[variables[entry]] - lower[variables[entry]]);
      largest = Math.max(largest, alphas[entry]);
    }
    this.meter.work += 30 + 3 * row.count + 12 * count + 40 * (count - last);
    if (slope > 0) {
      this.slope = slope;
      return NONE;
    }

    let limit = Infinity;
    for (let k = 0; k <= last; k++) {
      if (ratios[k] < limit) limit = Math.min(limit, ratios[k] + tolerance / alphas[entries[k]]);
    }
    let chosen = last;
    for (let k = 0; k < count; k++) {
      const alpha = alphas[entries[k]];
      const near = k <= last ? ratios[k] <= limit : (ratios[last] - ratios[k]) * alpha <= tolerance;
      if (near && alpha > alphas[entries[chosen]]) chosen = k;
    }
    for (let k = last + 1; k < count && alphas[entries[chosen]] < STABLE * Math.min(1, largest); k++) {
      if (alphas[entries[k]] > alphas[entries[chosen]]) chosen = k;
    }
    const entering = entries[chosen];
    const step = ratios[chosen];
    this.firstFlip = count;
    for (let k = count - 1; k > last; k--) {
      const entry = entries[k];
      if (step * alphas[entry] - dualSlack[variables[entry]] > tolerance) entries[--this.firstFlip] = entry;
    }
    return entering;
  }

  /** Lists the breakpoints, but for those beyond one that ends the step by itself. */
  private collect({ index: variables, value: alphas, count: length }: Vector, lastResort: boolean): number {
    const { lower, upper } = this.basis.program;
    const { dualSlack } = this.basis;
    const { index: entries, value: ratios } = this.breakpoints;
    const { slope, tolerance } = this;
    const least = lastResort ? LAST_RESORT_PIVOT : LEAST_PIVOT;
    let limit = 1e280;
    let count = 0;
    for (let entry = 0; entry < length; entry++) {
      const alpha = alphas[entry];
      const variable = variables[entry];
      const slack = dualSlack[variable];
      // The test that mostly fails comes first: the sign of alpha is a coin toss.
      if (slack > limit * alpha || alpha <= least) continue;
      entries[count] = entry;
      ratios[count++] = slack / alpha;
      if (alpha * (upper[variable] - lower[variable]) >= slope) limit = Math.min(limit, (slack + tolerance) / alpha);
    }
    let kept = 0;
    for (let k = 0; k < count; k++) {
      entries[kept] = entries[k];
      ratios[kept] = ratios[k];
      kept += +(ratios[k] <= limit);
    }
    this.breakpoints.count = kept;
    return kept;
  }

  private sink(from: number, count: number): void {
    const { index: entries, value: ratios } = this.breakpoints;
    const entry = entries[from];
    const ratio = ratios[from];
    let at = from;
    for (let child = 2 * at + 1; child < count; child = 2 * at + 1) {
      if (child + 1 < count && ratios[child + 1] < ratios[child]) child++;
      if (ratios[child] >= ratio) break;
      entries[at] = entries[child];
      ratios[at] = ratios[child];
      at = child;
    }
    entries[at] = entry;
    ratios[at] = ratio;
  }
}
