// `npm run test:cluster` starts a Redis of its own for these.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { Redis } from 'ioredis';
import { afterAll, afterEach, beforeEach, describe, expect, test } from 'vitest';
import { buildPackage } from '../../packages/parallel/test/built';
import { golomb, queens } from '../../packages/parallel/test/models';

const url = process.env.TAUTLINE_TEST_REDIS;
if (url === undefined) throw new Error('Run these tests by: npm run test:cluster');

const { api, rules, folder, remove } = await buildPackage();
const { Cluster, Model, Schedule, Solver, startWorker } = api;
const patiently = { timeout: 200_000, interval: 10 };
let queue: string;
let cluster: Awaited<ReturnType<typeof Cluster.connect>>;
let cleanUps = [];

beforeEach(async () => {
  queue = crypto.randomUUID();
  cluster = await Cluster.connect(url, { queue });
});
afterEach(async () => {
  await Promise.all([cluster.close(), ...cleanUps.map((cleanUp) => cleanUp())]);
  cleanUps = [];
});
afterAll(remove);

function workerProcess(...args) {
  const command = ['dist/tautline.js', 'worker', '--queue', queue, '--stalled-after', '2', ...args];
  const child = spawn(process.execPath, args.includes('--redis') ? command : [...command, '--redis', url], {
    cwd: folder,
  });
  const worker = { child, log: '', exited: once(child, 'close') };
  child.stderr.on('data', (text) => (worker.log += text));
  cleanUps.push(() => child.kill('SIGKILL'));
  return worker;
}

async function workerHere(options = {}, at = url) {
  const worker = await startWorker(at, { queue, ...options });
  cleanUps.push(worker.close);
}

async function listen(onConnection, port = 0) {
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket.on('error', () => {}));
    onConnection(socket);
  }).listen(port, '127.0.0.1');
  await once(server, 'listening');
  const close = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  cleanUps.push(close);
  return { port: server.address().port, url: `redis://127.0.0.1:${server.address().port}`, close };
}

/** A line to the test's Redis that can be cut. */
function relay(port = 0) {
  return listen((socket) => {
    const redis = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {});
    socket
      .on('close', () => redis.destroy())
      .pipe(redis)
      .pipe(socket);
  }, port);
}

describe('two workers, one killed in the middle of a subproblem', () => {
  async function solveWithKill(model, options) {
    const [victim, survivor] = [workerProcess(), workerProcess()];
    for (const worker of [victim, survivor]) await expect.poll(() => worker.log, patiently).toMatch(/waiting for jobs/);
    // The survivor is held back, so that it cannot finish everything before the victim has a subproblem.
    survivor.child.kill('SIGSTOP');
    victim.child.stderr.on('data', () => {
      if (victim.log.match(/-\d\d? started/g)?.length >= 2) victim.child.kill('SIGKILL');
    });
    const submission = await cluster.submit(model, { subproblems: 12, ...options });
    await victim.exited;
    survivor.child.kill('SIGCONT');
    const progress = [];
    const result = await submission.on('progress', (state) => progress.push(state)).result();
    expect(survivor.log).toMatch(/lost its worker/);
    expect(progress.at(-1)).toMatchObject({ subproblems: 12, finished: 12 });
    return result;
  }

  test("prove a single solver's optimum", async () => {
    const { model } = golomb(api, 10);
    const { objective } = await new Solver(model).solve();
    expect(await solveWithKill(model, { splitAfterMs: 50 })).toMatchObject({
      status: 'optimal',
      objective,
      bound: objective,
    });
  });

  test("find a single solver's number of solutions", async () => {
    const { model } = queens(api, 12);
    const { length: count } = [...new Solver(model).solutions()];
    const result = await solveWithKill(model, { countSolutions: true });
    expect(result).toMatchObject({ status: 'feasible', stopReason: 'complete', count });
  });
});

