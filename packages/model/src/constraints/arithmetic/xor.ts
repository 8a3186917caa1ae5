import { type Constraint, condition } from '../../expressions/nodes';
import { checkConstraint, checkList } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { postByMeaning } from '../../levels/by-meaning';

export const XOR: RelationOperator<null> = {
  name: 'xor',
  holds: (values) => values.reduce((parity, value) => parity ^ value, 0) === 1,
  post: (compiler, xor, guard) => postByMeaning(compiler, xor, guard, true),
};

/** An odd number of the constraints hold. With none, this is false. */
export function xor(constraints: Iterable<Constraint>): Constraint {
  return condition(XOR, checkList(constraints, 'the constraints of xor()', checkConstraint), null);
}
