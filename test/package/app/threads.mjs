import { writeFileSync } from 'node:fs';
import { load } from './load.mjs';

const module = process.argv[2] === 'require' ? './rules.cjs' : './rules.mjs';
const { Model, toDocument } = await load('tautline');
const { ParallelSolver } = await load('tautline/parallel');
const { multipleOf } = await load(module);

const model = new Model();
const x = model.int(0, 100);
model.add(multipleOf(x, 7));
model.maximize(x);
writeFileSync('model.json', JSON.stringify(toDocument(model)));
// The process ends by itself only if no worker and no timer outlives the call.
const { status, objective } = await new ParallelSolver(model, { workers: 2, module }).solve({ timeLimitMs: 1e9 });
console.log(JSON.stringify({ status, objective }));
