import { MAX_VALUE } from '@tautline/core';
import { checkSameLabels } from '../../expressions/choice';
import { BoolVar, Condition, type Constraint, type Expr, type Operand } from '../../expressions/nodes';
import { checkConstraint, checkOperand } from '../../expressions/operands';
import { spelt } from '../../expressions/spelling';
import { allOf, setTotal, totalOf } from '../../expressions/total';
import { element } from '../arithmetic/element';
import { sum } from '../linear/sum';

/** `then` holds where `condition` does, and `otherwise` holds elsewhere. */
export function ifThenElse(condition: Constraint, then: Constraint, otherwise: Constraint): Constraint;
/** `then` where `condition` holds, and `otherwise` elsewhere. The branch that is not chosen may be undefined. */
export function ifThenElse(condition: Constraint, then: Operand, otherwise: Operand): Expr;
export function ifThenElse(condition: Constraint, then: Operand, otherwise: Operand): Expr {
  const test = checkConstraint(condition, 'The condition of ifThenElse()');
  const a = checkOperand(then, 'The second argument of ifThenElse()');
  if (otherwise === undefined) {
    throw new TypeError(
      'ifThenElse() needs a third argument; for a rule with no "else", write condition.implies(rule)',
    );
  }
  const b = checkOperand(otherwise, 'The third argument of ifThenElse()');
  checkSameLabels([a, b], 'ifThenElse()');
  const made = isConstraint(a) && isConstraint(b) ? test.implies(a).and(test.not().implies(b)) : chosenTerm(test, a, b);
  return spelt(made, [test, a, b], (parts) => `ifThenElse(${parts.join(', ')})`);
}

function isConstraint(operand: Operand): operand is Constraint {
  return operand instanceof Condition || operand instanceof BoolVar;
}

function chosenTerm(test: Constraint, a: Operand, b: Operand): Expr {
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a - b) <= MAX_VALUE) return sum([test, b], [a - b, 1]);
  const [then, otherwise] = [totalOf(a), totalOf(b)];
  const value = element([otherwise.value, then.value], test);
  const isDefined = allOf([
    then.isDefined && test.implies(then.isDefined),
    otherwise.isDefined && test.or(otherwise.isDefined),
  ]);
  if (isDefined === undefined) return value;
  // The index is out of range exactly where the chosen branch is undefined.
  const partial = element([value], isDefined.not());
  setTotal(partial, { value, isDefined });
  return partial;
}
