import type { Range, Var } from '@tautline/core';
import { Element } from '@tautline/propagators';
import type { Compiler, View } from '../../compile/compiler';
import { checkSameLabels } from '../../expressions/choice';
import {
  Condition,
  type Constraint,
  type Expr,
  expressionOf,
  IntVar,
  type Operand,
  type Term,
  term,
} from '../../expressions/nodes';
import {
  checkList,
  checkNestedOperands,
  checkOperand,
  checkOperands,
  isRow,
  type Nested,
} from '../../expressions/operands';
import type { TermOperator } from '../../expressions/operator';
import { spelt } from '../../expressions/spelling';
import type { Steps } from '../../expressions/steps';
import { declaredRange } from '../../expressions/total';
import { sum } from '../linear/sum';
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
    if (index instanceof Condition && length >= 2) return [];
    return [index.ge(0), index.lt(length)];
  },
  define,
  format: ([index, ...list]) => `element([${list.join(', ')}], ${index})`,
};

/** The item of `list` at `index`, counting from 0. Undefined where the index is out of range. */
export function element(list: Iterable<Operand>, index: Operand): Expr;
/** `grid[i][j]` for `[i, j]`, in any number of dimensions. Undefined where an index is out of its own range. */
export function element(grid: Iterable<Nested<Operand>>, indices: readonly Operand[]): Expr;
export function element(list: Iterable<Nested<Operand>>, index: Operand | readonly Operand[]): Expr {
  if (Array.isArray(index)) return cellOf(list, checkOperands(index, 'the indices of element()'));
  if (Array.isArray(list) && isRow(list[0])) {
    throw new TypeError('element() needs an index for each dimension of a grid, as in element(grid, [i, j])');
  }
  const items = checkOperands(list, 'the list of element()');
  checkSameLabels(items, 'element()');
  return term(ELEMENT, [checkOperand(index, 'The index of element()'), ...items], null);
}

function cellOf(grid: unknown, indices: readonly Operand[]): Expr {
  const rows = checkList(grid, 'the grid of element()', (row) => row);
  const items = checkNestedOperands(rows, 'the grid of element()');
  const sizes = sizesOf(rows, indices.length);
  checkSameLabels(items, 'element()');
  // A number picks its rows now. Any other index is a digit of the place among the cells that are left.
  const isPicked = indices.map((index, i) => typeof index === 'number' && index >= 0 && index < sizes[i]);
  const digits: Operand[] = [];
  const strides: number[] = [];
  let cells = items;
  let stride = 1;
  for (let i = sizes.length - 1; i >= 0; i--) {
    if (isPicked[i]) cells = cells.filter((_, place) => Math.floor(place / stride) % sizes[i] === indices[i]);
    else {
      digits.push(indices[i]);
      strides.push(stride);
      stride *= sizes[i];
    }
  }
  const open = sizes.filter((_, i) => !isPicked[i]).reverse();
  const place =
    digits.length === 1
      ? digits[0]
      : sum(
          digits.map((digit, i) => confined(digit, open[i])),
          strides,
        );
  const cell = term(ELEMENT, [place, ...cells], null);
  return spelt(cell, indices, (parts) => `element(${sizes.join('x')} grid, [${parts.join(', ')}])`);
}

/** The index, but undefined outside its own range, where it would name a cell of another row. */
function confined(index: Operand, size: number): Operand {
  const [min, max] = declaredRange(index);
  return min >= 0 && max < size
    ? index
    : element(
        Array.from({ length: size }, (_, i) => i),
        index,
      );
}

/** The length of each dimension of a grid, all of whose rows must be alike. */
function sizesOf(grid: readonly unknown[], dimensions: number): number[] {
  const sizes: number[] = [];
  let level: readonly unknown[] = [grid];
  for (let depth = 0; depth <= dimensions; depth++) {
    if (level.some((item) => isRow(item) === (depth === dimensions))) {
      throw new TypeError(`element() needs an index for each dimension of its grid, but got ${dimensions}`);
    }
    if (depth === dimensions) break;
    const rows = level as readonly ArrayLike<unknown>[];
    const size = rows[0]?.length ?? 0;
    const odd = rows.find(({ length }) => length !== size);
    if (odd) throw new RangeError(`The rows of the grid of element() differ in length: ${size} and ${odd.length}`);
    sizes.push(size);
    level = rows.flatMap((row) => Array.from(row));
  }
  return sizes;
}
