import { custom, Model, Solver } from '@tautline/model';
import { expect, test } from 'vitest';
import { golomb, queens } from './puzzles';

/** The shortest ruler of 14 marks is 127 long, and nothing here proves that within a test's time. */
function impossibleRuler() {
  const { model, marks } = golomb(14);
  model.add(marks[13].le(126));
  return model;
}

test.each([
  [{ timeLimitMs: 30 }, 'timeLimit'],
  [{ conflictLimit: 100 }, 'conflictLimit'],
  [{ signal: AbortSignal.abort() }, 'aborted'],
])('%o stops a search that has found nothing', async (options, stopReason) => {
  const result = await new Solver(impossibleRuler()).solve(options);
  expect(result).toMatchObject({ status: 'unknown', solution: undefined, stopReason });
  if (options.conflictLimit) expect(result.stats.conflicts).toBe(100);
  if (options.signal) expect(result.stats.propagations).toBe(0);
});

test.each([
  [{ solutionLimit: 2 }, 'solutionLimit'],
  [{ gap: 0.95 }, 'gap'],
  [{ stallMs: 20 }, 'stall'],
])('%o leaves a feasible solution and a true bound', async (options, stopReason) => {
  const result = await new Solver(golomb(14).model).solve(options);
  expect(result).toMatchObject({ status: 'feasible', stopReason });
  expect(result.bound).toBeLessThanOrEqual(127);
  expect(result.objective).toBeGreaterThanOrEqual(127);
});

test('a time limit ends propagation that creeps over a wide range', () => {
  const model = new Model();
  const [x, y] = model.ints(2, 0, 1e12);
  const z = model.int(1, 2);
  model.add(x.times(z).lt(y));
  model.add(y.le(x));
  const { status, stopReason } = new Solver(model).solveSync({ timeLimitMs: 20 });
  expect(['unknown timeLimit', 'infeasible complete']).toContain(`${status} ${stopReason}`);
});

test('an abort from a listener keeps that solution, and a timer can abort too', async () => {
  const solver = new Solver(golomb(14).model);
  const controller = new AbortController();
  let heard: unknown;
  solver.once('solution', (solution) => {
    heard = solution;
    controller.abort();
  });
  const result = await solver.solve({ signal: controller.signal });
  expect(result).toMatchObject({ status: 'feasible', stopReason: 'aborted' });
  expect(result.solution).toBe(heard);
  expect((await solver.solve({ signal: AbortSignal.timeout(30) })).objective).toBeLessThanOrEqual(result.objective);
});

test('progress is reported while solvers run side by side', async () => {
  const solvers = [new Solver(golomb(14).model), new Solver(impossibleRuler())];
  const controller = new AbortController();
  const runs = solvers.map((solver) => solver.solve({ signal: controller.signal }));
  const reports = await Promise.all(
    solvers.map((solver) => new Promise((resolve) => solver.once('progress', resolve))),
  );
  controller.abort();
  for (const { stats } of reports) expect(stats.elapsedMs).toBeGreaterThan(0);
  for (const run of runs) expect((await run).stopReason).toBe('aborted');
});

test('for await lets a timer run', async () => {
  const solutions = new Solver(queens(20).model).solutions({ signal: AbortSignal.timeout(50) });
  let count = 0;
  for await (const _ of solutions) count++;
  expect(solutions.result).toMatchObject({ stopReason: 'aborted', stats: { solutions: count } });
});

test('a busy solver refuses other calls, and is free afterwards', async () => {
  const { model, rows } = queens(8);
  const solver = new Solver(model);
  const first = solver.solve();
  const second = solver.solve();
  expect(() => solver.add(rows[0].eq(0))).toThrow(/add\(\) was called while this solver is solving/);
  await expect(second).rejects.toThrow(/while this solver is solving/);
  expect((await first).status).toBe('feasible');
  expect(solver.solveSync().status).toBe('feasible');
});

test('a loop that is left half way does not lock the solver, and cannot go on once that is used', () => {
  const solver = new Solver(queens(8).model);
  const iterator = solver.solutions()[Symbol.iterator]();
  iterator.next();
  expect(solver.solveSync().status).toBe('feasible');
  expect(() => iterator.next()).toThrow(/in the middle of solutions\(\)/);
});

test.each(['solution', 'bound'])("a '%s' listener that throws leaves the solver sound", async (event) => {
  const solver = new Solver(golomb(7).model);
  solver.once(event, () => {
    throw new Error('from the listener');
  });
  await expect(solver.solve()).rejects.toThrow('from the listener');
  expect(await solver.solve()).toMatchObject({ status: 'optimal', objective: 25 });
});

test('values that a propagator should have refused are not handed out', () => {
  const model = new Model();
  const x = model.int(0, 3);
  const solver = new Solver(model);
  solver.push();
  solver.add(custom({ name: 'lazy', scope: [x], wake: 'fixed', holds: ([value]) => value > 1, propagate: () => true }));
  expect(() => solver.solveSync()).toThrow(/lazy/);
  solver.pop();
  expect([...solver.solutions()]).toHaveLength(4);
});
