import { Clock, Random } from '@tautline/core';
import { Definitions, linearize, objectiveTerms, rowHolds, totalIn } from '@tautline/flat';
import { LinearProgram, LpStatus } from '@tautline/lp';
import { allDifferent, and, binPacking, circuit, element, Model, max, Solver, sum } from '@tautline/model';
import { FeasibilityCheck, Learner } from '@tautline/search';
import loadHighs from 'highs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { byLength, longTest, seedCount } from '../../../../test/length';
import { atOnce } from '../../src/expressions/steps';
import { bruteForce, valuesOver } from '../solver/random-model';
import { costly } from './costly';
import { flatOf, onlySubsolver, reducible, skipQuickTry } from './support';

afterEach(() => vi.restoreAllMocks());

const some = (length, make) => Array.from({ length }, (_, i) => make(i));

/** Extends the model's values to the flat model's helpers, each of which one row settles. */
function extended(flat, definitions, solution) {
  const values = [1, ...solution];
  for (let x = 2 * values.length; x < flat.varEnd; x += 2) values.push(flat.min(x));
  for (const x of definitions.order.filter((each) => each >> 1 > solution.length)) {
    const row = definitions.rowOf(x);
    const last = row.vars.length - 1;
    const operands =
      row.operator && row.vars.slice(0, last).map((y, i) => ((y & 1) === 0 ? 1 : -1) * values[y >> 1] + row.offsets[i]);
    if (row.operator?.value) values[x >> 1] = Number(row.operator.value(operands, row.data));
    else if (flat.isBoolean(x)) values[x >> 1] = Number(rowHolds(row, values.with(x >> 1, 1)));
    else values[x >> 1] += totalIn(values, row) - row.low;
  }
  return values;
}

test('every solution satisfies the rows, with some values for the columns that they add, at its own cost', () => {
  let checked = 0;
  for (let seed = 0; seed < seedCount(150); seed++) {
    const model = costly(seed);
    const flat = flatOf(model);
    const definitions = atOnce(Definitions.of(flat, new Clock()));
    const terms = atOnce(objectiveTerms(flat, definitions, new Clock()));
    const { space, rows, meanings, objective } = atOnce(linearize(flat, terms, new Clock()));
    const solutions = bruteForce(model);
    for (const solution of solutions.filter((_, i) => i % Math.ceil(solutions.length / 12) === 0)) {
      const values = extended(flat, definitions, solution);
      if (!flat.rows.every((row) => rowHolds(row, values)) || !values.every((value, v) => flat.has(2 * v, value)))
        continue;
      for (const [literal, { x, value }] of meanings) values[literal >> 1] = Number(values[x >> 1] === value);
      expect(totalIn(values, objective) + objective.constant, `seed ${seed}`).toBe(totalIn(values, flat.objective) + 0);
      const program = new LinearProgram();
      for (let x = 0; x < space.varEnd; x += 2)
        program.addColumn(values[x >> 1] ?? space.min(x), values[x >> 1] ?? space.max(x));
      for (const { vars, weights, low, high } of rows)
        program.addRow(
          vars.map((x) => x >> 1),
          weights.map((weight, i) => ((vars[i] & 1) === 0 ? weight : -weight)),
          low,
          high,
        );
      expect(program.solve(), `seed ${seed}`).toBe(LpStatus.Optimal);
      checked++;
    }
  }
  expect(checked).toBeGreaterThan(byLength(600, 60));
});

test.each([
  ['costs and globals', costly, 250],
  ['the shapes that presolve looks for', reducible, 300],
])('branch and cut alone has the status and optimum of brute force, on models of %s', (_, draw, seeds) => {
  skipQuickTry();
  onlySubsolver('relaxation');
  let closed = 0;
  for (let seed = 0; seed < seedCount(seeds); seed++) {
    const model = draw(seed);
    const [goal] = model.objectives;
    const values = valuesOver(bruteForce(model), goal?.expression ?? 0);
    const { status, objective, stats } = new Solver(model, { seed }).solveSync();
    const best = goal && values.length > 0 ? Math[goal.sense.slice(0, 3)](...values) + 0 : undefined;
    expect([status === 'infeasible', objective], `seed ${seed}`).toEqual([values.length === 0, best]);
    closed += Number(stats.subsolvers?.relaxation?.bounds > 0);
  }
  expect(closed).toBeGreaterThan(byLength(seeds / 20, 0));
});

