import { checkInteger, describeValue, type Literal } from '@tautline/core';
import { type Graded, gradeTable, type Restated, restateTable } from '@tautline/search';
import type { Compiler } from '../../compile/compiler';
import { type Condition, type Constraint, condition, isCompound, type Operand } from '../../expressions/nodes';
import { checkList, checkOperands, checkOptions } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import type { Steps } from '../../expressions/steps';
import { postAllowed, postForbidden } from './relation';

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

export const TABLE: RelationOperator<TableData> & Graded & Restated = {
  name: 'table',
  restate: restateTable,
  grading: gradeTable,
  holds: (values, data) => isListed(values, data) !== data.forbidden,
  format: (operands, { rows, forbidden }) =>
    `table([${operands.join(', ')}], ${rows.length} ${forbidden ? 'forbidden ' : ''}rows)`,
  post: (compiler, table, guard) => post(compiler, table, guard, true),
  postNegation: (compiler, table, guard) => post(compiler, table, guard, false),
  *postAtLevel(compiler, table, guard, level): Steps<boolean> {
    if (level !== 'domain' || table.operands.some(isCompound)) return false;
    yield* post(compiler, table, guard, true);
    return true;
  },
};

/** The values of `list` form one of the `rows`; with `forbidden`, none of them. */
export function table(list: Iterable<Operand>, rows: Iterable<Iterable<number>>, options?: TableOptions): Constraint {
  const operands = checkOperands(list, 'the list of table()');
  checkOptions(options, 'table()', ['forbidden']);
  const forbidden = options?.forbidden ?? false;
  if (typeof forbidden !== 'boolean') {
    throw new TypeError(`The option forbidden of table() must be true or false, but is ${describeValue(forbidden)}`);
  }
  const checked = checkList(rows, 'the rows of table()', (row, place) => {
    const values = checkList(row, place.replace('Item', 'row').replace('the rows of ', ''), checkInteger);
    if (values.length === operands.length) return values;
    throw new RangeError(`${place} has ${values.length} values, but the list has ${operands.length} items`);
  });
  return condition(TABLE, operands, { rows: checked, forbidden });
}
