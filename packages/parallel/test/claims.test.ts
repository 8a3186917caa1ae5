import * as api from 'tautline';
import { ParallelSolver } from 'tautline/parallel';
import { describe, expect, test } from 'vitest';
import { account } from '../src/cluster/tally';
import { serve } from '../src/portfolio/serve';
import { totalOf } from '../src/statistics';
import { golomb } from './models';

const stats = totalOf([]);

describe("a subproblem's tally", () => {
  const [left, right] = [[[0, 0, 4]], [[0, 5, 9]]];
  const tally = (subproblem, restsOn, count = 0, complete = true) => ({ subproblem, restsOn, count, complete, stats });

  test.each([
    [[55], [55], true],
    [[60], [55], true],
    [null, undefined, true],
    [[55], [77], false],
    [[55], undefined, false],
    [[1, 2], [1, 3], false],
    [[], undefined, false],
  ])('that rests on %j, with %j stored, counts: %s', (restsOn, stored, counts) => {
    const { total, open } = account([left, right], [tally(left, null), tally(right, restsOn)], stored);
    expect([total.complete, total.restsOn, open]).toEqual([counts, restsOn, counts ? [] : [right]]);
  });

  test('counts once, and only for the part that it names', () => {
    const returned = [tally(left, [], 1, false), tally(left, [], 3), tally(left, [], 3), tally([[0, 5, 7]], [], 20)];
    expect(account([left, right], returned, [])).toMatchObject({ total: { complete: false, count: 3 }, open: [right] });
  });
});

test('a worker reports a solution to the main thread before the other workers can rest on it', async () => {
  const job = { document: JSON.stringify(api.toDocument(golomb(api, 7).model)), options: {}, assumptions: [] };
  const reports = [];
  await new Promise((resolve) => {
    const port = {
      postMessage: (report) => (/done|error/.test(report.kind) ? resolve(report) : reports.push(report)),
      addEventListener: (_, listener) => listener({ data: { kind: 'start', job, variant: 1 } }),
    };
    serve(port, async () => undefined);
  });
  const firstOf = (kind) => reports.findIndex((report) => report.kind === kind);
  const firstShared = reports.findIndex(({ message }) => message?.kind === 'solution');
  expect(firstOf('solution')).toBeGreaterThanOrEqual(0);
  expect(firstShared).toBeGreaterThan(firstOf('solution'));
});

describe('a portfolio', () => {
  /** Minimises x from 0 to 9, on workers that each send a list of reports. */
  function solveWith(scripts, limits) {
    const model = new api.Model();
    model.minimize(model.int(0, 9));
    const workers = scripts.length;
    const createWorker = () => {
      const listeners = {};
      const script = scripts.shift() ?? ['crash'];
      setTimeout(() => {
        for (const report of script) report === 'crash' ? listeners.error('\x1b[2J') : listeners.message(report);
      });
      return { on: (event, listener) => (listeners[event] = listener), postMessage() {}, terminate() {} };
    };
    return new ParallelSolver(model, { workers, createWorker }).solve(limits);
  }
  const found = (x) => ({ kind: 'solution', values: Float64Array.of(x) });
  const done = (stopReason, x) => ({ ...(x && found(x)), kind: 'done', result: { stopReason, stats } });

  test.each([
    ["'infeasible'", [[found(5)], [done('complete')]]],
    ["'optimal'", [[found(5)], [done('complete', 7)]]],
    ['the bound 6', [[found(5)], [{ kind: 'bound', bound: 6 }, done('gap', 7)]]],
    ['the bound 6', [[{ kind: 'bound', bound: 6 }], [done('gap', 5)]]],
  ])('refuses %s where a solution refutes it', async (claim, scripts) => {
    await expect(solveWith(scripts)).rejects.toThrow(`A worker claims ${claim}, yet a better solution is known`);
  });

  test('takes the solution that a claim rests on from the claim, and ignores messages of others', async () => {
    const result = await solveWith([[found(7), { 'watch:import': [] }], [done('complete', 5)]]);
    expect(result).toMatchObject({ status: 'optimal', objective: 5 });
  });

  test('keeps the answer of a worker that has spent its conflicts when the rest crash', async () => {
    const result = await solveWith([[done('conflictLimit', 5)], ['crash']], { conflictLimit: 10 });
    expect(result).toMatchObject({ status: 'feasible', objective: 5, stopReason: 'conflictLimit' });
  });

  test('spells out the control characters in the cause of a crash', async () => {
    await expect(solveWith([['crash']])).rejects.toThrow('The last one: \\u001b[2J');
  });
});
