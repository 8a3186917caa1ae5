import type { Constraint } from '../../expressions/nodes';
import { checkConstraint, checkNested, type Nested } from '../../expressions/operands';
import { spelt } from '../../expressions/spelling';
import { sum } from '../linear/sum';

function tally(name: string, method: 'eq' | 'le', constraints: unknown, extra: unknown): Constraint {
  // `rows.map(exactlyOne)` passes an index, which is no slip.
  if (typeof extra === 'object') throw new TypeError(`${name}() takes one list; write ${name}([a, b, c])`);
  const operands = checkNested(constraints, `the constraints of ${name}()`, checkConstraint);
  return spelt(sum(operands)[method](1), operands, (parts) => `${name}(${parts.join(', ')})`);
}

/** Exactly one of the constraints holds. With none, this is false. */
export function exactlyOne(constraints: Iterable<Nested<Constraint>>): Constraint;
export function exactlyOne(constraints: unknown, extra?: unknown): Constraint {
  return tally('exactlyOne', 'eq', constraints, extra);
}

/** No two of the constraints hold. */
export function atMostOne(constraints: Iterable<Nested<Constraint>>): Constraint;
export function atMostOne(constraints: unknown, extra?: unknown): Constraint {
  return tally('atMostOne', 'le', constraints, extra);
}
