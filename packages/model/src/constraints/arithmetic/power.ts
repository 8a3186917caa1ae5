import type { Var } from '@tautline/core';
import { FixedPower, mayHoldPower, Shaving } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import type { Term } from '../../expressions/nodes';
import { magnitudeOf, postEquation } from './signs';

export function definePower(compiler: Compiler, term: Term, result: Var): void {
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