describe('a submission', () => {
  test('is answered, found again by another client, and removed without a trace', async () => {
    await workerHere();
    const { model, rows } = queens(api, 8);
    const submission = await cluster.submit(model);
    const { status, solution } = await submission.result();
    expect([status, new Set(solution.value(rows)).size]).toEqual(['feasible', 8]);

    const other = await Cluster.connect(url, { queue });
    cleanUps.push(() => other.close());
    const found = await other.find(submission.id);
    expect((await found.result()).solution.value(found.model.variables)).toEqual(solution.value(rows));

    const counted = await cluster.submit(model, { countSolutions: true, subproblems: 5 });
    expect(await counted.result()).toMatchObject({ count: 92 });
    await Promise.all([found.remove(), counted.remove()]);
    expect(await other.find(submission.id)).toBeUndefined();
    const redis = new Redis(url);
    cleanUps.push(() => redis.disconnect());
    expect([...(await redis.keys(`*${submission.id}*`)), ...(await redis.keys(`*${counted.id}*`))]).toEqual([]);
  });

  test.each([false, true])('of an infeasible model says so (countSolutions: %s)', async (countSolutions) => {
    await workerHere();
    const submission = await cluster.submit(queens(api, 3).model, { countSolutions });
    expect(await submission.result()).toMatchObject({ status: 'infeasible', count: countSolutions ? 0 : undefined });
  });

  test('with objectives in order of priority keeps to that order when it is split', async () => {
    await workerHere();
    const { model, marks } = golomb(api, 8);
    model.maximize(marks[1], { priority: -1 });
    const { status, solution } = await (await cluster.submit(model, { splitAfterMs: 1, subproblems: 8 })).result();
    expect([status, solution.objectives]).toEqual(['optimal', [34, 2]]);
  });

  test('of a schedule gives its tasks', async () => {
    await workerHere();
    const schedule = new Schedule();
    const saw = schedule.machine('saw');
    schedule.task('legs', { duration: 2, uses: [saw], release: 1 });
    schedule.task('top', { duration: 3, uses: [saw] });
    const { solution } = await (await cluster.submit(schedule.compile())).result();
    expect(schedule.read(solution)).toMatchObject([{ start: 3 }, { start: 0 }]);
  });

  test('that is cancelled keeps its best solution, claims nothing, and frees the worker', async () => {
    await workerHere();
    const submission = await cluster.submit(golomb(api, 14).model);
    const lengths = [];
    submission.on('solution', ({ objective }) => lengths.push(objective)).once('progress', () => submission.cancel());
    const result = await submission.result();
    expect(result).toMatchObject({ status: 'feasible', stopReason: 'aborted', objective: Math.min(...lengths) });
    expect(await (await cluster.submit(golomb(api, 5).model)).result()).toMatchObject({ objective: 11 });
    expect(await (await cluster.find(submission.id)).result()).toMatchObject({
      status: 'feasible',
      stopReason: 'aborted',
    });
  });

  test('keeps its time limit with no worker there', async () => {
    const submission = await cluster.submit(queens(api, 3).model, { timeLimitMs: 200 });
    expect(await submission.result()).toMatchObject({ status: 'unknown', stopReason: 'timeLimit' });
  });

  test('with a subproblem that always fails is an error, never a claim', async () => {
    const { model, rows } = queens(api, 8);
    const fussy = (check) => api.portable('fussy', (...list) => api.predicate(list, check));
    model.add(fussy(() => true)(...rows));
    const failAtOne = (values) => {
      if (values.join('') === '04752613') throw new Error('out of order');
      return true;
    };
    const log = [];
    await workerHere({ definitions: { fussy: fussy(failAtOne) }, log: (line) => log.push(line) });
    const submission = await cluster.submit(model, { countSolutions: true, subproblems: 4 });
    await expect(submission.result()).rejects.toThrow(/A subproblem failed: .*out of order/s);
    expect(log.filter((line) => /-\d failed/.test(line))).toHaveLength(3);
  });

  test('is refused if its options are wrong', async () => {
    const { model } = golomb(api, 4);
    await expect(cluster.submit(model, { subproblems: 0 })).rejects.toThrow(/from 1 to 10000/);
    await expect(cluster.submit(model, { countSolutions: true })).rejects.toThrow(/no objective/);
    await expect(cluster.submit(model, { workers: 2 })).rejects.toThrow(/no option "workers"/);
  });
});

describe('tautline worker', () => {
  test("takes a user's constraints from --module, and without it names the missing one", async () => {
    const model = new Model();
    const [x, y] = model.ints(2, 0, 20);
    model.add(rules.before(x, y, 4));
    model.maximize(x);
    const bare = workerProcess();
    await expect((await cluster.submit(model)).result()).rejects.toThrow(/the definition of "before" is missing/);
    bare.child.kill('SIGINT');
    expect(await bare.exited).toEqual([0, null]);
    workerProcess('--module', 'rules.mjs');
    expect(await (await cluster.submit(model)).result()).toMatchObject({ status: 'optimal', objective: 16 });
  });

  test('hands its job back at SIGTERM', async () => {
    const worker = workerProcess();
    const submission = await cluster.submit(queens(api, 11).model, { countSolutions: true, subproblems: 2 });
    await expect.poll(() => worker.log, patiently).toMatch(/-\d started/);
    worker.child.kill('SIGTERM');
    expect(await worker.exited).toEqual([0, null]);
    const log = [];
    await workerHere({ log: (line) => log.push(line) });
    expect(await submission.result()).toMatchObject({ stopReason: 'complete', count: 2680 });
    expect(worker.log + log).not.toMatch(/failed|lost/);
  });
});

describe('Redis', () => {
  test('that is not there gives a clear error, without the password', async () => {
    const { port, close } = await listen(() => {});
    close();
    const gone = `redis://:secret@127.0.0.1:${port}`;
    const message = `Cannot reach Redis at 127.0.0.1:${port}: connect ECONNREFUSED 127.0.0.1:${port}`;
    await expect(Cluster.connect(gone)).rejects.toThrow(new Error(message));
    const worker = workerProcess('--redis', gone);
    expect([await worker.exited, worker.log]).toEqual([[1, null], `tautline: ${message}\n`]);
  });

  test('that never answers gives a clear error', async () => {
    await expect(Cluster.connect((await listen(() => {})).url)).rejects.toThrow(/Cannot reach .* no answer within 5 s/);
  });

  test.each([undefined, '', 'no url', 'redis://'])('is not looked for at %j', async (address) => {
    await expect(Cluster.connect(address)).rejects.toThrow(/must be a URL/);
  });

  test("that goes away fails the client's wait, and the work goes on once it is back", async () => {
    const line = await relay();
    const client = await Cluster.connect(line.url, { queue });
    cleanUps.push(() => client.close());
    await workerHere({ stalledAfterMs: 2000 }, line.url);
    const submission = await client.submit(queens(api, 11).model, { countSolutions: true });
    await expect(submission.once('progress', line.close).result()).rejects.toThrow(/Lost the connection to Redis/);
    await relay(line.port);
    expect(await submission.result()).toMatchObject({ stopReason: 'complete', count: 2680 });
  });
});
