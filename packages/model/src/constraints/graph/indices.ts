import { Domain } from '@tautline/core';
import { type Constraint, expressionOf, type Operand } from '../../expressions/nodes';
import { and } from '../logic/connectives';

/** Each operand is an index into a list of this length. */
export function areIndices(operands: readonly Operand[], length: number): Constraint {
  const indices = Domain.range(0, length - 1);
  return and(operands.map((operand) => expressionOf(operand).in(indices)));
}
