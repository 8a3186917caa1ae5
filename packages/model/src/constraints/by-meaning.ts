import type { Literal } from '@tautline/core';
import { ForwardCheck } from '@tautline/propagators';
import type { Compiler } from '../compile/compiler';
import { meaningOf } from '../expressions/evaluate';
import type { Condition } from '../expressions/nodes';
import { mapInSteps, type Steps } from '../expressions/steps';
import { variablesInSteps } from '../expressions/walk';

/** Posts guard -> constraint, or its negation, with nothing to go by but the constraint's meaning. */
export function* postByMeaning(compiler: Compiler, constraint: Condition, guard: Literal, positive: boolean): Steps {
  const variables = yield* variablesInSteps(compiler, constraint);
  const scope = yield* mapInSteps(compiler, variables, 2, (variable) => compiler.variable(variable));
  const holds = meaningOf(constraint, variables);
  const testCost = 20 + 4 * constraint.operands.length;
  compiler.post(new ForwardCheck(scope, (point) => holds(point) === positive, testCost, guard));
}
