// Tables over views: their rows are cut down to what the domains allow, and become clauses or a propagator.
import { Domain, type Engine, type Literal, signed, TRUE, type Var, type Wake } from '@tautline/core';
import { AllowedRows, ForbiddenRows, type Table } from '@tautline/propagators';
import type { Compiler, View } from '../../compile/compiler';
import { isCompound, type Operand } from '../../expressions/nodes';

type Rows = readonly (readonly number[])[];

const MOST_CELLS_AS_CLAUSES = 100_000;

/** Whether a table with so many cells is best written as clauses, whose helpers make short learned clauses. */
export function prefersClauses(engine: Engine, cells: number): boolean {
  return engine.learning && cells <= MOST_CELLS_AS_CLAUSES;
}

/** Whether each operand is a number or a variable that occurs once. */
export function areDistinctVariables(operands: readonly Operand[]): boolean {
  const variables = operands.filter((operand) => typeof operand !== 'number');
  return !variables.some(isCompound) && new Set(variables).size === variables.length;
}

/** Posts guard -> the columns form one of the rows. `cells` is the size of the whole that this table is part of. */
export function postAllowed(compiler: Compiler, columns: readonly View[], all: Rows, guard: Literal, cells = 0): void {
  const relation = relationOf(compiler.engine, columns, all);
  const { vars, rows } = relation;
  if (rows.length === 0) compiler.clause([guard ^ 1]);
  else if (vars.length === 0) return;
  else if (guard !== TRUE) compiler.post(new AllowedRows(relation, guard));
  else if (vars.length === 1 || prefersClauses(compiler.engine, Math.max(cells, vars.length * rows.length))) {
    postSupports(compiler, relation);
  } else compiler.post(new AllowedRows(relation, TRUE));
}

/** Posts guard -> the columns form none of the rows. */
export function postForbidden(compiler: Compiler, columns: readonly View[], all: Rows, guard: Literal): void {
  const { engine } = compiler;
  const relation = relationOf(engine, columns, all);
  const { vars, rows } = relation;
  if (rows.length === 0) return;
  // One clause a row gives the best reasons, but misses a value whose every completion is forbidden.
  if (vars.length === 0 || prefersClauses(engine, vars.length * rows.length)) {
    for (const row of rows) compiler.clause([guard ^ 1, ...vars.map((x, i) => engine.equalsLiteral(x, row[i]) ^ 1)]);
  }
  if (vars.length > 0) compiler.post(new ForbiddenRows(relation, guard));
}

/** The rows that the domains allow, sorted, over the variables that are not fixed, each of them once. */
function relationOf(engine: Engine, columns: readonly View[], all: Rows): Table {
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
  }
  rows.sort(compareRows);
  return { vars: [...placeOf.keys()], rows: rows.filter((row, i) => i === 0 || compareRows(rows[i - 1], row) !== 0) };
}

function compareRows(a: readonly number[], b: readonly number[]): number {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return 0;
}

/**
 * Each value needs one of its rows, and a row needs its values; unit propagation on that is domain consistent
 * (Bacchus, "GAC via unit propagation", 2007). With two columns, a row is the value in the other one.
 */
function postSupports(compiler: Compiler, { vars, rows }: Table): void {
  const { engine } = compiler;
  const groups = vars.map((x, column) => {
    const rowsWith = new Map<number, number[]>();
    rows.forEach((row, i) => {
      if (rowsWith.get(row[column])?.push(i) === undefined) rowsWith.set(row[column], [i]);
    });
    compiler.narrow(engine.restrict(x, Domain.of(rowsWith.keys())));
    return rowsWith;
  });
  compiler.note('domain', 'domain', 0 as Wake);
  if (vars.length === 1) return;
  const valueLiteral = (row: number, column: number): Literal => engine.equalsLiteral(vars[column], rows[row][column]);
  const rowLiterals = (vars.length === 2 ? [] : rows).map((row, i) => {
    const telling = groups.findIndex((rowsWith, column) => rowsWith.get(row[column])?.length === 1);
    const literal = telling < 0 ? engine.newBool() : valueLiteral(i, telling);
    for (let column = 0; column < vars.length; column++) compiler.clause([literal ^ 1, valueLiteral(i, column)]);
    return literal;
  });
  groups.forEach((rowsWith, column) => {
    for (const members of rowsWith.values()) {
      if (vars.length === 2 && members.length === groups[1 - column].size) continue;
      const supports = members.map((row) => (vars.length === 2 ? valueLiteral(row, 1 - column) : rowLiterals[row]));
      supports.push(valueLiteral(members[0], column) ^ 1);
      compiler.clause(supports);
    }
  });
}
