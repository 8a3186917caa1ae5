// A program that is its own worker, so that one bundle holds everything.
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { Model } from 'tautline';
import { ParallelSolver, serveWorker } from 'tautline/parallel';
import * as rules from './rules.mjs';

if (isMainThread) {
  const model = new Model();
  const x = model.int(0, 100);
  model.add(rules.multipleOf(x, 7));
  model.maximize(x);
  new ParallelSolver(model, { workers: 2, createWorker: () => new Worker(process.argv[1]) })
    .solve()
    .then(({ status, objective }) => console.log(status, objective));
} else serveWorker(rules, parentPort);
