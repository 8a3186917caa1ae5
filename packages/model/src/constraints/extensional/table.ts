import { checkInteger, describeValue } from '@tautline/core';
import { type Constraint, condition, type Operand } from '../../expressions/nodes';
import { checkList, checkOperands, checkOptions } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { postByMeaning } from '../../levels/by-meaning';

/** The options of `table`. */
export interface TableOptions {
  /** Whether the rows are the combinations that are ruled out, rather than the allowed ones. */
  readonly forbidden?: boolean;
}

export interface TableData {
  readonly rows: readonly (readonly number[])[];
  readonly forbidden: boolean;
}

export const TABLE: RelationOperator<TableData> = {
  name: 'table',
  holds: (values, { rows, forbidden }) => rows.some((row) => row.every((value, i) => value === values[i])) !== forbidden,
  format: (operands, { rows, forbidden }) =>
    `table([${operands.join(', ')}], ${rows.length} ${forbidden ? 'forbidden ' : ''}rows)`,
  post: (compiler, table, guard) => postByMeaning(compiler, table, guard, true),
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
