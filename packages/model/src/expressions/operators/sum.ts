import type { Range } from '@tautline/core';
import { narrowed, type TermOperator, type Value } from '../operator';

/** The weight of each operand; null if all are 1. */
export type Weights = readonly number[] | null;

export const SUM: TermOperator<Weights> = {
  name: 'sum',
  associative: true,
  takesBigInts: true,
  value(values: readonly Value[], weights: Weights): Value {
    let total = 0;
    let magnitude = 0;
    for (let i = 0; i < values.length; i++) {
      const product = weights === null ? Number(values[i]) : weights[i] * Number(values[i]);
      total += product;
      magnitude += Math.abs(product);
    }
    if (magnitude <= Number.MAX_SAFE_INTEGER) return total;
    return narrowed(values.reduce<bigint>((sum, value, i) => sum + BigInt(weights?.[i] ?? 1) * BigInt(value), 0n));
  },
  range(ranges: readonly Range[], weights: Weights): Range {
    let min = 0;
    let max = 0;
    let magnitude = 0;
    ranges.forEach(([low, high], i) => {
      const weight = weights?.[i] ?? 1;
      if (weight === 0) return;
      min += weight * (weight > 0 ? low : high);
      max += weight * (weight > 0 ? high : low);
      magnitude += Math.abs(weight) * Math.max(-low, high);
    });
    // Large terms may cancel, and leave a small sum that is rounded.
    const error = magnitude <= Number.MAX_SAFE_INTEGER ? 0 : Math.ceil(magnitude * (ranges.length + 2) * 2 ** -52);
    return Number.isFinite(error) ? [min - error, max + error] : [-Infinity, Infinity];
  },
  format(operands: readonly string[], weights: Weights): string {
    const parts = operands.map((operand, i) => {
      const weight = operand === '...' ? 1 : (weights?.[i] ?? 1);
      const sign = weight < 0 ? (i === 0 ? '-' : '- ') : i === 0 ? '' : '+ ';
      return `${sign}${Math.abs(weight) === 1 ? '' : `${Math.abs(weight)}*`}${operand}`;
    });
    return parts.length === 0 ? '0' : parts.join(' ');
  },
};
