const { Model } = require('tautline');
const { ParallelSolver } = require('tautline/parallel');

const model = new Model();
model.maximize(model.int(0, 7));
new ParallelSolver(model, { workers: 2 }).solve().then(
  ({ status, objective }) => console.log(status, objective),
  ({ message }) => console.log(message),
);
