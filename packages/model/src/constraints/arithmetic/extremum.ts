import type { Range } from '@tautline/core';
import { type Expr, type Operand, term } from '../../expressions/nodes';
import { checkOperands } from '../../expressions/operands';
import type { TermOperator } from '../../expressions/operator';

function extremum(name: string, better: (a: number, b: number) => number): TermOperator<null> {
  return {
    name,
    associative: true,
    value: (values) => values.reduce((a, b) => better(a, b)),
    range: (ranges) => ranges.reduce((a, b): Range => [better(a[0], b[0]), better(a[1], b[1])]),
  };
}

export const MIN: TermOperator<null> = /* @__PURE__ */ extremum('min', Math.min);
export const MAX: TermOperator<null> = /* @__PURE__ */ extremum('max', Math.max);

function extremumOf(operator: TermOperator<null>, list: Iterable<Operand>): Expr {
  const operands = checkOperands(list, `the list of ${operator.name}()`);
  if (operands.length === 0) throw new RangeError(`${operator.name}() needs at least one item, but its list is empty`);
  return term(operator, operands, null);
}

/** The least item of a list that is not empty. */
export function min(list: Iterable<Operand>): Expr {
  return extremumOf(MIN, list);
}

/** The greatest item of a list that is not empty. */
export function max(list: Iterable<Operand>): Expr {
  return extremumOf(MAX, list);
}