/** Rows of mixed signs around a planted point, over 0/1 and wider columns, as a model and in the LP file format. */
function integerProgram(seed: number) {
  const random = new Random(seed);
  const model = new Model();
  const tops = some(random.between(20, 36), () => random.pick([1, 1, 1, 4, 30]));
  const columns = tops.map((top) => model.int(0, top));
  const planted = tops.map((top) => random.between(0, top));
  const written = (weights) =>
    weights.map((weight, j) => `${weight < 0 ? '-' : '+'} ${Math.abs(weight)} x${j}`).join(' ');
  const rows = some(random.between(6, 16), () => {
    const [least, most, rarity] = random.pick([
      [1, 1, 6],
      [-1, 1, 3],
      [1, 40, 2],
      [-30, 30, 3],
    ]);
    const weights = tops.map(() => (random.below(rarity) === 0 ? random.between(least, most) : 0));
    const [relation, sign, shift] = random.pick([
      ['le', '<=', 1],
      ['le', '<=', 1],
      ['ge', '>=', -1],
      ['ge', '>=', -1],
      ['eq', '=', 0],
    ]);
    const side = weights.reduce((total, weight, j) => total + weight * planted[j], shift * random.below(most));
    model.add(sum(columns, weights)[relation](side));
    return `${written(weights)} ${sign} ${side}`;
  });
  const costs = tops.map(() => random.between(-40, 40));
  model.minimize(sum(columns, costs));
  const bounds = tops.map((top, j) => `0 <= x${j} <= ${top}`);
  const lines = [
    'Minimize',
    written(costs),
    'Subject To',
    ...rows,
    'Bounds',
    ...bounds,
    'General',
    ...tops.map((_, j) => `x${j}`),
    'End',
  ];
  return { model, text: lines.join('\n') };
}

longTest('branch and cut has the optimum of HiGHS on integer programs that take a tree', async () => {
  const highs = await loadHighs();
  skipQuickTry();
  onlySubsolver('relaxation');
  let decisions = 0;
  for (let seed = 0; seed < seedCount(12); seed++) {
    const { model, text } = integerProgram(seed);
    const objective = Math.round(highs.solve(text, { mip_rel_gap: 0 }).ObjectiveValue) + 0;
    const result = new Solver(model, { seed }).solveSync();
    expect(result, `seed ${seed}`).toMatchObject({ status: 'optimal', objective });
    decisions += result.stats.decisions;
  }
  expect(decisions).toBeGreaterThan(500);
});

/** The best value of items within each capacity, by dynamic programming. */
function bestPacking(weights, values, capacity) {
  const best = new Array(capacity + 1).fill(0);
  for (const [i, weight] of weights.entries())
    for (let room = capacity; room >= weight; room--)
      best[room] = Math.max(best[room], best[room - weight] + values[i]);
  return best[capacity];
}

describe('everyday models are proved in few conflicts', () => {
  const solve = (model: Model, conflictLimit = 20_000) => new Solver(model).solveSync({ conflictLimit });

  test.each([1, 1e10])('a knapsack, in units of %d', (unit) => {
    const random = new Random(1);
    const weights = some(60, () => random.between(10, 99));
    const values = weights.map((weight) => weight + random.between(-9, 9));
    const model = new Model();
    const take = model.bools(60);
    // The remainders keep presolve from dividing the unit out, and are too small to change the best choice's worth.
    const scaled = (list) => list.map((each, i) => each * unit + (unit > 1 ? i % 7 : 0));
    model.add(sum(take, scaled(weights)).le(1501 * unit - 1));
    model.maximize(sum(take, scaled(values)));
    const { status, objective } = solve(model);
    expect([status, Math.floor(objective / unit)]).toEqual(['optimal', bestPacking(weights, values, 1500)]);
  });

  test('an assignment, with Booleans or with integers', () => {
    const random = new Random(2);
    const costs = some(30, () => some(30, () => random.between(1, 99)));
    const [bools, ints] = [new Model(), new Model()];
    const does = some(30, () => bools.bools(30));
    for (let i = 0; i < 30; i++) bools.add(and([sum(does[i]).eq(1), sum(does.map((row) => row[i])).eq(1)]));
    bools.minimize(sum(does.flat(), costs.flat()));
    const job = ints.ints(30, 0, 29);
    ints.add(allDifferent(job));
    ints.minimize(sum(job.map((each, i) => element(costs[i], each))));
    const [a, b] = [solve(bools, 3000), solve(ints, 3000)];
    expect([a.status, b.status, a.objective]).toEqual(['optimal', 'optimal', b.objective]);
  });

  test('sites to open, written with binPacking', () => {
    const random = new Random(3);
    const model = new Model();
    const site = model.ints(30, 0, 7);
    const load = model.ints(8, 0, 200);
    model.add(
      binPacking(
        site.map((bin) => ({ bin, size: random.between(5, 20) })),
        load,
      ),
    );
    const serving = site.map((each) =>
      element(
        some(8, () => random.between(5, 80)),
        each,
      ),
    );
    model.minimize(
      sum(serving).plus(
        sum(
          load.map((each) => each.gt(0)),
          some(8, () => random.between(100, 200)),
        ),
      ),
    );
    expect(solve(model).status).toBe('optimal');
  });

  test('a tour', () => {
    const random = new Random(4);
    const places = some(30, () => [random.below(1000), random.below(1000)]);
    const model = new Model();
    const next = model.ints(30, 0, 29);
    model.add(circuit(next));
    model.minimize(
      sum(
        places.map(([x, y], i) =>
          element(
            places.map(([u, v]) => Math.round(Math.hypot(x - u, y - v))),
            next[i],
          ),
        ),
      ),
    );
    expect(solve(model).status).toBe('optimal');
  });

  test('production with set-up and holding costs', () => {
    const random = new Random(5);
    const model = new Model();
    const made = some(5, () => model.ints(10, 0, 300));
    const costs = made.flatMap((amounts) => {
      const stock = model.ints(10, 0, 500);
      return amounts.map((amount, t) => {
        const runs = model.bool();
        model.add(
          and([
            amount.le(runs.times(300)),
            amount
              .plus(stock[t - 1] ?? 0)
              .minus(random.between(20, 70))
              .eq(stock[t]),
          ]),
        );
        return runs.times(200).plus(stock[t].times(2));
      });
    });
    for (let t = 0; t < 10; t++) model.add(sum(made.map((amounts) => amounts[t])).le(400));
    model.minimize(sum(costs));
    expect(solve(model).status).toBe('optimal');
  });

  test('the greatest of several loads', () => {
    const model = new Model();
    const does = some(6, () => model.bools(40));
    for (let job = 0; job < 40; job++) model.add(sum(does.map((row) => row[job])).eq(1));
    model.minimize(
      max(
        does.map((row) =>
          sum(
            row,
            some(40, (job) => 10 + job),
          ),
        ),
      ),
    );
    expect(solve(model)).toMatchObject({ status: 'optimal', objective: Math.ceil((40 * 10 + (39 * 40) / 2) / 6) });
  });
});

