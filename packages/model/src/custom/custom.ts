import { TRUE } from '@tautline/core';
import { type Constraint, condition } from '../expressions/nodes';
import { checkOperands, checkOptions } from '../expressions/operands';
import type { RelationOperator } from '../expressions/operator';
import { mapInSteps, type Steps } from '../expressions/steps';
import { checkType, type Definition, definitionOf, isSolution } from './definition';
import { CustomPropagator, refuter } from './propagator';
import { Scope } from './scope';
import type { CustomOptions } from './types';

const KEYS = [
  'name',
  'scope',
  'wake',
  'holds',
  'propagate',
  'explain',
  'priority',
  'idempotent',
  'state',
  'trackChanges',
];

/** Its data holds the user's functions, so unlike other operators it cannot be stored as JSON. */
const CUSTOM: RelationOperator<Definition> = {
  name: 'custom',
  holds: (values, definition) => isSolution(definition, values),
  format: (operands, { name }) => `${name}(${operands.join(', ')})`,
  *post(compiler, { operands, data }, guard): Steps {
    yield* compiler.prepare(operands);
    const vars = yield* mapInSteps(compiler, operands, 5, (operand) => compiler.variable(operand));
    const scope = new Scope(data, operands, vars);
    compiler.post(new CustomPropagator(scope), guard);
    if (guard !== TRUE) compiler.post(refuter(scope, guard));
  },
};

/**
 * A constraint with a propagator of your own. Like any other, it works with learning, and can be negated, made
 * conditional or used as a 0/1 value. Test it with `checkPropagator` from `tautline/testing`.
 */
export function custom(options: CustomOptions): Constraint {
  checkOptions(options ?? null, 'custom()', KEYS);
  const name = checkType(options.name, 'The name of custom()', 'string');
  const scope = checkOperands(options.scope, `the scope of the custom constraint "${name}"`);
  return condition(CUSTOM, scope, definitionOf(options, scope.length));
}
