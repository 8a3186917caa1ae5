import { Clock, Random } from '@tautline/core';
import {
  allDifferent,
  atOnce,
  cumulative,
  Domain,
  disjunctive,
  element,
  Model,
  max,
  min,
  predicate,
  Solver,
  StoppedError,
  sum,
} from '@tautline/model';
import { OpenValues } from '@tautline/search';
import { is } from 'immutable';
import { describe, expect, test } from 'vitest';
import { longTest, seedCount } from '../../../../test/length';
import { Pilot } from '../../src/viable/pilot';
import { Equations, sumsAmong } from '../../src/viable/sums';
import { bruteForce, Generator, valuesOver } from './random-model';

const textOf = (domains, variables) => domains && variables.map((variable) => `${domains.get(variable)}`);

function projection(solutions: number[][], variables) {
  if (solutions.length === 0) return null;
  return variables.map(({ index }) => `${Domain.of(solutions.map((values) => values[index]))}`);
}

async function playSequence(seed: number) {
  const generator = new Generator(seed, 4, 2);
  const { model, random } = generator;
  const solver = new Solver(model, { seed, learning: random.pick([undefined, true, false]) });
  const frames = [[]];
  const disabled = new Set();
  // Constraints come back, so that what is remembered of them is used.
  const stock = Array.from({ length: 6 }, () => generator.constraint(1));
  const options = () => random.pick([{}, { name: `n${random.below(4)}` }]);
  const all = () => [...model.constraints, ...frames.flat()];
  const push = () => {
    const added = { constraint: random.pick(stock), ...options() };
    solver.push();
    solver.add(added.constraint, { name: added.name });
    frames.push([added]);
  };
  const pop = () => {
    if (frames.length === 1) return;
    solver.pop();
    frames.pop();
    for (const name of disabled) if (!all().some((each) => each.name === name)) disabled.delete(name);
  };
  const toggle = () => {
    const name = random.pick(all().flatMap((each) => each.name ?? []));
    if (name === undefined) return;
    if (disabled.delete(name)) return solver.enable(name);
    solver.disable(name);
    disabled.add(name);
  };
  const grow = () => {
    if (generator.ints.length < 5) generator.addInt(3);
    else model.minimize(generator.term());
    model.addSoft(generator.constraint(0), { priority: 1 });
    if (model.constraints.length < 3) model.add(generator.constraint(), options());
  };
  const solutionsUnder = (assumptions) => {
    const active = all().flatMap(({ name, constraint }) => (disabled.has(name) ? [] : [constraint]));
    return bruteForce(model, [...active, ...assumptions]).filter((values) =>
      model.objectives.every(({ expression }) => valuesOver([values], expression).length > 0),
    );
  };
  const ask = async () => {
    const assumptions = random.below(3) === 0 ? [random.pick(stock)] : [];
    const asked = random.below(2) === 0 ? undefined : generator.some(random.below(3));
    const variables = asked ?? model.variables;
    const before = solver.propagate();
    try {
      if (random.below(3) === 0) await solver.viable(asked, { assumptions, conflictLimit: random.below(3) });
    } catch (error) {
      expect(error).toBeInstanceOf(StoppedError);
      if (random.below(2) === 0) return;
    }
    const domains = await solver.viable(asked, { assumptions });
    expect(textOf(domains, variables), `seed ${seed}`).toEqual(projection(solutionsUnder(assumptions), variables));
    expect(domains?.size ?? variables.length).toBe(variables.length);
    expect(is(solver.propagate(), before), `seed ${seed}`).toBe(true);
  };
  const list = () => expect([...solver.solutions()].length, `seed ${seed}`).toBe(solutionsUnder([]).length);
  model.add(generator.constraint(), options());
  for (let step = 0; step < 24; step++) await random.pick([push, push, pop, pop, toggle, ask, ask, ask, list, grow])();
}

test('random sequences of calls answer as brute force does', async () => {
  for (let seed = 0; seed < seedCount(16); seed++) await playSequence(seed);
});

