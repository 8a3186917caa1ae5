import type { Consistency, Literal } from '@tautline/core';
import { RealBounds, Supports } from '@tautline/propagators';
import type { Compiler } from '../compile/compiler';
import type { Constraint } from '../expressions/nodes';
import { mapInSteps, type Steps } from '../expressions/steps';
import { postOrderInSteps } from '../expressions/walk';
import { Intervals } from './intervals';
import { gainsByProbing, Probe } from './probe';

/** Posts guard -> constraint with the paper's operator for `level`, idle while there are over `mostTuples` tuples. */
export function* postGeneric(
  compiler: Compiler,
  constraint: Constraint,
  guard: Literal,
  level: Consistency,
  mostTuples = Infinity,
): Steps {
  const intervals = yield* Intervals.of(compiler, constraint);
  const scope = yield* mapInSteps(compiler, intervals.variables, 2, (variable) => compiler.variable(variable));
  // With no variable there is nothing to support, and one test decides.
  if (level === 'boundsR' || scope.length === 0) {
    compiler.post(new RealBounds(scope, intervals), guard);
    return;
  }
  const relation = gainsByProbing(yield* postOrderInSteps(compiler, [constraint]))
    ? yield* new Probe(intervals, compiler.engine, scope, level !== 'boundsZ').compile(compiler, constraint)
    : intervals;
  compiler.post(new Supports(scope, relation, level, mostTuples), guard);
}
