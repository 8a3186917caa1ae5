// x in a set, as clauses over bounds and value literals: a member lies in no gap, and a non-member in no run.
import { Domain, type Literal, MAX_VALUE, type Range, TRUE, type Var, type Wake } from '@tautline/core';
import type { Compiler } from '../../compile/compiler';
import type { Condition } from '../../expressions/nodes';
import type { Posting } from '../../expressions/operator';

/** A run up to this long is forbidden value by value, which lets a condition punch holes. */
const SHORT_RUN = 8;

function forbid(compiler: Compiler, x: Var, [low, high]: Range, guard: Literal): void {
  const { engine, builder } = compiler;
  if (guard === TRUE) compiler.narrow(engine.removeRange(x, low, high));
  else if (high - low >= SHORT_RUN || low <= engine.min(x) || high >= engine.max(x)) {
    builder.orAtMost(x, low - 1).orAtLeast(x, high + 1);
    compiler.clause([guard ^ 1]);
  } else for (let value = low; value <= high; value++) compiler.clause([guard ^ 1, engine.equalsLiteral(x, value) ^ 1]);
}

function post(
  compiler: Compiler,
  { operands, data }: Condition<readonly Range[]>,
  guard: Literal,
  inside: boolean,
): void {
  const { engine } = compiler;
  const { x, offset } = compiler.view(operands[0]);
  const set = Domain.ofRanges(data);
  const forbidden = inside ? Domain.range(-MAX_VALUE, MAX_VALUE).subtract(set) : set;
  for (const [low, high] of forbidden.ranges()) {
    const run: Range = [Math.max(low - offset, engine.min(x)), Math.min(high - offset, engine.max(x))];
    if (run[0] <= run[1]) forbid(compiler, x, run, guard);
  }
  if (guard === TRUE) compiler.note('domain', 'domain', 0 as Wake);
}

export const IN_POSTING: Posting<readonly Range[]> = {
  post: (compiler, condition, guard) => post(compiler, condition, guard, true),
  postNegation: (compiler, condition, guard) => post(compiler, condition, guard, false),
};