test('variables that are wide enough to slide get what brute force gives', async () => {
  for (let seed = 0; seed < seedCount(60); seed++) {
    const random = new Random(seed);
    const model = new Model();
    const small = () => random.between(-9, 9);
    const values = () => Domain.range(-12, 12).subtract(Domain.of(random.pick([[], [small(), small()]])));
    const [a, b, c] = [model.int(values()), model.int(values()), model.int(0, random.pick([1, 2, 18]))];
    const some = () => random.pick([a, b, c]);
    const term = () =>
      random.pick([
        some,
        () => sum([a, b, c, small()], [random.between(-2, 2), random.between(-2, 2), small(), 1]),
        () => some().minus(some()).plus(small()).abs(),
        () => random.pick([min, max])([some(), some().neg(), small()]),
        () => some().times(some()),
        () => some().div(random.pick([3, c])),
        () => element([a, small(), b.times(2)], c),
        () => some().le(small()).times(small()).plus(some()),
      ])();
    const tasks = () => [a, b, small()].map((start) => ({ start, duration: random.pick([0, 3, 8, c]), demand: 2 }));
    const simple = () =>
      random.pick([
        () => term()[random.pick(['eq', 'ne', 'le', 'gt'])](term()),
        () => some().eq(term()),
        () => term().in(Domain.range(small() - 9, small() + 9).subtract(Domain.of([small()]))),
        () => allDifferent([term(), term(), small()], { except: [small()] }),
        () => disjunctive(tasks(), { strict: random.below(2) === 0 }),
        () => cumulative(tasks(), random.pick([2, 4, c])),
        () => predicate([a, c], ([x, y]) => (x + y) % 7 !== 0),
      ])();
    for (let i = random.below(2); i < 2; i++) {
      model.add(random.pick([simple, simple, () => simple().not(), () => simple().iff(simple())])());
    }
    const domains = await new Solver(model, { seed }).viable();
    expect(textOf(domains, [a, b, c]), `seed ${seed}`).toEqual(projection(bruteForce(model), [a, b, c]));
  }
});

test('a total and its parts get exactly the prices that products have', async () => {
  for (let seed = 0; seed < seedCount(12); seed++) {
    const random = new Random(seed);
    const model = new Model();
    const options = model.ints(6, 0, 2);
    const unit = random.pick([1, 7, 50]);
    const prices = options.map(() => [0, 1, 2].map(() => unit * random.between(-5, 40)));
    const terms = options.map((option, i) => element(prices[i], option));
    const [part, total] = model.ints(2, -5000, 100_000);
    const rules = Array.from({ length: 5 }, () =>
      random
        .pick(options)
        .ne(random.below(3))
        .or(random.pick(options).ne(random.below(3))),
    );
    const budget = unit * random.between(50, 200);
    for (const rule of rules) model.add(rule);
    model.add(part.eq(sum(terms.slice(0, 3))));
    model.add(sum([part, ...terms.slice(3)]).eq(total.minus(3)));
    model.add(total.le(budget));
    const solutions = Array.from(new Solver(model).solutions(), (solution) => solution.value(model.variables));
    const domains = await new Solver(model).viable();
    expect(textOf(domains, model.variables), `seed ${seed}`).toEqual(projection(solutions, model.variables));
  }
});

test('sums over Booleans that stand for choices get what brute force gives', async () => {
  for (let seed = 0; seed < seedCount(60); seed++) {
    const random = new Random(seed);
    const model = new Model();
    const groups = model.bools([2, 3]).map((row) => row.map((each) => random.pick([each, each, each.not()])));
    for (const group of groups) model.add(sum(group).eq(random.pick([1, 1, 2])));
    const choices = model.ints(2, 0, 2);
    const facts = [...groups.flat(), ...choices.flatMap((x) => [0, 1, 2].map((v) => x[random.pick(['eq', 'ne'])](v)))];
    const price = () =>
      sum(
        facts,
        facts.map(() => random.pick([0, 1, 1]) * random.between(-9, 20)),
      );
    const solver = new Solver(model, { seed });
    model.add(random.pick(facts).implies(random.pick(facts)));
    const witness = solver.solveSync().solution;
    const rules = [];
    for (const total of witness ? [price(), price()] : []) {
      rules.push(total[random.pick(['le', 'lt', 'ge', 'eq'])](witness.value(total) + random.pick([0, 0, -3, 3])));
      solver.push();
      solver.add(rules.at(-1));
      const solutions = bruteForce(model, [...model.constraints.map(({ constraint }) => constraint), ...rules]);
      expect(textOf(await solver.viable(), model.variables), `seed ${seed}`).toEqual(
        projection(solutions, model.variables),
      );
    }
  }
});

