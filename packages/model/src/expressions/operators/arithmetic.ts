import type { Range } from '@tautline/core';
import { narrowed, type TermOperator, type Value } from '../operator';

export const TIMES: TermOperator<null> = {
  name: 'times',
  takesBigInts: true,
  value([a, b]: readonly Value[]): Value {
    const product = Number(a) * Number(b);
    return Math.abs(product) <= Number.MAX_SAFE_INTEGER ? product + 0 : narrowed(BigInt(a) * BigInt(b));
  },
  range([a, b]: readonly Range[]): Range {
    // Zero times an unbounded end is zero.
    const corners = [a[0] * b[0] || 0, a[0] * b[1] || 0, a[1] * b[0] || 0, a[1] * b[1] || 0];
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

export const QUOTIENT: TermOperator<null> = {
  name: 'div',
  value: ([a, b]) => (b === 0 ? Number.NaN : Math.trunc(a / b) + 0),
  range([dividend, [low, high]]: readonly Range[]): Range {
    const divisors = [low, high, -1, 1].filter((divisor) => divisor !== 0 && low <= divisor && divisor <= high);
    const corners = dividend.flatMap((a) => divisors.map((b) => Math.trunc(a / b) || 0));
    return [Math.min(...corners), Math.max(...corners)];
  },
  format: ([a, b]) => `${a} div ${b}`,
};

export const REMAINDER: TermOperator<null> = {
  name: 'mod',
  value: ([a, b]) => (a % b) + 0,
  range([[low, high], divisor]: readonly Range[]): Range {
    const most = Math.max(0 - divisor[0], divisor[1], 1) - 1;
    return [Math.max(Math.min(low, 0), 0 - most), Math.min(Math.max(high, 0), most)];
  },
  format: ([a, b]) => `${a} mod ${b}`,
};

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

export const POWER: TermOperator<null> = {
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
};
