import { Model } from 'tautline';
import { ParallelSolver } from 'tautline/parallel';
import { Schedule } from 'tautline/scheduling';
import { multipleOf } from '../rules.mjs';

const schedule = new Schedule();
const saw = schedule.machine('saw');
schedule.task('legs', { duration: 2, uses: [saw] });
schedule.task('top', { duration: 3, uses: [saw] });

const model = new Model();
const x = model.int(0, 100);
model.add(multipleOf(x, 7));
model.maximize(x);

const createWorker = () => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
const outcomeOf = (solving) =>
  solving.then(
    ({ status, objective }) => `${status} ${objective}`,
    ({ message }) => message,
  );

const outcomes = {
  isolated: crossOriginIsolated,
  schedule: await outcomeOf(schedule.solve({ workers: 2 })),
  ownWorker: await outcomeOf(new ParallelSolver(model, { workers: 2, createWorker }).solve()),
  missing: await outcomeOf(new ParallelSolver(model, { workers: 1 }).solve()),
  broken: await outcomeOf(
    new ParallelSolver(model, { workers: 1, createWorker: () => new Worker('/none.js') }).solve(),
  ),
};
document.body.appendChild(document.createElement('output')).textContent = JSON.stringify(outcomes);
