// Signs, magnitudes and small linear relations over the engine's variables, which may be the same one.
import { type Engine, type Literal, NONE, signed, TRUE, type Var } from '@tautline/core';
import { Absolute } from '@tautline/propagators';
import type { Compiler, View } from '../../compile/compiler';
import { type Linear, postAtMostZero, postZero } from '../linear/post';

/** Over a range this wide, bounds that chase each other round a cycle take long enough to matter. */
const CRAWLING_WIDTH = 1 << 16;

/** The sign s for which `x ^ s` is never negative, or NONE. */
export function signOf(engine: Engine, x: Var): number {
  if (engine.min(x) >= 0) return 0;
  return engine.max(x) <= 0 ? 1 : NONE;
}

/** A variable equal to |x|. */
export function magnitudeOf(compiler: Compiler, x: Var): Var {
  const { engine } = compiler;
  const sign = signOf(engine, x);
  if (sign !== NONE) return x ^ sign;
  const magnitude = engine.newVar(0, Math.max(engine.max(x), engine.max(x ^ 1)));
  postMagnitude(compiler, { x, offset: 0 }, magnitude);
  return magnitude;
}

/** Posts z = |x + offset|. */
export function postMagnitude(compiler: Compiler, { x, offset }: View, z: Var): void {
  compiler.narrow(compiler.engine.setMin(z, 0));
  compiler.post(new Absolute(x, offset, z));
  watchOrder(compiler, x, z, offset);
  watchOrder(compiler, x ^ 1, z, 0 - offset);
}

/** Posts that a weighted sum plus a constant is 0. */
export function postEquation(compiler: Compiler, vars: readonly Var[], weights: readonly number[], constant = 0): void {
  postZero(compiler, merged(vars, weights, constant), TRUE);
}

/** Posts x < y. */
export function postLess(compiler: Compiler, x: Var, y: Var): void {
  const { engine } = compiler;
  if (engine.isFixed(y)) compiler.narrow(engine.setMax(x, engine.min(y) - 1));
  else postAtMostZero(compiler, merged([x, y], [1, -1], 1), TRUE);
}

/** Repeats guard -> x + gap <= y, which a propagator enforces already, where a cycle through it would crawl. */
export function watchOrder(compiler: Compiler, x: Var, y: Var, gap: number, guard: Literal = TRUE): void {
  const { engine } = compiler;
  const width = Math.min(engine.max(x) - engine.min(x), engine.max(y) - engine.min(y));
  if (width < CRAWLING_WIDTH) return;
  compiler.spend(100);
  postAtMostZero(compiler, merged([x, y], [1, -1], gap), guard);
}

function merged(vars: readonly Var[], weights: readonly number[], constant: number): Linear {
  const weightOf = new Map<Var, number>();
  vars.forEach((x, i) => {
    weightOf.set(x & ~1, (weightOf.get(x & ~1) ?? 0) + signed(x, weights[i]));
  });
  const terms = [...weightOf].filter(([, weight]) => weight !== 0);
  return {
    vars: terms.map(([x, weight]) => (weight > 0 ? x : x ^ 1)),
    weights: terms.map(([, weight]) => Math.abs(weight)),
    constant,
  };
}
