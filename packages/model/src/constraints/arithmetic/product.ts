import type { Range } from '@tautline/core';
import { narrowed } from '../../expressions/evaluate';
import type { TermOperator, Value } from '../../expressions/operator';

export const TIMES: TermOperator<null> = {
  name: 'times',
  takesBigInts: true,
  value([a, b]: readonly Value[]): Value {
    const product = Number(a) * Number(b);
    return Math.abs(product) <= Number.MAX_SAFE_INTEGER ? product + 0 : narrowed(BigInt(a) * BigInt(b));
  },
  range([a, b]: readonly Range[]): Range {
    // Zero times an unbounded end is zero.
    const corners = a.flatMap((left) => b.map((right) => left * right || 0));
    return [Math.min(...corners), Math.max(...corners)];
  },
  format: ([a, b]) => `${a} * ${b}`,
};

export const ABS: TermOperator<null> = {
  name: 'abs',
  takesBigInts: true,
  value: ([a]: readonly Value[]) => (a < 0 ? -a : a),
  range: ([[low, high]]) => [Math.max(0, low, 0 - high), Math.max(0 - low, high)],
};
