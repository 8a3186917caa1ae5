import { load } from './load.mjs';

const { allDifferent, Model, Solver } = await load('tautline');
const { Schedule } = await load('tautline/scheduling');

const model = new Model();
const rows = model.ints(8, 0, 7);
for (const slope of [-1, 0, 1]) model.add(allDifferent(rows.map((row, column) => row.plus(slope * column))));
const queens = [...new Solver(model).solutions()].length;

// Node loads Immutable.js through a shim, which only the built package has.
const colour = model.choice(['red', 'green']);
model.add(colour.ne('red'));
const colours = colour.labelsIn(new Solver(model).propagate());

const schedule = new Schedule();
const saw = schedule.machine('saw');
schedule.task('legs', { duration: 2, uses: [saw] });
schedule.task('top', { duration: 3, uses: [saw] });
const { objective: makespan } = await schedule.solve();

console.log(JSON.stringify({ queens, colours, makespan }));
