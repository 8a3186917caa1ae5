const { Model } = require('tautline');
const { Cluster } = require('tautline/cluster');
const { ParallelSolver } = require('tautline/parallel');
const { Schedule } = require('tautline/scheduling');
const { multipleOf } = require('./rules.cjs');
const { expect, jest: runner, test } = require('@jest/globals');
const { once } = require('node:events');
const { createServer } = require('node:net');

runner.setTimeout(300_000);

test("workers solve a model with a user's module", async () => {
  const model = new Model();
  const x = model.int(0, 100);
  model.add(multipleOf(x, 7));
  model.maximize(x);
  const { status, solution } = await new ParallelSolver(model, { workers: 2, module: './rules.cjs' }).solve();
  expect([status, solution.value(x)]).toEqual(['optimal', 98]);
});

test('workers solve a schedule', async () => {
  const schedule = new Schedule();
  schedule.task('legs', { duration: 2 });
  expect(await schedule.solve({ workers: 2 })).toMatchObject({ status: 'optimal', objective: 2 });
});

test('a cluster finds its packages', async () => {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { message } = await Cluster.connect(`redis://127.0.0.1:${server.address().port}`).catch((error) => error);
  server.close();
  expect(message).toMatch(/^Cannot reach Redis/);
});
