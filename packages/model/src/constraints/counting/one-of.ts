import type { Constraint } from '../../expressions/nodes';
import { checkConstraint, checkNested, type Nested } from '../../expressions/operands';
import { spelt } from '../../expressions/spelling';
import { sum } from '../linear/sum';

function tally(name: string, method: 'eq' | 'le', constraints: unknown): Constraint {
  const operands = checkNested(constraints, `the constraints of ${name}()`, checkConstraint);
  return spelt(sum(operands)[method](1), operands, (parts) => `${name}(${parts.join(', ')})`);
}

/** Exactly one of the constraints holds. With none, this is false. */
export function exactlyOne(constraints: Iterable<Nested<Constraint>>): Constraint {
  return tally('exactlyOne', 'eq', constraints);
}

/** No two of the constraints hold. */
export function atMostOne(constraints: Iterable<Nested<Constraint>>): Constraint {
  return tally('atMostOne', 'le', constraints);
}
