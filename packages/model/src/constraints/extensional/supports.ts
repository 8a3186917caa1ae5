// A table as clauses: each value needs one of its rows, and a row needs its values. Unit propagation on them is
// domain consistent, and a learned clause can name a row. With two columns, a row is its value in the other one.
// Source: Bacchus, "GAC via unit propagation", 2007.
import { DENSE_WIDTH, type Engine, type Literal, NONE, type Var } from '@tautline/core';
import type { Compiler } from '../../compile/compiler';

const MOST_CELLS = 100_000;
/** Once an engine's clauses take this many words, further tables go to propagators, which are far smaller. */
const MOST_CLAUSE_WORDS = 1 << 24;

/** Whether a table with so many cells is best written as clauses. The variables must have their bounds already. */
export function prefersClauses(engine: Engine, vars: readonly Var[], cells: number): boolean {
  if (!engine.learning || cells > MOST_CELLS || engine.clauses.end > MOST_CLAUSE_WORDS) return false;
  return vars.every((x) => isDense(engine, x));
}

/** A wide variable can lose a range of values without the literals of those values turning false. */
function isDense(engine: Engine, x: Var): boolean {
  const words = engine.holes.wordsAt[x >> 1];
  return words === NONE ? 0 - engine.rootMin(x ^ 1) - engine.rootMin(x) < DENSE_WIDTH : words >= 0;
}

/** Posts that each literal that is true lies in a row of true literals. There must be a row. */
export function postSupports(compiler: Compiler, rows: readonly (readonly Literal[])[]): void {
  const columns = rows[0].map((_, column) => {
    const rowsWith = new Map<Literal, number[]>();
    rows.forEach((row, i) => {
      if (rowsWith.get(row[column])?.push(i) === undefined) rowsWith.set(row[column], [i]);
    });
    return rowsWith;
  });
  const isPair = columns.length === 2;
  const rowLiterals = (isPair ? [] : rows).map((row) => {
    // A value that occurs in one row alone is that row.
    const chosen =
      row.find((literal, column) => columns[column].get(literal)?.length === 1) ?? compiler.engine.newBool();
    for (const literal of row) compiler.clause([chosen ^ 1, literal]);
    return chosen;
  });
  columns.forEach((rowsWith, column) => {
    for (const [literal, members] of rowsWith) {
      if (isPair && members.length === columns[1 - column].size) continue;
      compiler.clause([literal ^ 1, ...members.map((i) => (isPair ? rows[i][1 - column] : rowLiterals[i]))]);
    }
  });
}
