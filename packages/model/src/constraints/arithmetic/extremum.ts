import { type Range, signed, type Var } from '@tautline/core';
import { Maximum, PairMaximum } from '@tautline/propagators';
import type { Compiler, View } from '../../compile/compiler';
import { checkSameLabels } from '../../expressions/choice';
import { type Expr, type Operand, term } from '../../expressions/nodes';
import { checkNestedOperands, type Nested } from '../../expressions/operands';
import type { TermOperator } from '../../expressions/operator';
import type { Steps } from '../../expressions/steps';
import { postEquation, watchOrder } from './signs';

/** The items that can decide the maximum, each variable once. */
function* contenders(compiler: Compiler, items: readonly View[]): Steps<View[]> {
  const { engine } = compiler;
  const least = ({ x, offset }: View): number => engine.min(x) + offset;
  const leader = items.reduce((best, item) => (least(item) > least(best) ? item : best));
  const floor = least(leader);
  const byVariable = new Map([[leader.x, leader]]);
  for (const item of items) {
    const isNew = item.offset > (byVariable.get(item.x)?.offset ?? -Infinity);
    if (isNew && engine.max(item.x) + item.offset > floor) byVariable.set(item.x, item);
    if (compiler.spend(15)) yield;
  }
  return [...byVariable.values()];
}

/** For a z with at most two values: it reaches each exactly when some item does. */
function* postAsClauses(compiler: Compiler, items: readonly View[], z: Var): Steps {
  const { engine, builder } = compiler;
  const [low, high] = [engine.min(z), engine.max(z)];
  for (const height of new Set([low, high, high + 1])) {
    for (const { x, offset } of items) {
      builder.orAtMost(x, height - 1 - offset).orAtLeast(z, height);
      compiler.clause([]);
      if (compiler.spend(0)) yield;
    }
    for (const { x, offset } of items) builder.orAtLeast(x, height - offset);
    builder.orAtMost(z, height - 1);
    compiler.clause([]);
  }
}

function* postMaximum(compiler: Compiler, all: readonly View[], z: Var): Steps {
  const { engine } = compiler;
  const items = yield* contenders(compiler, all);
  const vars = items.map(({ x }) => x);
  const offsets = items.map(({ offset }) => offset);
  if (items.length === 1) postEquation(compiler, [vars[0], z], [1, -1], offsets[0]);
  else if (engine.max(z) - engine.min(z) <= 1) yield* postAsClauses(compiler, items, z);
  else {
    compiler.post(items.length === 2 ? new PairMaximum(vars, offsets, z) : new Maximum(vars, offsets, z));
    for (const { x, offset } of items) {
      watchOrder(compiler, x, z, offset);
      if (compiler.spend(2)) yield;
    }
  }
}

/** With sign 1 it is the minimum, which is the maximum over negated variables. */
function extremum(name: string, sign: 0 | 1): TermOperator<null> {
  const better = sign === 0 ? Math.max : Math.min;
  return {
    name,
    value: (values) => values.reduce((a, b) => better(a, b)),
    range: (ranges) => ranges.reduce((a, b): Range => [better(a[0], b[0]), better(a[1], b[1])]),
    *define(compiler, { operands }, result): Steps {
      const views = yield* compiler.viewEach(operands);
      const items = views.map(({ x, offset }) => ({ x: x ^ sign, offset: signed(sign, offset) }));
      yield* postMaximum(compiler, items, result ^ sign);
    },
  };
}

export const MIN: TermOperator<null> = /* @__PURE__ */ extremum('min', 1);
export const MAX: TermOperator<null> = /* @__PURE__ */ extremum('max', 0);

function extremumOf(operator: TermOperator<null>, list: Iterable<Nested<Operand>>): Expr {
  const operands = checkNestedOperands(list, `the list of ${operator.name}()`);
  if (operands.length === 0) throw new RangeError(`${operator.name}() needs at least one item, but its list is empty`);
  checkSameLabels(operands, `${operator.name}()`);
  return term(operator, operands, null);
}

/** The least item of a list that is not empty. */
export function min(list: Iterable<Nested<Operand>>): Expr {
  return extremumOf(MIN, list);
}

/** The greatest item of a list that is not empty. */
export function max(list: Iterable<Nested<Operand>>): Expr {
  return extremumOf(MAX, list);
}
