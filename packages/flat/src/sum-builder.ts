import { gcd, signed, type Var } from '@tautline/core';
import type { FlatModel } from './flat-model';
import type { Terms } from './rows';

/** Integers up to this size can be added in pairs with no rounding. */
export const EXACT = 2 ** 52;

export interface Sum extends Terms {
  constant: number;
  /** Bounds every number that was met on the way. The sum is exact if this is at most EXACT. */
  reach: number;
  /** Bounds the weights and the constant alone. */
  bulk: number;
}

/** Adds up terms: each variable comes out once, with a positive weight, and fixed ones go into the constant. */
export class SumBuilder {
  /** The sum under way has the first `length` of these. */
  private readonly vars: Var[] = [];
  private readonly weights: number[] = [];
  private length = 0;
  private constant = 0;
  private reach = 0;
  private bulk = 0;
  private readonly places: number[] = [];

  constructor(private readonly flat: FlatModel) {}

  /** Adds weight * (x + offset). */
  add(x: Var, weight: number, offset = 0): void {
    const { flat, vars, places } = this;
    if (flat.isFixed(x)) {
      this.addConstant(weight * (flat.min(x) + offset));
      return;
    }
    if (offset !== 0) this.addConstant(weight * offset);
    this.reach += Math.abs(weight) * flat.magnitude(x);
    this.bulk += Math.abs(weight);
    while (places.length <= x >> 1) places.push(0);
    const place = places[x >> 1];
    if (place < this.length && vars[place] === (x & ~1)) this.weights[place] += signed(x, weight);
    else {
      places[x >> 1] = this.length;
      vars[this.length] = x & ~1;
      this.weights[this.length++] = signed(x, weight);
    }
  }

  addConstant(value: number): void {
    this.constant += value;
    this.reach += Math.abs(value);
    this.bulk += Math.abs(value);
  }

  /** Returns the sum, and starts a new one. */
  take(): Sum {
    const { vars, weights, constant, reach, bulk } = this;
    let kept = 0;
    for (let i = 0; i < this.length; i++) {
      if (weights[i] === 0) continue;
      vars[kept] = weights[i] > 0 ? vars[i] : vars[i] ^ 1;
      weights[kept++] = Math.abs(weights[i]);
    }
    this.length = this.constant = this.reach = this.bulk = 0;
    return { vars: vars.slice(0, kept), weights: weights.slice(0, kept), constant: constant + 0, reach, bulk };
  }
}

/** Divides the weights by their greatest common divisor, and returns that. */
export function divideOut(terms: Terms): number {
  let factor = 0;
  for (let i = 0; i < terms.weights.length && factor !== 1; i++) factor = gcd(factor, terms.weights[i]);
  if (factor > 1) terms.weights = terms.weights.map((weight) => weight / factor);
  return factor || 1;
}
