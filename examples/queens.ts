// Eight queens on a chessboard, none attacking another. queens[row] is the column of that row's queen.
import { allDifferent, Model, Solver } from 'tautline';

const size = 8;
const model = new Model();
const queens = model.ints(size, 0, size - 1, 'queen');

model.add(allDifferent(queens));
model.add(allDifferent(queens.map((column, row) => column.plus(row))));
model.add(allDifferent(queens.map((column, row) => column.minus(row))));

const boards = Array.from(new Solver(model).solutions(), (solution) => solution.value(queens));
for (const column of boards[0]) console.log(`${'. '.repeat(column)}Q${' .'.repeat(size - 1 - column)}`);
console.log(`${boards.length} solutions`);
