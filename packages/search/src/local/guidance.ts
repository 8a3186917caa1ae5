// A maximum falls only once its last operand does, and a fixed charge only once nothing uses the thing. Guidance slopes
// these plateaus of the cost: it is added to the cost while searching, and falls as such a step comes nearer.
import type { Network } from './network';

/** How many times its price a fixed charge may count for, if the cost has nothing else. */
const STEEPEST = 3;

export class Guidance {
  /** From 0 to 1: how much of the cost lies in fixed charges. Other terms would be drowned by a steep slope. */
  readonly steepness: number;
  /** By rule that computes a fixed charge: half the range of its terms. For the others it is 0. */
  readonly spans: Float64Array;

  constructor(private readonly network: Network) {
    const { rules, min, max, objective } = network;
    this.spans = Float64Array.from(rules, ({ vars, weights, high, output, price }) => {
      if (price === 0 || high < Infinity || min[output] !== 0 || max[output] !== 1) return 0;
      return vars.reduce((sum, v, i) => sum + Math.abs(weights[i]) * (max[v] - min[v]), 0) / 2;
    });
    const terms = Math.max(1, objective.vars.length, rules.filter(({ price }) => price !== 0).length);
    this.steepness = (this.spans.filter((span) => span > 0).length / terms) ** 2;
  }

  /** For a rule with a price that has just been judged. `activity` is its total without the output's term. */
  of(r: number, activity: number, outputWeight: number, outputValue: number): number {
    const { measure, price, low } = this.network.rules[r];
    if (measure !== undefined) return Math.abs(price) * measure.crowding;
    if (this.spans[r] === 0 || price > 0 !== (outputValue === 1)) return 0;
    const total = activity + (price > 0 ? 0 : outputWeight);
    const steps = Math.max(low - total - 1, total - low);
    // Concave, so that it pays to take from what is little used and add to what is much used.
    return (STEEPEST * this.steepness * Math.abs(price) * steps) / (steps + this.spans[r]);
  }
}
