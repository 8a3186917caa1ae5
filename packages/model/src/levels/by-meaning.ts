import { type Literal, Priority, Wake } from '@tautline/core';
import type { Compiler } from '../compile/compiler';
import { Evaluator } from '../expressions/evaluate';
import type { Condition } from '../expressions/nodes';
import { variablesOf } from '../expressions/walk';

/** Posts guard -> constraint, or its negation, with nothing to go by but the constraint's meaning. */
export function postByMeaning(compiler: Compiler, constraint: Condition, guard: Literal, positive: boolean): void {
  const variables = variablesOf(constraint);
  const scope = variables.map((variable) => compiler.variable(variable));
  const values: number[] = [];
  const evaluator = new Evaluator(values);
  compiler.post({
    name: 'check',
    scope,
    priority: Priority.Linear,
    idempotent: true,
    attach(setup): void {
      for (const x of scope) setup.watch(x, Wake.Fixed);
    },
    propagate(store): boolean {
      if (!scope.every((x) => store.isFixed(x))) return true;
      variables.forEach((variable, i) => {
        values[variable.index] = store.min(scope[i]);
      });
      evaluator.reset();
      return evaluator.holds(constraint) === positive || store.setTrue(guard ^ 1);
    },
  });
}
