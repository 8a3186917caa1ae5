// A sudoku: each row, column and box holds every digit once.
import { allDifferent, Model, Solver } from 'tautline';

const puzzle = `
  .792....5
  .6.4.....
  ....8...7
  9..7...2.
  7.8...9.4
  .2...9..6
  5...9....
  .....7.1.
  1....287.`;

const model = new Model();
const lines = puzzle.trim().split(/\s+/);
const grid = lines.map((line) => [...line].map((clue) => (clue === '.' ? model.int(1, 9) : model.int([Number(clue)]))));

for (let i = 0; i < 9; i++) {
  const [top, left] = [i - (i % 3), 3 * (i % 3)];
  model.add(allDifferent(grid[i]));
  model.add(allDifferent(grid.map((row) => row[i])));
  model.add(allDifferent(grid.slice(top, top + 3).flatMap((row) => row.slice(left, left + 3))));
}

const { solution } = new Solver(model).solveSync();
for (const row of grid) console.log(solution?.value(row).join(' '));
