import { NONE, type Var } from '@tautline/core';
import { FixedDivision, mayHoldQuotient, Product, Shaving } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { DIV, type Term } from '../../expressions/nodes';
import type { Define } from '../../expressions/operator';
import { postLookup } from './lookup';
import { postProduct } from './product';
import { magnitudeOf, postEquation, postLess, signOf } from './signs';

/** A remainder by a constant is looked up, and so prunes single values, if the dividend spans fewer than this. */
const NARROW_DIVIDEND = 64;

/** Makes a `define` from one that may take the divisor not to be 0. Where it is, another of its values stands in. */
function byNonZeroDivisor(post: (compiler: Compiler, x: Var, y: Var, result: Var) => void): Define {
  return (compiler: Compiler, term: Term, result: Var): void => {
    const { engine } = compiler;
    const defined = compiler.definedLiteral(term);
    const given = compiler.variable(term.operands[1]);
    const standIn = engine.max(given) || engine.min(given);
    if (standIn === 0) {
      compiler.narrow(engine.fix(result, engine.min(result)));
      return;
    }
    const y = compiler.variableWhere(defined, term.operands[1], standIn);
    compiler.narrow(engine.remove(y, 0));
    post(compiler, compiler.variable(term.operands[0]), y, result);
  };
}

function postQuotient(compiler: Compiler, x: Var, y: Var, quotient: Var): void {
  const { engine } = compiler;
  const xSign = signOf(engine, x);
  const ySign = signOf(engine, y);
  if (engine.isFixed(y)) {
    const divisor = engine.min(y ^ ySign);
    if (divisor === 1) postEquation(compiler, [x, quotient ^ ySign], [1, -1]);
    else compiler.post(new FixedDivision(x, divisor, quotient ^ ySign));
  } else if (x >> 1 === y >> 1) compiler.narrow(engine.fix(quotient ^ x ^ y, 1));
  else if (xSign === NONE || ySign === NONE) {
    compiler.post(new Shaving('signedQuotient', [x, y, quotient], mayHoldQuotient));
  } else {
    compiler.narrow(engine.setMin(quotient ^ xSign ^ ySign, 0));
    compiler.post(new Product(quotient ^ xSign ^ ySign, y ^ ySign, x ^ xSign, 1));
  }
}

/** Posts x = quotient * |y| + remainder, where the remainder has the sign of x and is smaller than |y|. */
function postRemainder(compiler: Compiler, x: Var, y: Var, remainder: Var): void {
  const { engine, builder } = compiler;
  if (x >> 1 === y >> 1) {
    compiler.narrow(engine.fix(remainder, 0));
    return;
  }
  const [min, max] = [engine.min(x), engine.max(x)];
  if (engine.isFixed(y) && max - min < NARROW_DIVIDEND) {
    const remainders = Array.from({ length: max - min + 1 }, (_, i) => ((min + i) % engine.min(y)) + 0);
    compiler.defer(postLookup(compiler, x, min, remainders, remainder));
    return;
  }
  const divisor = magnitudeOf(compiler, y);
  compiler.narrow(engine.setMin(divisor, 1));
  for (const sign of [0, 1]) {
    builder.orAtLeast(x ^ sign, 1).orAtMost(remainder ^ sign, 0);
    compiler.clause([]);
    postLess(compiler, remainder ^ sign, divisor);
  }
  const [least, most] = DIV.range(
    [
      [min, max],
      [engine.min(divisor), engine.max(divisor)],
    ],
    null,
  );
  const quotient = engine.newVar(least, most);
  if (engine.isFixed(divisor)) {
    postEquation(compiler, [quotient, remainder, x], [engine.min(divisor), 1, -1]);
    return;
  }
  const multiple = engine.newVar(Math.min(min, 0), Math.max(max, 0));
  postQuotient(compiler, x, divisor, quotient);
  postProduct(compiler, quotient, divisor, multiple);
  postEquation(compiler, [multiple, remainder, x], [1, 1, -1]);
}

export const defineQuotient: Define = /* @__PURE__ */ byNonZeroDivisor(postQuotient);
export const defineRemainder: Define = /* @__PURE__ */ byNonZeroDivisor(postRemainder);
