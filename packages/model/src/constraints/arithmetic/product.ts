import { NONE, type Var } from '@tautline/core';
import { FixedPower, mayHoldProduct, Product, Shaving } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import type { Term } from '../../expressions/nodes';
import { magnitudeOf, postEquation, postMagnitude, signOf } from './signs';

/** Posts z = x * y. */
export function postProduct(compiler: Compiler, x: Var, y: Var, z: Var): void {
  const { engine, builder } = compiler;
  if (engine.isFixed(x) || engine.isFixed(y)) {
    const [constant, other] = engine.isFixed(x) ? [x, y] : [y, x];
    postEquation(compiler, [other, z], [engine.min(constant), -1]);
    return;
  }
  if (x >> 1 === y >> 1) {
    compiler.post(new FixedPower(magnitudeOf(compiler, x), 2, z ^ x ^ y));
    return;
  }
  const xSign = signOf(engine, x);
  const ySign = signOf(engine, y);
  if (xSign === NONE || ySign === NONE) {
    compiler.post(new Shaving('signedProduct', [x, y, z], mayHoldProduct));
    return;
  }
  const [a, b, product] = [x ^ xSign, y ^ ySign, z ^ xSign ^ ySign];
  compiler.narrow(engine.setMin(product, 0));
  if (engine.max(a) > 1 || engine.max(b) > 1) {
    compiler.post(new Product(a, b, product, 0));
    return;
  }
  compiler.narrow(engine.setMax(product, 1));
  for (const factor of [a, b]) {
    builder.orAtMost(product, 0).orAtLeast(factor, 1);
    compiler.clause([]);
  }
  builder.orAtMost(a, 0).orAtMost(b, 0).orAtLeast(product, 1);
  compiler.clause([]);
}

export function defineProduct(compiler: Compiler, { operands }: Term, result: Var): void {
  postProduct(compiler, compiler.variable(operands[0]), compiler.variable(operands[1]), result);
}

export function defineMagnitude(compiler: Compiler, { operands }: Term, result: Var): void {
  postMagnitude(compiler, compiler.view(operands[0]), result);
}
