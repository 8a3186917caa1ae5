import { checkInteger } from '@tautline/core';
import { type Expr, type Operand, term } from '../../expressions/nodes';
import { checkList, checkOperands } from '../../expressions/operands';
import { SUM } from '../../expressions/operators/sum';

/** The sum of `terms`, each times its weight if `weights` is given. The sum of nothing is 0. */
export function sum(terms: Iterable<Operand>, weights?: Iterable<number>): Expr {
  const operands = checkOperands(terms, 'the terms of sum()');
  if (weights === undefined) return term(SUM, operands, null);
  const factors = checkList(weights, 'the weights of sum()', checkInteger);
  if (factors.length !== operands.length) {
    throw new RangeError(
      `sum() needs a weight for each term, but got ${operands.length} terms and ${factors.length} weights`,
    );
  }
  return term(SUM, operands, factors);
}
