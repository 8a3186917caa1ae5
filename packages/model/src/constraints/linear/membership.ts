// x in a set, as clauses over bounds and value literals: a member lies in no gap, and a non-member in no run.

import { DENSE_WIDTH, type Domain, type Literal, type Range, TRUE, type Var, type Wake } from '@tautline/core';
import type { Compiler } from '../../compile/compiler';
import {
  type Condition,
  type Constraint,
  condition,
  expressionOf,
  isLarge,
  type Operand,
} from '../../expressions/nodes';
import type { Posting } from '../../expressions/operator';
import { firstRunFrom, IN } from '../../expressions/operators/comparisons';
import { mapInSteps, type Steps, sortInSteps } from '../../expressions/steps';

/** A run up to this long is forbidden value by value, which lets a condition punch holes. */
const SHORT_RUN = 8;

/** Up to this many numbers are sorted in one go. */
const SORTED_AT_ONCE = 4096;

export function* distinctInOrder(compiler: Compiler, values: readonly number[]): Steps<ArrayLike<number>> {
  if (values.length <= SORTED_AT_ONCE) {
    if (compiler.spend(8 * values.length)) yield;
    return new Float64Array(values).sort().filter((value, i, all) => i === 0 || value !== all[i - 1]);
  }
  const distinct = new Set<number>();
  for (const value of values) {
    distinct.add(value);
    if (compiler.spend(5)) yield;
  }
  return yield* sortInSteps(compiler, [...distinct], 3, (a, b) => a - b);
}

function forbid(compiler: Compiler, x: Var, [low, high]: Range, guard: Literal): void {
  const { engine, builder } = compiler;
  if (guard === TRUE) {
    // A narrow variable loses its values one by one.
    compiler.spend(engine.max(x) - engine.min(x) < DENSE_WIDTH ? 10 + 5 * Math.min(high - low, DENSE_WIDTH) : 100);
    compiler.narrow(engine.removeRange(x, low, high));
  } else if (high - low >= SHORT_RUN || low <= engine.min(x) || high >= engine.max(x)) {
    builder.orAtMost(x, low - 1).orAtLeast(x, high + 1);
    compiler.clause([guard ^ 1]);
  } else
    for (let value = low; value <= high; value++) compiler.clause([guard ^ 1, compiler.equalsLiteral(x, value) ^ 1]);
}

function* post(
  compiler: Compiler,
  { operands, data: runs }: Condition<readonly Range[]>,
  guard: Literal,
  inside: boolean,
): Steps {
  const { engine } = compiler;
  if (isLarge(operands[0])) yield* compiler.prepare(operands);
  const { x, offset } = compiler.view(operands[0]);
  for (let i = firstRunFrom(runs, engine.min(x) + offset); i < runs.length + Number(inside); i++) {
    const low = inside ? (runs[i - 1]?.[1] ?? -Infinity) + 1 : runs[i][0];
    const high = inside ? (runs[i]?.[0] ?? Infinity) - 1 : runs[i][1];
    if (low - offset > engine.max(x)) break;
    const run: Range = [Math.max(low - offset, engine.min(x)), Math.min(high - offset, engine.max(x))];
    if (run[0] <= run[1]) forbid(compiler, x, run, guard);
    if (compiler.spend(10)) yield;
  }
  if (guard === TRUE) compiler.note('domain', 'domain', 0 as Wake);
}

/** For each operand, the constraint that it lies in `values`. */
export function* memberships(compiler: Compiler, operands: readonly Operand[], values: Domain): Steps<Constraint[]> {
  const runs = values.ranges();
  return yield* mapInSteps(compiler, operands, 15, (operand) => condition(IN, [expressionOf(operand)], runs));
}

/** Takes every value but those listed, of which there must be one, from x. Returns how many different ones they are. */
export function* restrictTo(compiler: Compiler, x: Var, values: readonly number[]): Steps<number> {
  const sorted = yield* distinctInOrder(compiler, values);
  yield* restrictToSorted(compiler, x, sorted);
  return sorted.length;
}

/** The same for values that ascend. */
export function* restrictToSorted(compiler: Compiler, x: Var, sorted: ArrayLike<number>): Steps {
  const { engine } = compiler;
  compiler.narrow(engine.setMin(x, sorted[0]) && engine.setMax(x, sorted[sorted.length - 1]));
  for (let i = 1; i < sorted.length && !engine.infeasible; i++) {
    if (sorted[i] > sorted[i - 1] + 1) forbid(compiler, x, [sorted[i - 1] + 1, sorted[i] - 1], TRUE);
    if (compiler.spend(1)) yield;
  }
}

export const IN_POSTING: Posting<readonly Range[]> = {
  post: (compiler, member, guard) => post(compiler, member, guard, true),
  postNegation: (compiler, member, guard) => post(compiler, member, guard, false),
};
