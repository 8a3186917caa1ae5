// Adds rows up exactly. The simplex's multipliers are scaled and rounded to integers, so the sum is a true constraint
// whatever they were: an error in them costs strength only.
// Source: Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming", 2004, for the idea.
import { bigFloorDiv, ceilDiv } from '@tautline/core';
import type { Multipliers } from '@tautline/lp';
import type { Program, Row } from './program';

const EXACT = 2 ** 52;
/** BigInt multipliers keep this many bits below the unit of the objective, or of the largest row. */
const WIDE_BITS = 30;

/** The greatest power of two that is at most a positive number. */
export function powerOfTwoBelow(limit: number): number {
  return 2 ** Math.floor(Math.log2(limit));
}

/** The side of a row that a multiplier takes. It is of no use if that is infinite. */
function sideOf(row: Row, multiplier: number): number {
  return multiplier > 0 ? row.low : row.high;
}

/** scale * objective >= the sum of `weights[j]` times column j, plus a constant. For a ray the scale is 0. */
export class Combination {
  readonly weights: Float64Array;
  /** The least objective within the node's bounds: Infinity if a ray refutes them, and -Infinity if it does not. */
  bound = -Infinity;
  private scale = 0;
  /** The least value of the right-hand side. */
  private least = 0;
  private wide: { weights: bigint[]; scale: bigint; least: bigint } | undefined;
  private readonly costReach: number;

  constructor(private readonly program: Program) {
    const { costs, least, most, constant, size } = program;
    this.weights = new Float64Array(size);
    this.costReach = costs.reduce(
      (reach, cost, j) => reach + Math.abs(cost) * Math.max(1, most[j], -least[j]),
      1 + Math.abs(constant),
    );
  }

  /** `hoped` is the bound that the floats promise, and `ceiling` the greatest objective that will be asked about. */
  take(multipliers: Multipliers, isRay: boolean, hoped: number, ceiling: number): void {
    const { index, value, count } = multipliers;
    const { active } = this.program;
    let reach = isRay ? 0 : this.costReach + Math.abs(ceiling);
    let rounding = 0;
    for (let k = 0; k < count; k++) {
      const own = active[index[k]]?.reach ?? 0;
      reach += Math.abs(value[k]) * own;
      rounding += own;
    }
    this.bound = -Infinity;
    this.wide = undefined;
    if (!(reach > 0 && reach < 1e100)) return;
    const scale = powerOfTwoBelow(EXACT / 4 / reach);
    if ((isRay || scale >= 1) && rounding <= EXACT / 2) this.addUp(multipliers, scale, isRay);
    const finest = 2 ** WIDE_BITS * powerOfTwoBelow(2 + rounding);
    // Doubles were too coarse if rounding the multipliers can account for what is missing.
    if (this.bound < hoped && (isRay || scale * Math.min(1, hoped - this.least / scale) < rounding || scale < 1))
      this.addUpWide(multipliers, isRay ? powerOfTwoBelow((finest * rounding) / reach) : finest, isRay);
  }

  /** By how much the weighted bounds could fall in all, and still give `bound` or more. */
  surplusOver(bound: number): number {
    return this.wide === undefined && this.scale * Math.abs(bound) <= EXACT
      ? this.least - this.scale * (bound - 1) - 1
      : 0;
  }

  /** Calls `limit` for each column that cannot move all the way from its cheap bound, with how far it can. */
  forEachLimit(ceiling: number, limit: (column: number, room: number) => void): void {
    const { weights, wide } = this;
    const { lower, upper } = this.program;
    const slack = this.scale * ceiling - this.least;
    const wideSlack = wide === undefined ? 0n : wide.scale * BigInt(ceiling) - wide.least;
    for (let j = 0; j < weights.length; j++) {
      const weight = Math.abs(weights[j]);
      const width = upper[j] - lower[j];
      if (wide === undefined) {
        if (weight * width > slack) limit(j, Math.floor(slack / weight));
      } else if (weight > 0 && width > 0) {
        const room = Math.abs(Number(wideSlack / wide.weights[j]));
        if (room < width) limit(j, room);
      }
    }
  }

  private addUp({ index, value, count }: Multipliers, scale: number, isRay: boolean): void {
    const { weights, program } = this;
    const { active, costs, lower, upper } = program;
    const own = isRay ? 0 : scale;
    let least = own * program.constant;
    let work = 2 * weights.length;
    for (let j = 0; j < weights.length; j++) weights[j] = own * costs[j];
    for (let k = 0; k < count; k++) {
      const row = active[index[k]];
      const multiplier = Math.round(scale * value[k]);
      if (row === undefined || multiplier === 0 || !Number.isFinite(sideOf(row, multiplier))) continue;
      const { columns, coefficients } = row;
      least += multiplier * sideOf(row, multiplier);
      for (let i = 0; i < columns.length; i++) weights[columns[i]] -= multiplier * coefficients[i];
      work += 8 + columns.length;
    }
    for (let j = 0; j < weights.length; j++) least += weights[j] * (weights[j] > 0 ? lower[j] : upper[j]);
    this.scale = own;
    this.least = least;
    this.bound = isRay ? (least > 0 ? Infinity : -Infinity) : ceilDiv(least, scale);
    program.ticks += work >> 2;
  }

  private addUpWide({ index, value, count }: Multipliers, factor: number, isRay: boolean): void {
    const { program } = this;
    const { active, costs, lower, upper } = program;
    const scale = isRay ? 0n : BigInt(factor);
    const weights = Array.from(costs, (cost) => scale * BigInt(cost));
    let least = scale * BigInt(program.constant);
    for (let k = 0; k < count; k++) {
      const row = active[index[k]];
      if (row === undefined || !Number.isFinite(sideOf(row, value[k]))) continue;
      const multiplier = BigInt(Math.round(factor * value[k]));
      least += multiplier * BigInt(sideOf(row, value[k]));
      for (const [i, j] of row.columns.entries()) weights[j] -= multiplier * BigInt(row.coefficients[i]);
      program.ticks += 8 * row.columns.length;
    }
    for (const [j, weight] of weights.entries()) {
      least += weight * BigInt(weight > 0n ? lower[j] : upper[j]);
      this.weights[j] = Number(weight);
    }
    this.wide = { weights, scale, least };
    this.bound = isRay ? (least > 0n ? Infinity : -Infinity) : 0 - Number(bigFloorDiv(-least, scale));
    program.ticks += 16 * weights.length;
  }
}
