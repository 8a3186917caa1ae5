// Tables whose rows leave cells open. A small one is written out, and any other becomes logic of its own size.
import { type Constraint, expressionOf, IntVar, isPartial, type Operand } from '../../expressions/nodes';
import { and, or } from '../logic/connectives';

/** A null stands for any value. */
export type ShortRow = readonly (number | null)[];

const MOST_WRITTEN_OUT = 1000;
const MOST_GROWTH = 4;

/** The plain rows that these stand for, unless they are many or a wildcard's column is not a variable. */
export function writtenOut(operands: readonly Operand[], rows: readonly ShortRow[]): number[][] | undefined {
  const sizes = operands.map((operand) => (operand instanceof IntVar ? operand.domain.size : Infinity));
  const most = Math.max(MOST_WRITTEN_OUT, MOST_GROWTH * rows.length);
  let count = 0;
  for (const row of rows) count += row.reduce<number>((n, cell, i) => (cell === null ? n * (sizes[i] || 1) : n), 1);
  if (count > most) return undefined;
  return rows.flatMap((row) => {
    let plain = [row.slice() as number[]];
    row.forEach((cell, i) => {
      if (cell !== null) return;
      const values = [...(operands[i] as IntVar).domain];
      plain = plain.flatMap((each) =>
        values.length === 1 ? [each.fill(values[0], i, i + 1)] : copies(each, i, values),
      );
    });
    return plain;
  });
}

function copies(row: readonly number[], column: number, values: readonly number[]): number[][] {
  return values.map((value) => row.slice().fill(value, column, column + 1));
}

/** Some row matches, or with `forbidden` none does. */
export function shortTable(operands: readonly Operand[], rows: readonly ShortRow[], forbidden: boolean): Constraint {
  const columns = operands.map((operand) => new Column(operand));
  const matches = rows.map((row) => and(row.flatMap((cell, i) => (cell === null ? [] : [columns[i].is(cell)]))));
  // An item belongs to the table, and must be defined, even if no row looks at it.
  const scope = columns
    .filter(({ operand, isRead }) => isPartial(operand) || !isRead)
    .map(({ operand }) => expressionOf(operand).eq(operand));
  if (forbidden) return and([...scope, ...matches.map((match) => match.not())]);
  const supports = columns.flatMap((column, i) =>
    column.supports(
      rows.map((row) => row[i]),
      matches,
    ),
  );
  return and([...scope, or(matches), ...supports]);
}

class Column {
  private readonly equalities = new Map<number, Constraint>();

  constructor(readonly operand: Operand) {}

  get isRead(): boolean {
    return this.equalities.size > 0;
  }

  is(value: number): Constraint {
    const equality = this.equalities.get(value) ?? expressionOf(this.operand).eq(value);
    this.equalities.set(value, equality);
    return equality;
  }

  /** Each value needs a matching row that has it or a wildcard. That is implied, but makes the pruning complete. */
  supports(cells: ShortRow, matches: readonly Constraint[]): Constraint[] {
    if (!this.isRead) return [];
    const rowsWith = new Map<number | null, Constraint[]>();
    cells.forEach((cell, i) => {
      if (rowsWith.get(cell)?.push(matches[i]) === undefined) rowsWith.set(cell, [matches[i]]);
    });
    const open = rowsWith.get(null);
    // The `and` keeps it one literal in all the clauses.
    const anyOpen = open === undefined ? [] : [and([or(open)])];
    const listed = Array.from(this.equalities, ([value, equality]) =>
      or([equality.not(), ...anyOpen, ...(rowsWith.get(value) as Constraint[])]),
    );
    return [...listed, or([expressionOf(this.operand).in(this.equalities.keys()), ...anyOpen])];
  }
}
