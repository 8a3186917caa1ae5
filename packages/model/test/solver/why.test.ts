import {
  allDifferent,
  cumulative,
  custom,
  disjunctive,
  Evaluator,
  Model,
  Solver,
  StoppedError,
  sum,
} from '@tautline/model';
import { describe, expect, it } from 'vitest';
import { byLength, seedCount } from '../../../../test/length';
import { bruteForce, Generator } from './random-model';

const names = (culprits) => culprits.map(({ name }) => name);

/** A random model with shared names, a frame, a switch and an assumption, and who can hold together by brute force. */
function randomCase(seed) {
  const generator = new Generator(seed, 4, 1);
  const { model, random } = generator;
  const solver = new Solver(model);
  const groups = new Map();
  const background = [];
  model.add(generator.ints[0].gt(9999), { name: 'off' });
  solver.disable('off');
  model.minimize(generator.ints[0]);
  const count = random.between(3, 11);
  for (let i = 0; i < count; i++) {
    if (i === 5) solver.push();
    const constraint = generator.constraint(1);
    const structural = i === 0 && seed % 3 === 0;
    const name = `c${random.below(12)}`;
    (i < 4 ? model : solver).add(constraint, { name, structural });
    if (structural) background.push(constraint);
    else groups.set(name, [...(groups.get(name) ?? []), constraint]);
  }
  const assumptions = [generator.constraint(0)];
  groups.set(undefined, assumptions);
  const rows = bruteForce(model, background).map((values) => {
    const evaluator = new Evaluator(values);
    return { values, broken: [...groups.keys()].filter((name) => !groups.get(name).every((c) => evaluator.holds(c))) };
  });
  return { generator, solver, rows, options: { assumptions }, all: [...groups.keys()] };
}

const canHold = (rows, chosen) => rows.some(({ broken }) => !broken.some((name) => chosen.includes(name)));

function expectMinimal(rows, found) {
  expect(new Set(found).size).toBe(found.length);
  expect(canHold(rows, found)).toBe(false);
  for (const spared of found)
    expect(
      canHold(
        rows,
        found.filter((name) => name !== spared),
      ),
    ).toBe(true);
}

/** Pigeons kept apart pair by pair, which no search refutes soon. */
function pigeons(count) {
  const model = new Model();
  const holes = model.ints(count, 1, count - 1);
  for (let i = 0; i < count; i++) for (let j = 0; j < i; j++) model.add(holes[i].ne(holes[j]));
  return model;
}

it('conflict, correction and whyNot agree with brute force', async () => {
  let clashes = 0;
  for (let seed = 0; seed < seedCount(120); seed++) {
    const { generator, solver, rows, options, all } = randomCase(seed);
    const variable = generator.random.pick(generator.ints);
    const value = generator.random.between(-2, 3);
    const withValue = rows.filter(({ values }) => values[variable.index] === value);
    const reasons = await solver.whyNot(variable, value, options);
    if (canHold(withValue, all)) expect(reasons).toBeNull();
    else expectMinimal(withValue, names(reasons));
    if (rows.length === 0) {
      await expect(solver.conflict(options)).rejects.toThrow('structural constraints have no solution');
      await expect(solver.correction(options)).rejects.toThrow('structural constraints have no solution');
      continue;
    }
    const conflict = names(await solver.conflict(options));
    if (canHold(rows, all)) expect(conflict).toEqual([]);
    else expectMinimal(rows, conflict);
    const dropped = names(await solver.correction(options));
    expect(dropped.length, `seed ${seed}`).toBe(Math.min(...rows.map(({ broken }) => broken.length)));
    expect(
      canHold(
        rows,
        all.filter((name) => !dropped.includes(name)),
      ),
    ).toBe(true);
    if (conflict.length > 1) clashes++;
  }
  expect(clashes).toBeGreaterThan(byLength(15, 2));
});

