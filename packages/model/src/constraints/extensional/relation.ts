// Tables over views: their rows are cut down to what the domains allow, and become clauses or a propagator.

import { type Literal, type Propagator, signed, TRUE, type Var, type Wake } from '@tautline/core';
import { AllowedRows, ForbiddenRows, type Table } from '@tautline/propagators';
import type { Compiler, View } from '../../compile/compiler';
import { isCompound, type Operand } from '../../expressions/nodes';
import { mapInSteps, type Steps, sortInSteps } from '../../expressions/steps';
import { restrictTo } from '../linear/membership';
import { postSupports, prefersClauses, steadyLiterals } from './supports';

type Rows = readonly (readonly number[])[];

/** A Boolean for each row pays only while there are at most this many rows for each value. */
const MOST_ROWS_PER_VALUE = 2;

/** Whether each operand is a number or a variable that occurs once. */
export function areDistinctVariables(operands: readonly Operand[]): boolean {
  const variables = operands.filter((operand) => typeof operand !== 'number');
  return !variables.some(isCompound) && new Set(variables).size === variables.length;
}

/** Posts guard -> the columns form one of the rows. */
export function* postAllowed(compiler: Compiler, columns: readonly View[], all: Rows, guard: Literal): Steps {
  const relation = yield* relationOf(compiler, columns, all);
  if (relation.rows.length === 0) compiler.clause([guard ^ 1]);
  else if (guard === TRUE) yield* postRequired(compiler, relation);
  else if (relation.vars.length > 0) postOver(compiler, relation, new AllowedRows(relation, guard));
}

function* postRequired(compiler: Compiler, relation: Table): Steps {
  const { engine } = compiler;
  const { vars, rows } = relation;
  let values = 0;
  for (const [column, x] of vars.entries()) {
    values += yield* restrictTo(compiler, x, yield* mapInSteps(compiler, rows, 3, (row) => row[column]));
  }
  const hasFewRows = vars.length === 2 || rows.length <= MOST_ROWS_PER_VALUE * values;
  if (vars.length <= 1) compiler.note('domain', 'domain', 0 as Wake);
  else if (hasFewRows && prefersClauses(engine, vars, vars.length * rows.length)) {
    const literalOf = vars.map((x) => steadyLiterals(compiler, x));
    const literals = yield* mapInSteps(compiler, rows, 6 * vars.length, (row) =>
      row.map((value, column) => literalOf[column](value)),
    );
    yield* postSupports(compiler, literals);
  } else postOver(compiler, relation, new AllowedRows(relation, TRUE));
}

/** Posts guard -> the columns form none of the rows. */
export function* postForbidden(compiler: Compiler, columns: readonly View[], all: Rows, guard: Literal): Steps {
  const { engine } = compiler;
  const relation = yield* relationOf(compiler, columns, all);
  const { vars, rows } = relation;
  if (rows.length === 0) return;
  // One clause a row gives the best reasons, but misses a value whose every completion is forbidden.
  if (vars.length === 0 || prefersClauses(engine, vars, vars.length * rows.length)) {
    for (const row of rows) {
      compiler.clause([guard ^ 1, ...vars.map((x, i) => compiler.equalsLiteral(x, row[i]) ^ 1)]);
      if (compiler.spend(10)) yield;
    }
  }
  if (vars.length > 0) postOver(compiler, relation, new ForbiddenRows(relation, guard));
}

/** A table's propagator indexes every cell when it is posted. */
function postOver(compiler: Compiler, { vars, rows }: Table, propagator: Propagator): void {
  compiler.spend(5 * vars.length * rows.length);
  compiler.post(propagator);
}

/** The rows that the domains allow, sorted, over the variables that are not fixed, each of them once. */
function* relationOf(compiler: Compiler, columns: readonly View[], all: Rows): Steps<Table> {
  const { engine } = compiler;
  const placeOf = new Map<Var, number>();
  for (const { x } of columns) if (!engine.isFixed(x) && !placeOf.has(x & ~1)) placeOf.set(x & ~1, placeOf.size);
  const places = columns.map(({ x }) => placeOf.get(x & ~1));
  const rows: number[][] = [];
  for (const given of all) {
    const row: number[] = [];
    const fits = columns.every(({ x, offset }, i) => {
      const place = places[i];
      if (!engine.has(x, given[i] - offset)) return false;
      if (place === row.length) row.push(signed(x, given[i] - offset));
      return place === undefined || row[place] === signed(x, given[i] - offset);
    });
    if (fits) rows.push(row);
    if (compiler.spend(10 + 4 * columns.length)) yield;
  }
  const distinct: number[][] = [];
  for (const row of yield* sortInSteps(compiler, rows, 5 + (placeOf.size >> 3), compareRows)) {
    if (distinct.length === 0 || compareRows(distinct[distinct.length - 1], row) !== 0) distinct.push(row);
    if (compiler.spend(10 + (placeOf.size >> 3))) yield;
  }
  return { vars: [...placeOf.keys()], rows: distinct };
}

function compareRows(a: readonly number[], b: readonly number[]): number {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return 0;
}
