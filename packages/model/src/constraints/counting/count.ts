import { TRUE, type Var } from '@tautline/core';
import { CountedValue } from '@tautline/propagators';
import type { Compiler } from '../../compile/compiler';
import { checkSameLabels, isTextChoice, matches, mismatchIn } from '../../expressions/choice';
import { type Expr, expressionOf, type Operand, type Term, term } from '../../expressions/nodes';
import { checkNestedOperands, checkOperand, type Nested } from '../../expressions/operands';
import type { TermOperator } from '../../expressions/operator';
import { quoted, spelt } from '../../expressions/spelling';
import { mapInSteps, type Steps } from '../../expressions/steps';
import { valueLiterals } from '../all-different/post';
import { sum } from '../linear/sum';
import { postTally } from './tally';

function* define(compiler: Compiler, { operands }: Term<null>, result: Var): Steps {
  const { engine } = compiler;
  const list = operands.slice(0, -1);
  const wanted = operands[list.length];
  const entries = yield* compiler.views(list);
  const { x, offset } = compiler.view(wanted);
  const isKnown = engine.isFixed(x);
  const literals = isKnown
    ? yield* valueLiterals(compiler, entries, engine.min(x) + offset)
    : yield* mapInSteps(compiler, list, 20, (entry) => compiler.literal(expressionOf(entry).eq(wanted)));
  yield* postTally(compiler, literals, null, { x: result, offset: 0 }, TRUE);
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

/** How many entries of `list` equal `value`. For choices, that may be a label. */
export function count(list: Iterable<Nested<Operand>>, value: Operand | string): Expr {
  const entries = checkNestedOperands(list, 'the list of count()');
  if (typeof value !== 'string' || !entries.every(isTextChoice)) {
    checkSameLabels([...entries, value], 'count()');
    return term(COUNT, [...entries, checkOperand(value, 'The value of count()')], null);
  }
  if (entries.length === 0) return sum([]);
  const holder = entries.find((choice) => choice.has(value)) ?? entries[0];
  const code = holder.codeOf(value);
  const tally = mismatchIn(entries) ? sum(matches(entries, value)) : term(COUNT, [...entries, code], null);
  return spelt(tally, entries, (parts) => `count([${parts.join(', ')}], ${quoted(value)})`);
}
