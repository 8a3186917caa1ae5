// A table as clauses: each value needs one of its rows, and a row needs its values. Unit propagation on them is
// domain consistent, and a learned clause can name a row. With two columns, a row is its value in the other one.
// Source: Bacchus, "GAC via unit propagation", 2007.

import { append, DENSE_WIDTH, type Engine, FALSE, type Literal, NONE, type Var } from '@tautline/core';
import type { Compiler } from '../../compile/compiler';
import { mapInSteps, type Steps } from '../../expressions/steps';

const MOST_CELLS = 100_000;
/** Once an engine's clauses take this many words, further tables go to propagators, which are far smaller. */
const MOST_CLAUSE_WORDS = 1 << 24;

/** Whether a table with so many cells is best written as clauses. The variables must have their bounds already. */
export function prefersClauses(engine: Engine, vars: readonly Var[], cells: number): boolean {
  if (!engine.learning || cells > MOST_CELLS || engine.clauses.end > MOST_CLAUSE_WORDS) return false;
  return vars.every((x) => isDense(engine, x));
}

/** A wide variable has too many literals, and may lose a range of values without theirs turning false. */
function isDense(engine: Engine, x: Var): boolean {
  const words = engine.holes.wordsAt[x >> 1];
  if (words === NONE) return 0 - engine.rootMin(x ^ 1) - engine.rootMin(x) < DENSE_WIDTH;
  return words >= 0 && engine.holes.width[x >> 1] - 3 < DENSE_WIDTH;
}

/**
 * Gives the literal "x = value", and the same one each time. The engine's own answer turns to TRUE once x is fixed,
 * which may happen during a pause, and the rows of that value would then be split between two literals.
 */
export function steadyLiterals(compiler: Compiler, x: Var): (value: number) => Literal {
  const known = new Map<number, Literal>();
  return (value) => {
    const literal = known.get(value) ?? compiler.equalsLiteral(x, value);
    known.set(value, literal);
    return literal;
  };
}

/** Posts that each literal that is true lies in a row of true literals. There must be a row. */
export function* postSupports(compiler: Compiler, rows: readonly (readonly Literal[])[]): Steps {
  const columns = rows[0].map(() => new Map<Literal, number[]>());
  for (let i = 0; i < rows.length; i++) {
    columns.forEach((rowsWith, column) => {
      append(rowsWith, rows[i][column], i);
    });
    if (compiler.spend(8 * columns.length)) yield;
  }
  const isPair = columns.length === 2;
  const rowLiterals = yield* mapInSteps(compiler, isPair ? [] : rows, 20, (row) => {
    // A value that occurs in one row alone is that row.
    const chosen =
      row.find((literal, column) => columns[column].get(literal)?.length === 1) ?? compiler.engine.newBool();
    for (const literal of row) compiler.clause([chosen ^ 1, literal]);
    return chosen;
  });
  for (const [column, rowsWith] of columns.entries()) {
    // FALSE can stand for several values, so it spoils the count.
    const others = isPair && !columns[1 - column].has(FALSE) ? columns[1 - column].size : NONE;
    for (const [literal, members] of rowsWith) {
      if (members.length === others) continue;
      compiler.clause([literal ^ 1, ...members.map((i) => (isPair ? rows[i][1 - column] : rowLiterals[i]))]);
      if (compiler.spend(3 * members.length)) yield;
    }
  }
}
