import type { Range } from '@tautline/core';
import { narrowed } from '../../expressions/evaluate';
import { type Constraint, expressionOf, type Operand } from '../../expressions/nodes';
import type { TermOperator, Value } from '../../expressions/operator';

const MOST_BITS = 2 ** 16;

function power(base: number, exponent: number): Value {
  if (base === 0) return exponent < 0 ? Number.NaN : exponent === 0 ? 1 : 0;
  if (Math.abs(base) === 1) return exponent % 2 === 0 ? 1 : base;
  if (exponent < 0) return 0;
  if (exponent * Math.log2(Math.abs(base)) > MOST_BITS) {
    throw new RangeError(`pow(${base}, ${exponent}) is too large to compute; the limit is 2^${MOST_BITS}`);
  }
  return narrowed(BigInt(base) ** BigInt(exponent));
}

export const POW: TermOperator<null> = {
  name: 'pow',
  value: ([base, exponent]) => power(base, exponent),
  range([base, exponent]: readonly Range[]): Range {
    const bases = [...base, -1, 0, 1].filter((value) => base[0] <= value && value <= base[1]);
    const exponents = [...exponent, exponent[0] + 1, exponent[1] - 1, 0, 1].filter(
      (value) => exponent[0] <= value && value <= exponent[1],
    );
    const corners = bases
      .flatMap((a) => exponents.map((b) => (Math.abs(a ** b) > 2 ** 53 && a !== 0 ? a ** b : Number(power(a, b)))))
      .filter((value) => !Number.isNaN(value));
    return [Math.min(...corners), Math.max(...corners)];
  },
  conditions([base, exponent]: readonly Operand[]): Constraint[] {
    if (typeof exponent === 'number') return exponent >= 0 ? [] : [expressionOf(base).ne(0)];
    return base !== 0 && typeof base === 'number' ? [] : [expressionOf(base).ne(0).or(exponent.ge(0))];
  },
};
