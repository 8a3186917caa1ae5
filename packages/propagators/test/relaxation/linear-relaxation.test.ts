import { Clock, Explainer, NONE, Outcome, Random, signed } from '@tautline/core';
import { and, condition, sum } from '@tautline/model';
import { buildProgram, LinearRelaxation } from '@tautline/propagators';
import { checkPropagator } from '@tautline/testing';
import { afterEach, expect, test, vi } from 'vitest';
import { seedCount } from '../../../../test/length';
import { corruptMultipliers, finish, randomProgram } from './support';

afterEach(() => vi.restoreAllMocks());

const dot = (weights, values) => weights.reduce((total, weight, i) => total + weight * values[i], 0);

/** Rows over all operands but the last, which is at least their cost. */
const RELAXED = {
  name: 'relaxed',
  holds: (values, { rows, costs }) =>
    rows.every(({ coefficients, high }) => dot(coefficients, values) <= high) && dot(costs, values) <= values.at(-1),
  post(compiler, { operands, data: { rows, costs } }, guard) {
    const terms = operands.slice(0, -1);
    const vars = operands.map((operand) => compiler.variable(operand));
    const columns = costs.map((cost, j) => ({ x: vars[j], min: 0, max: 0, cost }));
    const data = { columns, rows, objective: vars.at(-1), constant: 0 };
    compiler.post(new LinearRelaxation(finish(buildProgram(compiler.engine, data, new Clock()))), guard);
    const limits = rows.map(({ coefficients, high }) => sum(terms, coefficients).le(high));
    compiler.require(and([...limits, sum(terms, costs).le(operands.at(-1))]), guard);
  },
};

test('it passes checkPropagator beside the rows that it relaxes', () => {
  const build = (variables, draw) => {
    const weights = () => variables.slice(1).map(() => draw.pick([-3, -2, -1, 1, 2, 3]));
    const row = () => ({
      columns: [...weights().keys()],
      coefficients: weights(),
      low: -Infinity,
      high: draw.between(-2, 4),
    });
    return condition(RELAXED, variables, { rows: [row(), row(), row()], costs: weights() });
  };
  checkPropagator(build, {
    arity: [3, 4, 5],
    values: [-3, 3],
    skip: ['repeats', 'negation', 'wakeUps'],
    runs: seedCount(150),
  });
});

/** Dives at random, and checks each pruning and each failure against its reason, on every solution. */
function checkReasons(seed: number, scale: number, counts) {
  const { random, engine, columns, objective, solutions, costOf } = randomProgram(seed, scale);
  const explainer = new Explainer(engine);
  const { facts } = explainer;
  const pointsOf = (point) => [costOf(point), engine.baseLb[objective ^ 1] * -1].map((cost) => [1, ...point, cost]);
  const holds = (point, x, bound) => signed(x, point[x >> 1]) >= bound;
  const supported = () =>
    solutions
      .flatMap(pointsOf)
      .filter((point) => facts.vars.subarray(0, facts.size).every((x, i) => holds(point, x, facts.bounds[i])));
  expect(engine.propagate(), `seed ${seed}`).toBe(Outcome.Fixpoint);
  if (objective !== NONE) expect(engine.min(objective)).toBeLessThanOrEqual(Math.min(...solutions.map(costOf)));
  for (let step = 0; step < 12; step++) {
    const { x } = random.pick(columns);
    const first = engine.top;
    engine.newLevel();
    const isOpen =
      objective !== NONE && random.below(3) === 0
        ? engine.setMax(objective, Math.max(engine.min(objective), costOf(random.pick(solutions)) - random.below(2)))
        : engine.fix(x, random.between(engine.min(x), engine.max(x)));
    const hasFailed = isOpen && engine.propagate() === Outcome.Failed;
    for (let at = first; at < engine.top; at++) {
      if (engine.entryCause[at] < 0) continue;
      const [y, bound] = [engine.entryVar[at], engine.entryNew[at]];
      facts.size = 0;
      explainer.addEntry(at, bound);
      if (!supported().every((point) => holds(point, y, bound)))
        expect.fail(`seed ${seed}: a pruning has a bad reason`);
      counts[y === objective ? 'bounds' : 'fixings']++;
    }
    if (hasFailed) {
      facts.size = 0;
      explainer.addFailure();
      expect(supported(), `seed ${seed}`).toEqual([]);
      counts.conflicts++;
    }
    if (hasFailed || random.below(4) === 0) engine.backtrack(random.between(engine.baseLevel, engine.level - 1));
  }
}

test.each([
  [1, 'honest'],
  [1e6, 'honest'],
  [1e11, 'honest'],
  [1, 'corrupted'],
  [1e11, 'corrupted'],
])(
  'bounds, conflicts and fixings have true reasons, with coefficients in units of %d and %s multipliers',
  (scale, how) => {
    if (how === 'corrupted') corruptMultipliers(new Random(1));
    const counts = { bounds: 0, conflicts: 0, fixings: 0 };
    for (let seed = 0; seed < seedCount(120); seed++) checkReasons(seed, scale, counts);
    expect(Math.min(...Object.values(counts))).toBeGreaterThan(20);
  },
);

test.each([1, 1e6, 1e11])('with coefficients in units of %d, the exact bound is as good as the floats say', (scale) => {
  for (let seed = 0; seed < seedCount(200); seed++) {
    const { engine, objective, relaxation } = randomProgram(seed, scale);
    engine.propagate();
    const { value, isSolved } = relaxation;
    if (objective !== NONE && isSolved)
      expect(engine.min(objective), `seed ${seed}`).toBeGreaterThan(value - 0.01 - 1e-7 * scale);
  }
});
