import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { Random } from '@tautline/core';
import { afterAll, describe, expect, test } from 'vitest';
import { byLength, longTest, seedCount } from '../../../test/length';
import { buildPackage } from './built';
import { golomb, queens, randomModel } from './models';

const { api, rules, module, folder, remove } = await buildPackage();
const { Model, ParallelSolver, Solver, predicate } = api;
afterAll(remove);

function record(solver, event) {
  const seen = [];
  solver.on(event, (item) => seen.push(item));
  return seen;
}

describe('the answer', () => {
  test.each(byLength([1, 3], [2]))(
    'of %i workers is the optimum, by way of ever better solutions and bounds',
    async (workers) => {
      const { model, length } = golomb(api, 8);
      const solver = new ParallelSolver(model, { workers });
      const [solutions, bounds] = [record(solver, 'solution'), record(solver, 'bound')];
      const result = await solver.solve();
      expect(result).toMatchObject({ status: 'optimal', objective: 34, bound: 34, stopReason: 'complete' });
      expect(result.solution.value(length.plus(1))).toBe(35);
      const lengths = solutions.map(({ objective }) => objective);
      expect(lengths).toEqual([...new Set(lengths)].sort((a, b) => b - a));
      expect(bounds).toEqual([...new Set(bounds)].sort((a, b) => a - b));
      expect([lengths.at(-1), bounds.at(-1), result.stats.solutions]).toEqual([34, 34, lengths.length]);
      expect(result.stats.conflicts).toBeGreaterThan(0);
    },
  );

  test('is logged, with the work of all workers', async () => {
    const lines = [];
    await new ParallelSolver(golomb(api, 7).model, { workers: 2 }).solve({ log: (line) => lines.push(line) });
    expect(lines.join('\n')).toMatch(/\(worker .*optimal +objective 25 .*clause learning: +\d+% of the work/s);
  });

  test('for routes can be read as on one thread', async () => {
    const model = new Model();
    const places = [0, 1, 2, 3, 4, 5, 6];
    const plan = api.routes(model, {
      distances: places.map((a) => places.map((b) => Math.abs(a - b))),
      vehicles: [{ capacity: 2 }, { capacity: 4 }],
      stops: places.slice(1).map((place) => ({ place, demand: 1, window: [2 * place, 2 * place] })),
    });
    model.add(plan);
    model.minimize(plan.distance);
    const { status, objective, solution } = await new ParallelSolver(model, { workers: 2 }).solve();
    expect([status, objective, ...plan.read(solution)]).toEqual(['optimal', 16, [0, 1], [2, 3, 4, 5]]);
  });

  test('counts soft constraints and priorities', async () => {
    const model = new Model();
    const hour = model.int(8, 17);
    model.addSoft(hour.ge(10), { weight: 3, priority: 1 });
    model.addSoft(hour.le(9), { weight: 2, priority: 1 });
    model.addSoft(hour.ne(10), { weight: 5 });
    model.minimize(hour);
    const { status, solution } = await new ParallelSolver(model, { workers: 2 }).solve();
    expect([status, solution.objectives]).toEqual(['optimal', [2, 11]]);
    expect(solution.penalties.map(({ cost }) => cost)).toEqual([0, 2, 0]);
  });

  test('has labels, grids, wildcards and costs by distance', async () => {
    const { allDifferent, atMostOne, element, exactlyOne, ifThenElse, sum, table } = api;
    const model = new Model();
    const [door, roof] = [model.choice(['red', 'green']), model.choice(['blue', 'red', 'green'])];
    const lights = model.bools([2, 2]);
    const place = model.ints(2, -1, 2);
    const prices = [
      [7, 3],
      [5, 9],
    ];
    model.add(allDifferent([door, roof]));
    model.add(table([door, roof], [['*', 'blue']]).not());
    model.add(ifThenElse(door.is('red'), exactlyOne(lights), atMostOne(lights).not()));
    model.add(element(lights, place).eq(1));
    model.addSoft(sum(lights).ge(5), { weight: 2, perUnit: true });
    model.minimize(element(prices, place).plus(ifThenElse(roof.is('red'), 4, 0)));
    const solver = new ParallelSolver(model, { workers: 2 });
    const { status, objective, solution } = await solver.solve();
    expect([status, objective, solution.penalties[0].cost]).toEqual(['optimal', 9, 2]);
    expect(solution.value({ door, roof, place })).toEqual({ door: 'green', roof: 'red', place: [0, 1] });
    model.hint(solution);
    expect(await solver.solve({ assumptions: [door.is('red')] })).toMatchObject({ status: 'optimal', objective: 11 });
  });

  test('is that of brute force on random models', async () => {
    for (let seed = 0; seed < seedCount(4); seed++) {
      const { model, optimize } = randomModel(api, new Random(seed));
      const objective = optimize();
      const status = objective === undefined ? 'infeasible' : 'optimal';
      const learning = [undefined, true, false][seed % 3];
      expect(await new ParallelSolver(model, { workers: 2, seed, learning }).solve()).toMatchObject({
        status,
        objective,
      });
    }
  });

  test('keeps to priorities and soft constraints', async () => {
    const { model, marks } = golomb(api, 5);
    model.addSoft(marks[1].eq(5), { priority: 1 });
    model.addSoft(marks[1].eq(1), { priority: -1, weight: 4 });
    const { objectives } = new Solver(model).solveSync().solution;
    expect([objectives[0], objectives[2]]).toEqual([0, 4]);
    const result = await new ParallelSolver(model, { workers: 2 }).solve();
    expect([result.status, result.solution.objectives]).toEqual(['optimal', objectives]);
  });

  test('follows a search and assumptions, which hold for one call', async () => {
    const { model, rows } = queens(api, 6);
    const solver = new ParallelSolver(model, { workers: 1, search: [{ variables: rows, value: 'max' }] });
    expect(await solver.solve({ assumptions: [rows[0].plus(1).eq(1)] })).toMatchObject({ status: 'infeasible' });
    const { status, stopReason, solution } = await solver.solve();
    expect([status, stopReason, solution.value(rows)]).toEqual(['feasible', 'complete', [4, 2, 0, 5, 3, 1]]);
  });
});

describe('stopping', () => {
  const hard = () => new ParallelSolver(golomb(api, 14).model, { workers: 2 });

  test.each([
    [{ solutionLimit: 0 }, { status: 'unknown', stopReason: 'solutionLimit' }],
    [{ timeLimitMs: 200 }, { stopReason: 'timeLimit' }],
    [{ timeLimitMs: 0 }, { status: 'unknown', stopReason: 'timeLimit' }],
    [{ signal: AbortSignal.abort() }, { status: 'unknown', stopReason: 'aborted' }],
  ])('at %j', async (limits, expected) => {
    expect(await hard().solve(limits)).toMatchObject(expected);
  });

  longTest.each([
    [{ solutionLimit: 2 }, { status: 'feasible', stopReason: 'solutionLimit', stats: { solutions: 2 } }],
    [{ conflictLimit: 100 }, { stopReason: 'conflictLimit' }],
    [{ gap: 0.99 }, { status: 'feasible', stopReason: 'gap' }],
    [{ stallMs: 30 }, { status: 'feasible', stopReason: 'stall' }],
  ])('by the progress of the search, at %j', async (limits, expected) => {
    expect(await hard().solve(limits)).toMatchObject(expected);
  });

  test('by a signal keeps the last solution that was shown', async () => {
    const [solver, controller] = [hard(), new AbortController()];
    const solutions = record(
      solver.on('solution', () => controller.abort()),
      'solution',
    );
    const result = await solver.solve({ signal: controller.signal });
    expect(result).toMatchObject({ status: 'feasible', stopReason: 'aborted' });
    expect(solutions).toHaveLength(1);
    expect(result.solution).toBe(solutions[0]);
  });

  test('before any worker has started still gives a feasible hint', async () => {
    const { model, marks } = golomb(api, 4);
    for (const [i, value] of [0, 1, 3, 7].entries()) model.hint(marks[i], value);
    const solver = new ParallelSolver(model);
    expect(await solver.solve({ timeLimitMs: 0 })).toMatchObject({ status: 'feasible', objective: 7 });
    expect(await solver.solve({ timeLimitMs: 0, assumptions: [marks[1].eq(2)] })).toMatchObject({ status: 'unknown' });
  });

  test("by a listener's error leaves the solver usable, and a busy one refuses a second call", async () => {
    const solver = new ParallelSolver(golomb(api, 5).model, { workers: 1 }).once('solution', () => {
      throw new Error('from the listener');
    });
    const first = solver.solve();
    await expect(solver.solve()).rejects.toThrow(/busy/);
    await expect(first).rejects.toThrow('from the listener');
    expect(await solver.solve()).toMatchObject({ status: 'optimal', objective: 11 });
  });
});

describe('a mishap', () => {
  let logs = 0;
  function withMishap(kind, times, workers) {
    const { model, length } = golomb(api, 7);
    const log = join(folder, `log-${logs++}`);
    model.add(rules.mishap(length, { kind, limit: 28, log, times }));
    return { solver: new ParallelSolver(model, { workers, module }), log };
  }

  longTest.each([1, 2])('that kills one of %i workers costs time, not the answer', async (workers) => {
    const { solver, log } = withMishap('die', 1, workers);
    const crashes = record(solver, 'crash');
    expect(await solver.solve()).toMatchObject({ status: 'optimal', objective: 25 });
    expect(readFileSync(log, 'utf8')).toMatch(/^!/);
    if (workers === 1) expect(crashes).toEqual(['it exited with code 3']);
  });

  longTest('that kills every worker every time is an error', async () => {
    await expect(withMishap('die', 99, 1).solver.solve()).rejects.toThrow(/Every worker has crashed.*code 3/);
  });

  test('that throws is reported', async () => {
    await expect(withMishap('throw', 1, 1).solver.solve()).rejects.toThrow(/mishap.*out of order/s);
  });

  test('that hangs a worker does not outlive the solve', async () => {
    const { solver, log } = withMishap('hang', 1, 1);
    const controller = new AbortController();
    const solving = solver.solve({ signal: controller.signal });
    await expect.poll(() => readFileSync(log, 'utf8'), { timeout: 100_000 }).toMatch(/\./);
    controller.abort();
    expect(await solving).toMatchObject({ stopReason: 'aborted' });
    const { length } = readFileSync(log);
    await pause(100);
    expect(readFileSync(log)).toHaveLength(length);
  });
});

describe("a user's constraint", () => {
  function modelWithRules() {
    const model = new Model();
    const [x, y] = model.ints(2, 0, 20);
    model.add(rules.before(x, y, 4));
    model.add(rules.multipleOf([x, y], 7));
    model.maximize(x.times(30).minus(y));
    return model;
  }

  test('reaches the workers by its module, with its arguments', async () => {
    const { objective } = new Solver(modelWithRules()).solveSync();
    expect(objective).toBe(430);
    expect(await new ParallelSolver(modelWithRules(), { workers: 2, module }).solve()).toMatchObject({ objective });
  });

  test.each([
    [undefined, /the definition of "before" is missing/],
    ['no-such-module.mjs', /cannot load the module .*no-such-module/],
  ])('is missed by name with the module %s', async (module, error) => {
    await expect(new ParallelSolver(modelWithRules(), { workers: 1, module }).solve()).rejects.toThrow(error);
  });

  test.each([
    ['a\x1b[2J\x9b.mjs', /^\P{Cc}*a\\u001b\[2J\\u009b\P{Cc}*$/u],
    [`${pathToFileURL(folder)}/none.mjs?token=secret`, /^(?!.*secret).*none\.mjs/],
    [new URL('unknown://me:secret@127.0.0.1/none.mjs'), /^(?!.*secret).*unknown:\/\/127.0.0.1\/none\.mjs/],
  ])('in the missing module %j is named with no control character or secret', async (module, error) => {
    await expect(new ParallelSolver(modelWithRules(), { workers: 1, module }).solve()).rejects.toThrow(error);
  });

  test('that is not portable is refused with advice', async () => {
    const model = new Model();
    model.add(predicate([model.int(0, 3, 'x')], ([x]) => x > 1));
    await expect(new ParallelSolver(model).solve()).rejects.toThrow(/holds code.*portable/);
  });
});

test('slips are refused with their cause', async () => {
  const { model, rows } = queens(api, 4);
  expect(() => new ParallelSolver({})).toThrow(/needs a Model/);
  expect(() => new ParallelSolver(model, { workers: 0 })).toThrow(/from 1 to 256, but is 0/);
  expect(() => new ParallelSolver(model, { threads: 2 })).toThrow(/no option "threads"/);
  expect(() => new ParallelSolver(model, { module: rules })).toThrow(/must be a path or a URL/);
  expect(() => new ParallelSolver(model, { seed: 'one' })).toThrow(/seed/);
  expect(() => api.serveWorker()).toThrow(/belongs in a Web Worker/);
  await expect(new ParallelSolver(model).solve({ timeLimit: 1 })).rejects.toThrow(/no option "timeLimit"/);
  await expect(new ParallelSolver(model).solve({ assumptions: [new Model().bool()] })).rejects.toThrow(/another model/);
  const search = [{ variables: rows, order: ([first]) => first }];
  await expect(new ParallelSolver(model, { search }).solve()).rejects.toThrow(/function cannot reach a worker/);
});
