import { describe, expect, test } from 'vitest';
import { golomb, queens } from '../../packages/parallel/test/models';
import { anotherClient, api, cleanUps, cluster, patiently, plainRedis, queue, workerHere } from './harness';
import { startRedis } from './redis-server.mjs';

const boardOf = ({ id }) => `tautline:${queue}:${id}`;
const askAgain = async ({ id }, at) => (await (await anotherClient(at)).find(id)).result();

describe('a Redis that crashes back to the split', () => {
  async function solveWithCrash(model, options, costs) {
    const server = await startRedis();
    cleanUps.push(server.stop);
    const redis = plainRedis(server.url);
    const submission = await (await anotherClient(server.url)).submit(model, options);
    let saved: Promise<unknown>;
    const log = (line) => {
      if (/-\d+ started/.test(line)) saved ??= redis.save();
    };
    await workerHere({ stalledAfterMs: 2000, log }, server.url);
    await expect.poll(async () => saved && redis.hget(boardOf(submission), 'costs'), patiently).toBe(costs);
    await server.crashAndRestart();
    return askAgain(submission, server.url);
  }

  test('still gives the optimum', async () => {
    const result = await solveWithCrash(golomb(api, 10).model, { splitAfterMs: 1 }, '[55]');
    expect(result).toMatchObject({ status: 'optimal', objective: 55, bound: 55 });
  });

  test('still gives the count, with a solution', async () => {
    const result = await solveWithCrash(queens(api, 11).model, { countSolutions: true }, '[]');
    expect(result).toMatchObject({ status: 'feasible', stopReason: 'complete', count: 2680 });
  });
});

describe('a solution that is lost after the work has ended is found again', () => {
  test.each([
    ['by one search', () => golomb(api, 6), {}, { status: 'optimal', objective: 17 }],
    ['in parts', () => golomb(api, 8), { splitAfterMs: 1, subproblems: 8 }, { status: 'optimal', objective: 34 }],
    ['with no objective', () => queens(api, 8), {}, { status: 'feasible' }],
    ['for a count', () => queens(api, 8), { countSolutions: true, subproblems: 5 }, { status: 'feasible', count: 92 }],
  ])('%s', async (_, make, options, expected) => {
    await workerHere();
    const submission = await cluster.submit(make().model, options);
    await submission.result();
    await plainRedis().hdel(boardOf(submission), 'costs', 'values');
    expect(await askAgain(submission)).toMatchObject({ stopReason: 'complete', ...expected });
  });
});

test('subproblems of a split that was lost do not count for the next split', async () => {
  const redis = plainRedis();
  const submission = await cluster.submit(queens(api, 8).model, { countSolutions: true, subproblems: 7 });
  const key = boardOf(submission);
  // The next split comes out differently, as one does that runs out of time.
  const request = JSON.stringify({ ...JSON.parse(await redis.hget(key, 'request')), subproblems: 3 });
  const first = await api.startWorker(process.env.TAUTLINE_TEST_REDIS, {
    queue,
    log: (line) => /-0 started/.test(line) && first.close(),
  });
  await expect.poll(() => redis.exists(`bull:${queue}:${submission.id}-6`), patiently).toBe(1);
  await first.close();
  await redis.multi().hdel(key, 'plan', 'partition').hset(key, 'request', request).exec();
  await workerHere();
  expect(await submission.result()).toMatchObject({ stopReason: 'complete', count: 92 });
});

test('a stored solution that is worse than its label is never called optimal', async () => {
  await workerHere();
  const submission = await cluster.submit(golomb(api, 4).model);
  await submission.result();
  await plainRedis().hset(boardOf(submission), 'values', '[0,1,3,7]');
  await expect(askAgain(submission)).rejects.toThrow(/does not bear out/);
});
