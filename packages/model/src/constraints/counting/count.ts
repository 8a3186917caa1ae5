import { TRUE, type Var } from '@tautline/core';
import { CountedValue } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { type Expr, expressionOf, type Operand, type Term, term } from '../../expressions/nodes';
import { checkOperand, checkOperands } from '../../expressions/operands';
import type { TermOperator } from '../../expressions/operator';
import { mapInSteps, type Steps } from '../../expressions/steps';
import { valueLiterals } from '../all-different/post';
import { postTally } from './tally';

function* define(compiler: Compiler, { operands }: Term<null>, result: Var): Steps {
  const { engine } = compiler;
  const list = operands.slice(0, -1);
  const wanted = operands[list.length];
  const entries = yield* compiler.views(list);
  const { x, offset } = compiler.view(wanted);
  const isKnown = engine.isFixed(x);
  const matches = isKnown
    ? yield* valueLiterals(compiler, entries, engine.min(x) + offset)
    : yield* mapInSteps(compiler, list, 20, (entry) => compiler.literal(expressionOf(entry).eq(wanted)));
  yield* postTally(compiler, matches, null, { x: result, offset: 0 }, TRUE);
  if (isKnown) return;
  compiler.post(
    new CountedValue({ vars: entries.vars, offsets: entries.offsets.map((own) => own - offset) }, x, result),
  );
}

/** Its operands are the list and then the value. */
export const COUNT: TermOperator<null> = {
  name: 'count',
  value(values: readonly number[]): number {
    const last = values.length - 1;
    let total = 0;
    for (let i = 0; i < last; i++) if (values[i] === values[last]) total++;
    return total;
  },
  range(ranges) {
    const [low, high] = ranges[ranges.length - 1];
    const possible = ranges.slice(0, -1).filter(([min, max]) => min <= high && max >= low);
    return [low === high ? possible.filter(([min, max]) => min === max).length : 0, possible.length];
  },
  define,
};

/** How many entries of `list` equal `value`. */
export function count(list: Iterable<Operand>, value: Operand): Expr {
  return term(
    COUNT,
    [...checkOperands(list, 'the list of count()'), checkOperand(value, 'The value of count()')],
    null,
  );
}
