import { Domain } from '@tautline/core';
import type { Compiler } from '../../compile/compiler';
import { type Constraint, condition, type Operand } from '../../expressions/nodes';
import { AND } from '../../expressions/operators/logic';
import type { Steps } from '../../expressions/steps';
import { memberships } from '../linear/membership';

/** Each operand is an index into a list of this length. */
export function* areIndices(compiler: Compiler, operands: readonly Operand[], length: number): Steps<Constraint> {
  return condition(AND, yield* memberships(compiler, operands, Domain.range(0, length - 1)), null);
}
