import { checkInteger } from '@tautline/core';
import { type Expr, type Operand, term } from '../../expressions/nodes';
import { checkNested, checkNestedOperands, isRow, type Nested } from '../../expressions/operands';
import { SUM } from '../../expressions/operators/sum';

/**
 * The sum of `terms`, each times its weight if `weights` is given. The weights of nested terms have the same shape, or
 * are one flat list. The sum of nothing is 0.
 */
export function sum(terms: Iterable<Nested<Operand>>, weights?: Iterable<Nested<number>>): Expr {
  const operands = checkNestedOperands(terms, 'the terms of sum()');
  if (weights === undefined) return term(SUM, operands, null);
  const factors = checkNested(weights, 'the weights of sum()', checkInteger);
  if (isGrid(terms) && isGrid(weights)) checkSameShape(terms, weights, '');
  if (factors.length !== operands.length) {
    throw new RangeError(
      `sum() needs a weight for each term, but got ${operands.length} terms and ${factors.length} weights`,
    );
  }
  return term(SUM, operands, factors);
}

function isGrid(list: unknown): boolean {
  return Array.isArray(list) && list.some(isRow);
}

/** Weights with rows and columns swapped have the right number, and would give a wrong sum. */
function checkSameShape(terms: unknown, weights: unknown, path: string): void {
  if (!isRow(terms) || !isRow(weights) || terms.length !== weights.length) {
    const [left, right] = [terms, weights].map((each) => (isRow(each) ? `has ${each.length} items` : 'is one item'));
    throw new RangeError(
      `sum() needs weights in the shape of its terms, but terms${path} ${left} and weights${path} ${right}`,
    );
  }
  for (let i = 0; i < terms.length; i++) {
    if (isRow(terms[i]) || isRow(weights[i])) checkSameShape(terms[i], weights[i], `${path}[${i}]`);
  }
}
