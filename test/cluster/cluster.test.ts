import { describe, expect, test } from 'vitest';
import { golomb, queens } from '../../packages/parallel/test/models';
import { anotherClient, api, cluster, patiently, plainRedis, queue, rules, workerHere, workerProcess } from './harness';

const { Model, Schedule, Solver } = api;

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

    const other = await anotherClient();
    const found = await other.find(submission.id);
    expect((await found.result()).solution.value(found.model.variables)).toEqual(solution.value(rows));

    const counted = await cluster.submit(model, { countSolutions: true, subproblems: 5 });
    expect(await counted.result()).toMatchObject({ count: 92 });
    await Promise.all([found.remove(), counted.remove()]);
    expect(await other.find(submission.id)).toBeUndefined();
    const redis = plainRedis();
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

  test.each([
    ['a search', () => golomb(api, 15), {}],
    ['the first search', () => golomb(api, 15), { splitAfterMs: 1e9 }],
    ['a count', () => queens(api, 20), { countSolutions: true }],
  ])('keeps its time limit in %s, and frees the worker', async (_, make, options) => {
    await workerHere();
    const submission = await cluster.submit(make().model, { timeLimitMs: 1500, ...options });
    expect(await submission.result()).toMatchObject({ stopReason: 'timeLimit' });
    expect(await (await cluster.submit(golomb(api, 5).model)).result()).toMatchObject({ objective: 11 });
  });

  test('is not split once it has been cancelled', async () => {
    await workerHere();
    const submission = await cluster.submit(golomb(api, 15).model, { splitAfterMs: 1e9 });
    await submission.once('solution', () => submission.cancel()).result();
    await (await cluster.submit(golomb(api, 5).model)).result();
    expect(await plainRedis().keys(`*${submission.id}-*`)).toEqual([]);
  });

  test('that fails puts no control character in the error or the log', async () => {
    const model = new Model();
    const rule = (check) => api.portable('rule', (x) => api.predicate([x], check));
    model.add(rule(() => true)(model.int(0, 9, 'x\x1b[2J\n\x9b')));
    const log = [];
    const fail = () => {
      throw new Error('in \x1b[31mred');
    };
    await workerHere({ definitions: { rule: rule(fail) }, log: (line) => log.push(line) });
    const { message } = await (await cluster.submit(model)).result().catch((error) => error);
    for (const text of [message, log.join()]) expect(text).toMatch(/^\P{Cc}*in \\u001b\[31mred\P{Cc}*$/u);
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

describe('remove() on a running submission', () => {
  async function running(options, started) {
    const worker = workerProcess();
    const submission = await cluster.submit(golomb(api, 14).model, options);
    await expect.poll(() => worker.log, patiently).toMatch(started);
    const redis = plainRedis();
    return { worker, submission, redis, keys: () => redis.keys(`*${submission.id}*`) };
  }

  test.each([
    ['before the split', { splitAfterMs: 1e9 }, /started/],
    ['after the split', { splitAfterMs: 1 }, /-\d+ started/],
  ])('leaves nothing %s, and frees the worker', async (_, options, started) => {
    const { worker, submission, keys } = await running(options, started);
    await submission.remove();
    expect(await keys()).toEqual([]);
    await expect(submission.result()).rejects.toThrow(/has been removed/);
    expect(await (await cluster.submit(golomb(api, 5).model)).result()).toMatchObject({ objective: 11 });
    expect(await keys()).toEqual([]);
    expect(worker.log).not.toMatch(/failed|error/);
  });

  test('leaves nothing when its worker is dead', async () => {
    const { worker, submission, keys } = await running({ splitAfterMs: 1 }, /-\d+ started/);
    worker.child.kill('SIGKILL');
    await submission.remove();
    expect(await keys()).toEqual([]);
  });

  test('is finished by the workers if the client dies in the middle of it', async () => {
    const { submission, redis, keys } = await running({ splitAfterMs: 1 }, /-\d+ started/);
    await redis.del(`tautline:${queue}:${submission.id}`);
    await expect.poll(keys, { ...patiently, timeout: 30_000 }).toEqual([]);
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