test('a count that cannot be met is refuted under a frame, an assumption and a switch, and only there', () => {
  const model = new Model();
  const on = some(8, () => model.bools(42));
  for (let duty = 0; duty < 42; duty++) model.add(sum(on.map((person) => person[duty])).eq(1));
  const limits = on.map((person) => sum(person).le(5));
  model.add(and(limits.slice(1)));
  const solver = new Solver(model);
  const statusOf = (options = {}) => solver.solveSync({ conflictLimit: 100_000, ...options }).status;
  expect([statusOf({ assumptions: [limits[0]] }), statusOf()]).toEqual(['infeasible', 'feasible']);
  solver.push();
  solver.add(limits[0], { name: 'first' });
  expect(statusOf()).toBe('infeasible');
  solver.disable('first');
  expect(statusOf()).toBe('feasible');
  solver.enable('first');
  expect(statusOf()).toBe('infeasible');
  solver.pop();
  expect(statusOf()).toBe('feasible');
});

test('conflict() and correction() see a count that cannot be met', async () => {
  const model = new Model();
  const on = some(8, () => model.bools(42));
  for (let duty = 0; duty < 42; duty++) model.add(sum(on.map((person) => person[duty])).eq(1), { name: 'cover' });
  for (const [i, person] of on.entries()) model.add(sum(person).le(5), { name: `limit ${i}` });
  model.add(on[0][0].implies(on[1][1]), { name: 'harmless' });
  const solver = new Solver(model);
  const limits = { conflictLimit: 50_000 };
  expect((await solver.conflict(limits)).map(({ name }) => name)).toEqual(['cover', ...some(8, (i) => `limit ${i}`)]);
  expect(await solver.correction(limits)).toHaveLength(1);
});

test('with the relaxation from the first run on, a conflict has no solution and no member to spare', async () => {
  const { runFor } = Learner.prototype;
  // Each run is cut short and counted dearly.
  vi.spyOn(Learner.prototype, 'runFor').mockImplementation(function* (conflicts, goesOn) {
    this.engine.ticks += 2_000_000;
    return yield* runFor.call(this, Math.min(1, conflicts), goesOn);
  });
  const checks = vi.spyOn(FeasibilityCheck.prototype, 'run');
  for (let seed = 0; seed < seedCount(100, 100); seed++) {
    const model = costly(seed);
    model.add(model.objectives[0].expression.eq(seed % 3));
    const blamed = (await new Solver(model).conflict()).map(({ constraint }) => constraint);
    expect(bruteForce(model, blamed.length > 0 ? blamed : undefined).length === 0, `seed ${seed}`).toBe(
      blamed.length > 0,
    );
    for (const spared of blamed.keys())
      expect(bruteForce(model, blamed.toSpliced(spared, 1)).length).toBeGreaterThan(0);
  }
  expect(checks.mock.calls.length).toBeGreaterThan(15);
});