test.each(['element', 'values', 'Booleans'])(
  'a tight budget takes few conflicts when spelt with %s',
  async (spelling) => {
    const random = new Random(1);
    const model = new Model();
    const prices = Array.from({ length: 30 }, () => [0, 1, 2, 3].map(() => random.between(100, 999)));
    const terms = prices.map((row) => {
      if (spelling === 'Booleans') {
        const picks = model.bools(4);
        model.add(sum(picks).eq(1));
        return sum(picks, row);
      }
      const option = model.int(0, 3);
      return spelling === 'element'
        ? element(row, option)
        : sum(
            row.map((_, value) => option.eq(value)),
            row,
          );
    });
    model.add(sum(terms).le(prices.reduce((total, row) => total + Math.min(...row), 300)));
    const solver = new Solver(model);
    const offered = [...(await solver.viable()).values()].filter((domain) => spelling !== 'Booleans' || domain.has(1));
    const count = offered.reduce((total, { size }) => total + (spelling === 'Booleans' ? 1 : size), 0);
    expect(count).toBe(prices.flatMap((row) => row.filter((price) => price <= Math.min(...row) + 300)).length);
    expect(solver.stats.conflicts).toBeLessThan(100);
  },
);

describe('wide variables', async () => {
  const BILLION = 1e9;
  test.each([
    ['x <= y', (x, y) => x.le(y), ['{0..1000000000}', '{0..1000000000}']],
    ['y = x + 5', (x, y) => y.eq(x.plus(5)), ['{0..999999995}', '{5..1000000000}']],
    ['2x < y, x != 7', (x, y) => x.times(2).lt(y).and(x.ne(7)), ['{0..6, 8..499999999}', '{1..1000000000}']],
    ['|x - y| >= 7e8', (x, y) => x.minus(y).abs().ge(7e8), Array(2).fill('{0..300000000, 700000000..1000000000}')],
    [
      'tasks around a fixed one',
      (x, y) => disjunctive([x, y, 5e8].map((start) => ({ start, duration: 1e8 }))),
      Array(2).fill('{0..400000000, 600000000..1000000000}'),
    ],
  ])('%s is proved by stretches', async (_, rule, expected) => {
    const model = new Model();
    const [x, y] = model.ints(2, 0, BILLION);
    model.add(rule(x, y));
    const solver = new Solver(model);
    expect(textOf(await solver.viable(), [x, y])).toEqual(expected);
    expect(solver.stats.decisions).toBeLessThan(1000);
  });

  longTest('the limit is on the steps of each, however many there are', async () => {
    const model = new Model();
    const pairs = model.ints([6000, 2], 0, BILLION);
    for (const [x, y] of pairs) model.add(x.lt(y));
    const domains = await new Solver(model).viable();
    expect(new Set(pairs.map((pair) => textOf(domains, pair).join()))).toEqual(
      new Set(['{0..999999999},{1..1000000000}']),
    );
  });

  test('one with too many scattered values is refused by name, and the others can still be asked for', async () => {
    const model = new Model();
    const [x, y] = model.ints(2, 0, BILLION, 'v');
    model.add(x.times(3).eq(y));
    const solver = new Solver(model);
    await expect(solver.viable()).rejects.toThrow(/cannot list the values of v\[1\]/);
    expect(`${(await solver.viable([x])).get(x)}`).toBe('{0..333333333}');
  });
});

