import { checkInteger, describeValue, type Literal } from '@tautline/core';
import type { Compiler } from '../../compile/compiler';
import { type Condition, type Constraint, condition, isCompound, type Operand } from '../../expressions/nodes';
import { checkList, checkOperands, checkOptions } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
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
/** The rows of long tables as text, since every solution is checked against them. */
const rowKeys = new WeakMap<TableData, Set<string>>();

function isListed(values: readonly number[], data: TableData): boolean {
  const { rows } = data;
  if (rows.length <= LONGEST_SCAN) return rows.some((row) => row.every((value, i) => value === values[i]));
  const keys = rowKeys.get(data) ?? new Set(rows.map((row) => row.join()));
  rowKeys.set(data, keys);
  return keys.has(values.join());
}

function post(compiler: Compiler, { operands, data }: Condition<TableData>, guard: Literal, positive: boolean): void {
  const columns = operands.map((operand) => compiler.view(operand));
  (data.forbidden === positive ? postForbidden : postAllowed)(compiler, columns, data.rows, guard);
}

export const TABLE: RelationOperator<TableData> = {
  name: 'table',
  holds: (values, data) => isListed(values, data) !== data.forbidden,
  format: (operands, { rows, forbidden }) =>
    `table([${operands.join(', ')}], ${rows.length} ${forbidden ? 'forbidden ' : ''}rows)`,
  post: (compiler, table, guard) => post(compiler, table, guard, true),
  postNegation: (compiler, table, guard) => post(compiler, table, guard, false),
  postAtLevel(compiler, table, guard, level): boolean {
    if (level !== 'domain' || table.operands.some(isCompound)) return false;
    post(compiler, table, guard, true);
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
