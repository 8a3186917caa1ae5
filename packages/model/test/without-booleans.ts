import { type Condition, condition } from '@tautline/model';
import { reserveBooleans } from '../src/constraints/resources/pairs';

/** A resource as it is posted once the Booleans for pairs have run out. */
export function withoutBooleans(constraint) {
  const { operator, operands, data } = constraint as Condition;
  const post = (compiler, node, guard) => {
    for (let count = 2 ** 20; count >= 1; count /= 2) reserveBooleans(compiler, count);
    return operator.post(compiler, node, guard);
  };
  return condition({ ...operator, post }, operands, data);
}
