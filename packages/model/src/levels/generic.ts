import type { Consistency, Literal } from '@tautline/core';
import { RealBounds, Supports } from '@tautline/propagators';
import type { Compiler } from '../compile/compiler';
import type { Constraint } from '../expressions/nodes';
import { Intervals } from './intervals';

/** Posts guard -> constraint with the paper's operator for `level`, idle while there are over `mostTuples` tuples. */
export function postGeneric(
  compiler: Compiler,
  constraint: Constraint,
  guard: Literal,
  level: Consistency,
  mostTuples = Infinity,
): void {
  const relation = new Intervals(constraint);
  const scope = relation.variables.map((variable) => compiler.variable(variable));
  // With no variable there is nothing to support, and one test decides.
  const isReal = level === 'boundsR' || scope.length === 0;
  compiler.post(isReal ? new RealBounds(scope, relation) : new Supports(scope, relation, level, mostTuples), guard);
}
