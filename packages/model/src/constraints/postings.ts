// The operators behind the methods of `Expr` are needed by every expression, so they hold their meaning alone. How they
// are posted is looked up here. Every other operator carries its own posting, and a bundle that never uses it drops it.
import { DIV, MOD, POW } from '../expressions/nodes';
import type { Define, Posting, RelationOperator, TermOperator } from '../expressions/operator';
import { ABS, TIMES } from '../expressions/operators/arithmetic';
import { IN, isComparison } from '../expressions/operators/comparisons';
import { AND, IFF, IMPLIES, NOT, OR } from '../expressions/operators/logic';
import { defineQuotient, defineRemainder } from './arithmetic/division';
import { definePower } from './arithmetic/power';
import { defineMagnitude, defineProduct } from './arithmetic/product';
import { COMPARISON_POSTING } from './linear/comparisons';
import { IN_POSTING } from './linear/membership';
import { AND_POSTING, IFF_POSTING, NOT_POSTING, OR_POSTING } from './logic/connectives';

export function postingOf(operator: RelationOperator): Posting {
  if (isComparison(operator)) return COMPARISON_POSTING;
  switch (operator) {
    case AND:
      return AND_POSTING;
    case OR:
    case IMPLIES:
      return OR_POSTING;
    case NOT:
      return NOT_POSTING;
    case IFF:
      return IFF_POSTING;
    case IN:
      return IN_POSTING;
    default:
      return operator as Posting;
  }
}

/** A sum has none, since it is never compiled alone. */
export function definitionOf(operator: TermOperator): Define {
  switch (operator) {
    case TIMES:
      return defineProduct;
    case ABS:
      return defineMagnitude;
    case DIV:
      return defineQuotient;
    case MOD:
      return defineRemainder;
    case POW:
      return definePower;
    default:
      return operator.define as Define;
  }
}
