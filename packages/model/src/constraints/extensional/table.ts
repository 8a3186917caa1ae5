import { describeValue, type Literal } from '@tautline/core';
import { type Graded, gradeTable, type Restated, restateTable } from '@tautline/search';
import type { Compiler } from '../../compile/compiler';
import { Choice, checkValue } from '../../expressions/choice';
import { type Condition, type Constraint, condition, isCompound, type Operand } from '../../expressions/nodes';
import { checkList, checkOperands, checkOptions } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { spelt } from '../../expressions/spelling';
import type { Steps } from '../../expressions/steps';
import type { Rows } from './coding';
import { postAllowed, postForbidden } from './relation';
import { type ShortRow, shortTable, writtenOut } from './wildcards';

/** The options of `table`. */
export interface TableOptions {
  /** Whether the rows are the combinations that are ruled out, rather than the allowed ones. */
  readonly forbidden?: boolean;
}

export interface TableData {
  readonly rows: readonly (readonly number[])[];
  readonly forbidden: boolean;
}

const LONGEST_SCAN = 64;
const CELLS_INDEXED_PER_CHECK = 4096;

/** The first `count` rows of a long table as text. It grows with each check, so that no one check pays for it all. */
interface RowIndex {
  readonly keys: Set<string>;
  count: number;
}

const rowIndices = /* @__PURE__ */ new WeakMap<TableData, RowIndex>();

function isAmong(values: readonly number[], rows: TableData['rows'], first: number): boolean {
  for (let r = first; r < rows.length; r++) {
    let i = 0;
    while (i < values.length && rows[r][i] === values[i]) i++;
    if (i === values.length) return true;
  }
  return false;
}

function isListed(values: readonly number[], data: TableData): boolean {
  const { rows } = data;
  if (rows.length <= LONGEST_SCAN) return isAmong(values, rows, 0);
  const index = rowIndices.get(data) ?? { keys: new Set<string>(), count: 0 };
  rowIndices.set(data, index);
  const end = Math.min(rows.length, index.count + CELLS_INDEXED_PER_CHECK / (values.length + 1));
  while (index.count < end) index.keys.add(rows[index.count++].join());
  return index.keys.has(values.join()) || isAmong(values, rows, index.count);
}

function* post(compiler: Compiler, { operands, data }: Condition<TableData>, guard: Literal, positive: boolean): Steps {
  const columns = yield* compiler.viewEach(operands);
  yield* (data.forbidden === positive ? postForbidden : postAllowed)(compiler, columns, data.rows, guard);
}

function tableText(operands: readonly string[], rows: number, forbidden: boolean): string {
  return `table([${operands.join(', ')}], ${rows} ${forbidden ? 'forbidden ' : ''}rows)`;
}

export const TABLE: RelationOperator<TableData> & Graded & Restated = {
  name: 'table',
  restate: restateTable,
  grading: gradeTable,
  holds: (values, data) => isListed(values, data) !== data.forbidden,
  format: (operands, { rows, forbidden }) => tableText(operands, rows.length, forbidden),
  post: (compiler, table, guard) => post(compiler, table, guard, true),
  postNegation: (compiler, table, guard) => post(compiler, table, guard, false),
  *postAtLevel(compiler, table, guard, level): Steps<boolean> {
    if (level !== 'domain' || table.operands.some(isCompound)) return false;
    yield* post(compiler, table, guard, true);
    return true;
  },
};

function checkCell(operand: Operand, cell: unknown, place: string): number | null {
  const isLabel = operand instanceof Choice && operand.has(cell);
  if (cell === null || (cell === '*' && !isLabel)) return null;
  if (typeof cell === 'number' || (typeof cell === 'string' && operand instanceof Choice))
    return checkValue(operand, cell, place);
  throw new TypeError(
    `${place} must be an integer, a choice's label or '*' for any value, but is ${describeValue(cell)}`,
  );
}

function checkRow(operands: readonly Operand[], row: unknown, place: string): ShortRow {
  const name = place.replace('Item', 'row').replace('the rows of ', '');
  const cells = checkList(row, name, (cell) => cell);
  if (cells.length !== operands.length) {
    throw new RangeError(`${place} has ${cells.length} values, but the list has ${operands.length} items`);
  }
  return checkList(cells, name, (cell, at, i) => checkCell(operands[i], cell, at));
}

/** By the caller's list: the copy last made of it. */
const copies = /* @__PURE__ */ new WeakMap<object, Rows>();

/** Tables over one list of rows hold one copy of it, and so one index, unless the caller has changed it since. */
function sharedCopy(given: object, copy: Rows): Rows {
  const earlier = copies.get(given);
  const isSame = (row: readonly number[], r: number): boolean =>
    row.length === copy[r].length && row.every((cell, i) => cell === copy[r][i]);
  if (earlier?.length === copy.length && earlier.every(isSame)) return earlier;
  copies.set(given, copy);
  return copy;
}

/**
 * The values of `list` form one of the `rows`; with `forbidden`, none of them. A cell is an integer, a label of its
 * column's choice, or `'*'` or `null` for any value.
 */
export function table(
  list: Iterable<Operand>,
  rows: Iterable<Iterable<number | string | null>>,
  options?: TableOptions,
): Constraint {
  const operands = checkOperands(list, 'the list of table()');
  checkOptions(options, 'table()', ['forbidden']);
  const forbidden = options?.forbidden ?? false;
  if (typeof forbidden !== 'boolean') {
    throw new TypeError(`The option forbidden of table() must be true or false, but is ${describeValue(forbidden)}`);
  }
  const checked = checkList(rows, 'the rows of table()', (row, place) => checkRow(operands, row, place));
  if (!checked.some((row) => row.includes(null))) {
    return condition(TABLE, operands, { rows: sharedCopy(rows, checked as number[][]), forbidden });
  }
  const plain = writtenOut(operands, checked);
  const made = plain
    ? condition(TABLE, operands, { rows: plain, forbidden })
    : shortTable(operands, checked, forbidden);
  const { length } = checked;
  return spelt(made, operands, (parts) => tableText(parts, length, forbidden));
}
