import { Domain, type Range } from '@tautline/core';
import { partitionPoint } from '../bisect';
import type { RelationOperator, Value } from '../operator';

/** A comparison, as the range that `left - right` must lie in, or outside of. */
export interface Comparison extends RelationOperator<null> {
  readonly low: number;
  readonly high: number;
  readonly outside: boolean;
}

export function isComparison(operator: object): operator is Comparison {
  return 'outside' in operator;
}

function comparison(name: string, symbol: string, low: number, high: number, outside = false): Comparison {
  return {
    name,
    low,
    high,
    outside,
    takesBigInts: true,
    holds([left, right]: readonly Value[]): boolean {
      const sign = left < right ? -1 : left > right ? 1 : 0;
      return (sign >= low && sign <= high) !== outside;
    },
    format: ([left, right]) => `${left} ${symbol} ${right}`,
  };
}

export const EQ: Comparison = comparison('eq', '=', 0, 0);
export const NE: Comparison = comparison('ne', '!=', 0, 0, true);
export const LT: Comparison = comparison('lt', '<', -Infinity, -1);
export const LE: Comparison = comparison('le', '<=', -Infinity, 0);
export const GT: Comparison = comparison('gt', '>', 1, Infinity);
export const GE: Comparison = comparison('ge', '>=', 0, Infinity);

/** The place of the first of some ascending runs that reaches `value`; their number if none does. */
export function firstRunFrom(runs: readonly Range[], value: number): number {
  return partitionPoint(runs.length, (i) => runs[i][1] < value);
}

export const IN: RelationOperator<readonly Range[]> = {
  name: 'in',
  holds: ([value], ranges) => (ranges[firstRunFrom(ranges, value)]?.[0] ?? Infinity) <= value,
  format: ([operand], ranges) =>
    `${operand} in ${Domain.ofRanges(ranges.slice(0, 12))}${ranges.length > 12 ? '...' : ''}`,
};