/** If `isCrowded`, the pigeons have a hole too few, which clause learning alone is slow to see. */
function pigeons(count: number) {
  const model = new Model();
  const holes = model.ints(count, 1, count);
  const isCrowded = model.bool('crowded');
  for (const [i, hole] of holes.entries()) {
    for (const other of holes.slice(0, i)) model.add(hole.ne(other));
    model.add(isCrowded.implies(hole.lt(count)));
  }
  return { model, holes, isCrowded };
}

test('a question that drags on is put to the portfolio', async () => {
  const { model, isCrowded } = pigeons(16);
  expect(`${(await new Solver(model).viable([isCrowded], { conflictLimit: 50_000 })).get(isCrowded)}`).toBe('{0}');
});

test('what was proved is not proved again while its constraints hold', async () => {
  const { model, holes, isCrowded } = pigeons(7);
  const solver = new Solver(model);
  const first = await solver.viable();
  const { conflicts, decisions } = solver.stats;
  expect(conflicts).toBeGreaterThan(50);
  expect(is(await solver.viable(), first)).toBe(true);
  expect(solver.stats.decisions).toBe(decisions);
  solver.push();
  solver.add(holes[0].ne(1));
  expect(`${(await solver.viable([isCrowded])).get(isCrowded)}`).toBe('{0}');
  expect(solver.stats.decisions).toBe(decisions);
});

test('a stop is an error, and the next call goes on', async () => {
  const { model, isCrowded } = pigeons(7);
  const solver = new Solver(model);
  const stops = {
    timeLimit: { timeLimitMs: 0 },
    aborted: { signal: AbortSignal.abort() },
    conflictLimit: { conflictLimit: 5 },
  };
  for (const [stopReason, limit] of Object.entries(stops)) {
    await expect(solver.viable(limit)).rejects.toMatchObject({ name: 'StoppedError', stopReason });
  }
  let domains = null;
  for (let call = 0; call < 1000 && !domains; call++)
    domains = await solver.viable({ conflictLimit: 5 }).catch(() => null);
  expect(`${domains.get(isCrowded)}`).toBe('{0}');
  const whole = new Solver(model);
  await whole.viable();
  expect(solver.stats.conflicts).toBe(whole.stats.conflicts);
});

test('slips are named, and leave the solver usable', async () => {
  const model = new Model();
  const [x, y, z] = model.ints(3, 0, 2, 'v');
  model.add(x.lt(y));
  const solver = new Solver(model);
  await expect(solver.viable(x)).rejects.toThrow(/Expected an array for the variables of viable\(\)/);
  await expect(solver.viable([[x, y.plus(1)]])).rejects.toThrow(/Item \[0\]\[1\] of the variables of viable\(\)/);
  await expect(solver.viable([new Model().bool()])).rejects.toThrow(/another model/);
  await expect(solver.viable([x], { gap: 1 })).rejects.toThrow(/viable\(\) has no option "gap"/);
  const pending = solver.viable({ x, grid: [[y, x]] });
  expect(() => solver.push()).toThrow(/while this solver is solving/);
  const domains = await pending;
  expect([textOf(domains, [x, y]), domains.has(z)]).toEqual([['{0..1}', '{1..2}'], false]);
  expect(() => model.choice(['S', 'M'], 'size').labelsIn(domains)).toThrow(/hold size; list it among the variables/);
  expect(await solver.viable([], { assumptions: [x.gt(y)] })).toBeNull();
});

test('its passes over all variables can pause', () => {
  const size = 50;
  const clock = new Clock();
  clock.turnEnd = 0;
  const wide = new Model().ints(size, 0, 99);
  const subjects = wide.map(({ index, domain }) => ({ x: 2 * index, open: new OpenValues(domain) }));
  const variables = subjects.map(({ x }) => x);
  const problem = { engine: { clock }, random: new Random(0), counters: { conflicts: 0 }, variables };
  const pilot = new Pilot(problem, { aims: [], anchor: null });
  const sums = atOnce(sumsAmong(clock, [sum(wide).eq(size)]));
  const passes = [
    pilot.broad(subjects, undefined),
    pilot.beside(new Float64Array(size), subjects[0], 1),
    Equations.among(clock, sums),
  ];
  expect(passes.map((steps) => [...steps].length)).toEqual([size, size, size]);
});
