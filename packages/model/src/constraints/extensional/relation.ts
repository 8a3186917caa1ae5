// Tables over views: their rows are cut down to what the domains allow, and become clauses or a propagator.

import { type Literal, type Propagator, TRUE, type Wake } from '@tautline/core';
import { AllowedRows, ForbiddenRows, type Table } from '@tautline/propagators';
import type { Compiler, View } from '../../compile/compiler';
import { isCompound, type Operand } from '../../expressions/nodes';
import type { Steps } from '../../expressions/steps';
import { restrictToSorted } from '../linear/membership';
import { type Rows, tableOf } from './coding';
import { postSupports, prefersClauses } from './supports';

/** A Boolean for each row pays only while there are at most this many rows for each value. */
const MOST_ROWS_PER_VALUE = 2;

/** Whether each operand is a number or a variable that occurs once. */
export function areDistinctVariables(operands: readonly Operand[]): boolean {
  const variables = operands.filter((operand) => typeof operand !== 'number');
  return !variables.some(isCompound) && new Set(variables).size === variables.length;
}

/** Posts guard -> the columns form one of the rows. */
export function* postAllowed(compiler: Compiler, columns: readonly View[], all: Rows, guard: Literal): Steps {
  const table = yield* tableOf(compiler, columns, all);
  if (table.rows.count === 0) compiler.clause([guard ^ 1]);
  else if (guard === TRUE) yield* postRequired(compiler, table);
  else if (table.vars.length > 0) postOver(compiler, table, new AllowedRows(table, guard));
}

function* postRequired(compiler: Compiler, table: Table): Steps {
  const { vars, values, rows } = table;
  const { firstEntry } = rows;
  for (const [column, x] of vars.entries()) {
    compiler.engine.expectHoles(x, firstEntry[column + 1] - firstEntry[column]);
    yield* restrictToSorted(compiler, x, values.slice(firstEntry[column], firstEntry[column + 1]));
  }
  const hasFewRows = vars.length === 2 || rows.count <= MOST_ROWS_PER_VALUE * values.length;
  if (vars.length <= 1) compiler.note('domain', 'domain', 0 as Wake);
  else if (hasFewRows && prefersClauses(compiler.engine, vars, rows.entries.length)) {
    yield* postSupports(compiler, yield* literalRows(compiler, table));
  } else postOver(compiler, table, new AllowedRows(table, TRUE));
}

/** Posts guard -> the columns form none of the rows. */
export function* postForbidden(compiler: Compiler, columns: readonly View[], all: Rows, guard: Literal): Steps {
  const table = yield* tableOf(compiler, columns, all);
  const { vars, rows } = table;
  if (rows.count === 0) return;
  // One clause a row gives the best reasons, but misses a value whose every completion is forbidden.
  if (vars.length === 0 || prefersClauses(compiler.engine, vars, rows.entries.length)) {
    for (const row of yield* literalRows(compiler, table)) {
      compiler.clause([guard ^ 1, ...row.map((literal) => literal ^ 1)]);
      if (compiler.spend(10)) yield;
    }
  }
  if (vars.length > 0) postOver(compiler, table, new ForbiddenRows(table, guard));
}

/** Each cell as the literal "x = value". An entry keeps its literal, even if x is fixed during a pause. */
function* literalRows(compiler: Compiler, { vars, values, rows }: Table): Steps<Literal[][]> {
  const literalOf = new Array<Literal | undefined>(values.length);
  const literals: Literal[][] = [];
  for (let row = 0; row < rows.count; row++) {
    const cells = vars.map((x, column) => {
      const entry = rows.entries[row * vars.length + column];
      literalOf[entry] ??= compiler.equalsLiteral(x, values[entry]);
      return literalOf[entry];
    });
    literals.push(cells);
    if (compiler.spend(4 + 2 * vars.length)) yield;
  }
  return literals;
}

/** The first propagator over some rows packs them. */
function postOver(compiler: Compiler, { vars, values, rows }: Table, propagator: Propagator): void {
  for (const [column, x] of vars.entries()) {
    compiler.engine.expectHoles(x, rows.firstEntry[column + 1] - rows.firstEntry[column]);
  }
  compiler.spend(200 + values.length + (rows.isPacked ? 0 : rows.entries.length));
  compiler.post(propagator);
}
