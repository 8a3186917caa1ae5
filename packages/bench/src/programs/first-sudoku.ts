// Prints the milliseconds from before the import to a hard sudoku's solution.
// usage: node first-sudoku.mjs
export {};

const PUZZLE = '8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4..';

const began = performance.now();
const { allDifferent, Model, Solver } = await import('tautline');
const imported = performance.now();
const model = new Model();
const cells = [...PUZZLE].map((clue) => (clue === '.' ? model.int(1, 9) : model.int([Number(clue)])));
const groupings: ((cell: number) => number)[] = [
  (cell) => Math.floor(cell / 9),
  (cell) => cell % 9,
  (cell) => 3 * Math.floor(cell / 27) + Math.floor((cell % 9) / 3),
];
for (const groupOf of groupings) {
  for (let group = 0; group < 9; group++) model.add(allDifferent(cells.filter((_, cell) => groupOf(cell) === group)));
}
const { status } = await new Solver(model).solve();
if (status !== 'feasible') throw new Error(`the sudoku is ${status}`);
console.log(JSON.stringify({ total: performance.now() - began, import: imported - began }));
