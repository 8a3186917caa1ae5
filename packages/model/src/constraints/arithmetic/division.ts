import type { Range } from '@tautline/core';
import { type Constraint, expressionOf, type Operand } from '../../expressions/nodes';
import type { TermOperator } from '../../expressions/operator';

function nonZeroDivisor([, divisor]: readonly Operand[]): Constraint[] {
  return typeof divisor === 'number' && divisor !== 0 ? [] : [expressionOf(divisor).ne(0)];
}

export const DIV: TermOperator<null> = {
  name: 'div',
  value: ([a, b]) => (b === 0 ? Number.NaN : Math.trunc(a / b) + 0),
  range([dividend, [low, high]]: readonly Range[]): Range {
    const divisors = [low, high, -1, 1].filter((divisor) => divisor !== 0 && low <= divisor && divisor <= high);
    const corners = dividend.flatMap((a) => divisors.map((b) => Math.trunc(a / b) || 0));
    return [Math.min(...corners), Math.max(...corners)];
  },
  conditions: nonZeroDivisor,
  format: ([a, b]) => `${a} div ${b}`,
};

export const MOD: TermOperator<null> = {
  name: 'mod',
  value: ([a, b]) => (a % b) + 0,
  range([[low, high], divisor]: readonly Range[]): Range {
    const most = Math.max(0 - divisor[0], divisor[1], 1) - 1;
    return [Math.max(Math.min(low, 0), 0 - most), Math.min(Math.max(high, 0), most)];
  },
  conditions: nonZeroDivisor,
  format: ([a, b]) => `${a} mod ${b}`,
};
