import type { Range } from '@tautline/core';
import { type Constraint, type Expr, expressionOf, type Operand, term } from '../../expressions/nodes';
import { checkOperand, checkOperands } from '../../expressions/operands';
import type { TermOperator } from '../../expressions/operator';

/** Its operands are the index and then the list. */
export const ELEMENT: TermOperator<null> = {
  name: 'element',
  value: (values) => (values[0] >= 0 && values[0] < values.length - 1 ? values[values[0] + 1] : Number.NaN),
  range(ranges: readonly Range[]): Range {
    let min = Infinity;
    let max = -Infinity;
    for (let i = Math.max(0, ranges[0][0]); i <= Math.min(ranges.length - 2, ranges[0][1]); i++) {
      min = Math.min(min, ranges[i + 1][0]);
      max = Math.max(max, ranges[i + 1][1]);
    }
    return [min, max];
  },
  conditions(operands: readonly Operand[]): Constraint[] {
    const index = expressionOf(operands[0]);
    return [index.ge(0), index.lt(operands.length - 1)];
  },
  format: ([index, ...list]) => `element([${list.join(', ')}], ${index})`,
};

/** The item of `list` at `index`, counting from 0. Undefined where the index is out of range. */
export function element(list: Iterable<Operand>, index: Operand): Expr {
  const items = checkOperands(list, 'the list of element()');
  return term(ELEMENT, [checkOperand(index, 'The index of element()'), ...items], null);
}
