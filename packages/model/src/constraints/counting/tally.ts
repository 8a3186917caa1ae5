import type { Literal, Var } from '@tautline/core';
import type { Compiler, View } from '../../compile/compiler';
import type { Steps } from '../../expressions/steps';
import { postZero } from '../linear/post';

/** Posts guard -> the weights of the true literals add up to `total`. Literals may repeat, and `total` be among them. */
export function* postTally(
  compiler: Compiler,
  literals: readonly Literal[],
  weights: readonly number[] | null,
  total: View,
  guard: Literal,
): Steps {
  const { engine } = compiler;
  const weightOf = new Map<Var, number>();
  const add = (x: Var, weight: number): void => {
    weightOf.set(x & ~1, (weightOf.get(x & ~1) ?? 0) + ((x & 1) === 0 ? weight : -weight));
  };
  let constant = 0 - total.offset;
  for (let i = 0; i < literals.length; i++) {
    if (compiler.spend(15)) yield;
    const literal = literals[i];
    if (engine.isFalse(literal)) continue;
    const weight = weights === null ? 1 : weights[i];
    // A negative literal is worth 1 - b.
    if (engine.isTrue(literal) || (literal & 1) === 1) constant += weight;
    if (!engine.isTrue(literal)) add(literal, weight);
  }
  if (engine.isFixed(total.x)) constant -= engine.min(total.x);
  else add(total.x, -1);
  const linear = { vars: [] as Var[], weights: [] as number[], constant };
  for (const [x, weight] of weightOf) {
    if (weight === 0) continue;
    linear.vars.push(weight > 0 ? x : x ^ 1);
    linear.weights.push(Math.abs(weight));
  }
  if (compiler.spend(30 + 5 * weightOf.size)) yield;
  postZero(compiler, linear, guard);
}
