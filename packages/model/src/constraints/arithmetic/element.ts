import type { Range, Var } from '@tautline/core';
import { Element } from '@tautline/propagators';
import type { Compiler, View } from '../../compile/compiler';
import {
  type Constraint,
  type Expr,
  expressionOf,
  IntVar,
  type Operand,
  type Term,
  term,
} from '../../expressions/nodes';
import { checkOperand, checkOperands } from '../../expressions/operands';
import type { TermOperator } from '../../expressions/operator';
import type { Steps } from '../../expressions/steps';
import { postLookup } from './lookup';
import { postEquation } from './signs';

/** The index, or where that is out of range one that is not. Null if it is never in range. */
function indexInRange(compiler: Compiler, term: Term): View | null {
  const { engine } = compiler;
  const last = term.operands.length - 2;
  const given = compiler.view(term.operands[0]);
  if (engine.min(given.x) + given.offset >= 0 && engine.max(given.x) + given.offset <= last) return given;
  const defined = compiler.definedLiteral(term);
  const standIn = engine.next(given.x, -1 - given.offset) + given.offset;
  if (standIn > Math.min(last, engine.max(given.x) + given.offset)) return null;
  const { x, offset } = engine.isTrue(defined)
    ? given
    : { x: compiler.variableWhere(defined, term.operands[0], standIn), offset: 0 };
  compiler.narrow(engine.setMin(x, 0 - offset) && engine.setMax(x, last - offset));
  return { x, offset };
}

function* define(compiler: Compiler, term: Term, result: Var): Steps {
  const { engine } = compiler;
  const index = indexInRange(compiler, term);
  if (engine.infeasible) return;
  if (index === null) {
    compiler.narrow(engine.fix(result, engine.min(result)));
    return;
  }
  const first = engine.min(index.x);
  const items = term.operands.slice(1 + first + index.offset, 2 + engine.max(index.x) + index.offset);
  if (items.every((item) => typeof item === 'number')) {
    yield* postLookup(compiler, index.x, first, items, result);
    return;
  }
  const { vars, offsets } = yield* compiler.views(items);
  if (vars.every((x) => engine.isFixed(x))) {
    const values = vars.map((x, i) => engine.min(x) + offsets[i]);
    yield* postLookup(compiler, index.x, first, values, result);
  } else if (vars.length === 1) postEquation(compiler, [vars[0], result], [1, -1], offsets[0]);
  else compiler.post(new Element(index.x, first, vars, offsets, result));
}

/** Its operands are the index and then the list. */
export const ELEMENT: TermOperator<null> = {
  name: 'element',
  value: (values) => (values[0] >= 0 && values[0] < values.length - 1 ? values[values[0] + 1] : Number.NaN),
  range(ranges: readonly Range[]): Range {
    let min = Infinity;
    let max = -Infinity;
    for (let i = Math.max(0, ranges[0][0]); i <= Math.min(ranges.length - 2, ranges[0][1]); i++) {
      min = Math.min(min, ranges[i + 1][0]);
      max = Math.max(max, ranges[i + 1][1]);
    }
    return [min, max];
  },
  conditions(operands: readonly Operand[]): Constraint[] {
    const index = expressionOf(operands[0]);
    const length = operands.length - 1;
    if (index instanceof IntVar && index.domain.min >= 0 && index.domain.max < length) return [];
    return [index.ge(0), index.lt(length)];
  },
  define,
  format: ([index, ...list]) => `element([${list.join(', ')}], ${index})`,
};

/** The item of `list` at `index`, counting from 0. Undefined where the index is out of range. */
export function element(list: Iterable<Operand>, index: Operand): Expr {
  const items = checkOperands(list, 'the list of element()');
  return term(ELEMENT, [checkOperand(index, 'The index of element()'), ...items], null);
}
