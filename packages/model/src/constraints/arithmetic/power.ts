import type { Range, Var } from '@tautline/core';
import { FixedPower, mayHoldPower, Shaving } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { narrowed } from '../../expressions/evaluate';
import { type Constraint, expressionOf, type Operand, type Term } from '../../expressions/nodes';
import type { TermOperator, Value } from '../../expressions/operator';
import { magnitudeOf, postEquation } from './signs';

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

function define(compiler: Compiler, term: Term, result: Var): void {
  const { engine } = compiler;
  const [x, y] = term.operands.map((operand) => compiler.variable(operand));
  const exponent = engine.min(y);
  if (!engine.isFixed(y) || exponent < 0) {
    const defined = compiler.definedLiteral(term);
    compiler.post(new Shaving('power', [x, y, result], mayHoldPower), defined);
    compiler.builder.orAtMost(result, engine.min(result));
    compiler.clause([defined]);
  } else if (exponent === 0) compiler.narrow(engine.fix(result, 1));
  else if (exponent === 1) postEquation(compiler, [x, result], [1, -1]);
  else compiler.post(new FixedPower(exponent % 2 === 0 ? magnitudeOf(compiler, x) : x, exponent, result));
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
  define,
};
