import { type Literal, TRUE, type Var } from '@tautline/core';
import { DistinctCount } from '@tautline/propagators';
import { type Restated, restateValuesInUse } from '@tautline/search';
import type { Compiler } from '../../compile/compiler';
import { checkSameLabels } from '../../expressions/choice';
import { type Expr, type Operand, type Term, term } from '../../expressions/nodes';
import { checkNestedOperands, type Nested } from '../../expressions/operands';
import type { TermOperator } from '../../expressions/operator';
import type { Steps } from '../../expressions/steps';
import { MOST_VALUE_LITERALS, valueLiterals, valuesOf } from '../all-different/post';
import { postTally } from './tally';

/** With more values than this for each entry, knowing which are used says too little to pay for its literals. */
const MOST_VALUES_PER_ENTRY = 8;

function anyOf(compiler: Compiler, literals: readonly Literal[]): Literal {
  const possible = literals.filter((literal) => !compiler.engine.isFalse(literal));
  if (possible.length === 1) return possible[0];
  const any = compiler.engine.newBool();
  for (const literal of possible) compiler.clause([literal ^ 1, any]);
  compiler.clause([any ^ 1, ...possible]);
  return any;
}

function* define(compiler: Compiler, { operands }: Term<null>, result: Var): Steps {
  const entries = yield* compiler.views(operands);
  const values = yield* valuesOf(compiler, entries);
  compiler.post(new DistinctCount(entries, result));
  if (values.size > MOST_VALUES_PER_ENTRY * operands.length || values.size * operands.length > MOST_VALUE_LITERALS)
    return;
  const used: Literal[] = [];
  for (const value of values) used.push(anyOf(compiler, yield* valueLiterals(compiler, entries, value)));
  yield* postTally(compiler, used, null, { x: result, offset: 0 }, TRUE);
}

export const N_VALUES: TermOperator<null> & Restated = {
  name: 'nValues',
  restate: restateValuesInUse,
  value: (values) => new Set(values).size,
  range: (ranges) => [Math.min(1, ranges.length), ranges.length],
  define,
};

/** How many different values `list` holds. */
export function nValues(list: Iterable<Nested<Operand>>): Expr {
  const operands = checkNestedOperands(list, 'the list of nValues()');
  checkSameLabels(operands, 'nValues()');
  return term(N_VALUES, operands, null);
}