describe('conflict', () => {
  it('gives the constraints themselves, and those of one name as one', async () => {
    const model = new Model();
    const [x, y] = model.ints(2, 0, 9, 'x');
    const order = x.lt(y);
    model.add(x.ge(5), { name: 'range' });
    model.add(order);
    model.add(y.le(5), { name: 'range' });
    model.addSoft(x.eq(0));
    const [range, unnamed] = await new Solver(model).conflict();
    expect(`${range.name}: ${range.constraint}`).toBe(`range: ${x.ge(5).and(y.le(5))}`);
    expect(unnamed.name).toBeUndefined();
    expect(unnamed.constraint).toBe(order);
  });

  it.each([
    ['allDifferent', (starts) => allDifferent(starts)],
    ['disjunctive', (starts) => disjunctive(starts.map((start) => ({ start, duration: 1 })))],
    [
      'cumulative',
      (starts) =>
        cumulative(
          starts.map((start) => ({ start, duration: 2, demand: 1 })),
          2,
        ),
    ],
  ])('refutes an overloaded %s with few conflicts', async (kind, keepApart) => {
    const model = new Model();
    const starts = model.ints(30, 0, 1000);
    model.add(keepApart(starts), { name: 'room' });
    for (const start of starts) model.add(start.le(kind === 'cumulative' ? 26 : 28));
    const solver = new Solver(model);
    expect((await solver.conflict({ conflictLimit: 5000 })).length).toBe(kind === 'cumulative' ? 30 : 31);
    expect(names(await solver.correction({ conflictLimit: 5000 }))).toHaveLength(1);
  });

  it('finds a long cycle among thousands of constraints', async () => {
    const model = new Model();
    const x = model.ints(3000, 0, 1e9);
    for (let i = 1; i < x.length; i++) model.add(x[i - 1].lt(x[i]), { name: `${i}` });
    model.add(x[1200].le(x[1000]), { name: 'back' });
    const cycle = Array.from({ length: 200 }, (_, i) => `${1001 + i}`);
    expect(names(await new Solver(model).conflict())).toEqual([...cycle, 'back']);
  });

  it('says so if a variable has no value', async () => {
    const model = new Model();
    model.int([], 'none');
    await expect(new Solver(model).conflict()).rejects.toThrow('none was declared with no value');
  });

  it('does not trust a propagator that accepts what its meaning does not', async () => {
    const model = new Model();
    const x = model.int(0, 3);
    model.add(custom({ name: 'lax', scope: [x], wake: 'fixed', holds: () => false, propagate: () => true }));
    await expect(new Solver(model).conflict()).rejects.toThrow('"lax" is unsound');
  });
});

it('correction counts many separate clashes without search', async () => {
  const model = new Model();
  for (let i = 0; i < 100; i++) {
    const [x, y, z] = model.ints(3, 0, 1);
    for (const constraint of [x.ne(y), y.ne(z), z.ne(x), sum([x, y, z]).le(2)]) model.add(constraint);
  }
  expect(await new Solver(model).correction({ conflictLimit: 2000 })).toHaveLength(100);
});

describe('limits', () => {
  it.each([
    ['timeLimit', () => ({ timeLimitMs: 20 })],
    ['conflictLimit', () => ({ conflictLimit: 50 })],
    ['aborted', () => ({ signal: AbortSignal.timeout(20) })],
    ['aborted', () => ({ signal: AbortSignal.abort() })],
  ])('reject with %s', async (stopReason, options) => {
    const model = pigeons(16);
    const solver = new Solver(model);
    const calls = [
      () => solver.conflict(options()),
      () => solver.correction(options()),
      () => solver.whyNot(model.variables[0], 1, options()),
    ];
    for (const call of calls) {
      const error = await call().catch((thrown) => thrown);
      expect(error).toBeInstanceOf(StoppedError);
      expect(error).toMatchObject({ stopReason, best: undefined });
    }
  });

  it('leave the best set so far in the error', async () => {
    const model = pigeons(5);
    const errors = [];
    for (let conflictLimit = 1; conflictLimit < 80; conflictLimit++) {
      await new Solver(model).conflict({ conflictLimit }).catch((error) => errors.push(error));
    }
    const { best } = errors.find((error) => error.best !== undefined);
    expect(
      bruteForce(
        model,
        best.map(({ constraint }) => constraint),
      ),
    ).toEqual([]);
  });
});

it('refuses slips, and a solver that is solving', async () => {
  const model = pigeons(16);
  const solver = new Solver(model);
  const [x] = model.variables;
  await expect(solver.conflict({ gap: 1 })).rejects.toThrow('conflict() has no option "gap"');
  await expect(solver.whyNot(x.plus(1), 1)).rejects.toThrow('must be a variable');
  await expect(solver.whyNot(x, 1.5)).rejects.toThrow('second argument of whyNot()');
  await expect(solver.whyNot(new Model().bool(), 1)).rejects.toThrow('another model');
  const solving = solver.solve({ conflictLimit: 10 });
  await expect(solver.correction()).rejects.toThrow('while this solver is solving');
  await solving;
});
