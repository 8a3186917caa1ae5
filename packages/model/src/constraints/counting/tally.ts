import type { Literal, Var } from '@tautline/core';
import type { Compiler, View } from '../../compile/compiler';
import { postZero } from '../linear/post';

/** Posts guard -> the weights of the true literals add up to `total`. Literals may repeat, and `total` be among them. */
export function postTally(
  compiler: Compiler,
  literals: readonly Literal[],
  weights: readonly number[] | null,
  total: View,
  guard: Literal,
): void {
  const { engine } = compiler;
  const weightOf = new Map<Var, number>();
  const add = (x: Var, weight: number): void => {
    weightOf.set(x & ~1, (weightOf.get(x & ~1) ?? 0) + ((x & 1) === 0 ? weight : -weight));
  };
  let constant = 0 - total.offset;
  literals.forEach((literal, i) => {
    if (engine.isFalse(literal)) return;
    const weight = weights === null ? 1 : weights[i];
    // A negative literal is worth 1 - b.
    if (engine.isTrue(literal) || (literal & 1) === 1) constant += weight;
    if (!engine.isTrue(literal)) add(literal, weight);
  });
  if (engine.isFixed(total.x)) constant -= engine.min(total.x);
  else add(total.x, -1);
  const terms = [...weightOf].filter(([, weight]) => weight !== 0);
  const vars = terms.map(([x, weight]) => (weight > 0 ? x : x ^ 1));
  postZero(compiler, { vars, weights: terms.map(([, weight]) => Math.abs(weight)), constant }, guard);
}
