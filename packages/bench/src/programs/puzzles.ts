// Solves a classic puzzle through the public API with default settings. suites/api.ts has the same models in MiniZinc.
// usage: node puzzles.mjs queens|golomb SIZE SECONDS
import { allDifferent, Model, Solver } from 'tautline';

export interface PuzzleAnswer {
  readonly finished: boolean;
  /** The number of solutions, or the least length. */
  readonly value: number | undefined;
  readonly conflicts: number | undefined;
}

function queens(size: number, timeLimitMs: number): PuzzleAnswer {
  const model = new Model();
  const rows = model.ints(size, 0, size - 1, 'q');
  model.add(allDifferent(rows));
  model.add(allDifferent(rows.map((row, column) => row.plus(column))));
  model.add(allDifferent(rows.map((row, column) => row.minus(column))));
  const solutions = new Solver(model).solutions({ timeLimitMs });
  let value = 0;
  for (const _ of solutions) value++;
  const { result } = solutions;
  return { finished: result?.stopReason === 'complete', value, conflicts: result?.stats.conflicts };
}

function golomb(size: number, timeLimitMs: number): PuzzleAnswer {
  const model = new Model();
  const marks = model.ints(size, 0, size * size, 'mark');
  const distances = marks.flatMap((mark, i) => marks.slice(i + 1).map((later) => later.minus(mark)));
  model.add(marks[0].eq(0));
  for (let i = 1; i < size; i++) model.add(marks[i - 1].lt(marks[i]));
  model.add(allDifferent(distances));
  model.add(distances[0].lt(distances[distances.length - 1]));
  model.minimize(marks[size - 1]);
  const { status, objective, stats } = new Solver(model).solveSync({ timeLimitMs });
  return { finished: status === 'optimal', value: objective, conflicts: stats.conflicts };
}

const [name, size, seconds] = process.argv.slice(2);
console.log(JSON.stringify((name === 'queens' ? queens : golomb)(Number(size), Number(seconds) * 1000)));
