import { Random } from '@tautline/core';
import { allDifferent, Domain, element, Model, predicate, Solver, sum, table } from '@tautline/model';
import { expect, test } from 'vitest';
import { seedCount } from '../../../../test/length';
import { bruteForce, valuesOver } from './random-model';

const textOf = (domains, variables) => domains && variables.map((variable) => `${domains.get(variable)}`);

function projection(solutions: number[][], variables) {
  if (solutions.length === 0) return null;
  return variables.map(({ index }) => `${Domain.of(solutions.map((values) => values[index]))}`);
}

function randomRule(random: Random, options) {
  const [x, y, z] = [0, 1, 2].map(() => random.pick(options));
  const some = (option) => random.pick([...option.domain]);
  const pairs = () => [...x.domain].flatMap((u) => [...y.domain].map((v) => [u, v]));
  return random.pick([
    () => x.eq(some(x)).implies(y.eq(some(y))),
    () => x.ne(some(x)).or(y.ne(some(y))),
    () =>
      x
        .eq(some(x))
        .and(y.eq(some(y)))
        .implies(z.eq(some(z))),
    () =>
      table(
        [x, y],
        pairs().filter(() => random.below(4) > 0),
      ),
    () => x.div(y).le(z.plus(2)),
    () => allDifferent([x, y.plus(4), z.minus(4)]),
    () => sum(options.map((option) => option.eq(some(option)))).le(2),
  ])();
}

function randomPrice(random: Random, options, unit: number) {
  const price = () => unit * random.between(-5, 40);
  const termOf = (x) =>
    random.pick([
      () => element(Array.from({ length: 6 }, price), x.plus(2)),
      () => element(Array.from({ length: 4 }, price), x.plus(1)),
      () => sum([...x.domain].map((value) => x.eq(value).times(price()))),
      () => x.times(price()),
    ])();
  const bundle = options[0].gt(0).and(options[1].gt(0)).times(price());
  return [...options.map(termOf), random.pick([0, 0, bundle])];
}

test('options under rules and a budget get what brute force gives, click after click', async () => {
  for (let seed = 0; seed < seedCount(80); seed++) {
    const random = new Random(seed);
    const model = new Model();
    const options = Array.from({ length: 6 }, () =>
      model.int(Domain.of([0, random.between(1, 3), random.between(-2, 3)])),
    );
    for (let i = 0; i < 7; i++) model.add(randomRule(random, options));
    const terms = randomPrice(random, options, random.pick([1, 7, 1e6, 1e11]));
    const price = sum(terms);
    const all = bruteForce(model, [...model.constraints.map(({ constraint }) => constraint), price.eq(price)]);
    const priceOf = (values) => valuesOver([values], price)[0];
    const prices = all.map(priceOf).sort((a, b) => a - b);
    // Right at the price of a product, or just below, where a bound that is off by one shows.
    const budget = (prices[random.below(1 + (prices.length >> 2))] ?? 0) - random.below(2);
    const variableFor = (term) => {
      const variable = model.int(-1e14, 1e14);
      model.add(variable.eq(term));
      return variable;
    };
    const spell = random.pick([
      () => price.le(budget),
      () => price.neg().gt(-1 - budget),
      () => variableFor(price).le(budget),
      () => variableFor(sum([variableFor(sum(terms.slice(0, 3)).plus(5)), ...terms.slice(3)])).le(budget + 5),
    ]);
    model.add(spell());
    const solver = new Solver(model, { seed });
    const frames = [all.filter((values) => priceOf(values) <= budget)];
    for (let click = 0; click < 5; click++) {
      expect(textOf(await solver.viable(options), options), `seed ${seed}`).toEqual(projection(frames.at(-1), options));
      if (frames.length > 1 && random.below(2) === 0) {
        solver.pop();
        frames.pop();
        continue;
      }
      const option = random.pick(options);
      const value = random.pick([...option.domain]);
      solver.push();
      solver.add(option.ne(value));
      frames.push(frames.at(-1).filter((values) => values[option.index] !== value));
    }
  }
});

/** Pairs of options whose cheap values exclude each other, which bounds on the sum do not see. */
function rivals(pairs: number) {
  const model = new Model();
  const options = model.ints([pairs, 2], 0, 2);
  for (const [x, y] of options) model.add(x.ne(0).or(y.ne(0)));
  return { model, options: options.flat(), terms: options.flat().map((x) => element([0, 10, 25], x)) };
}

test.each(['a sum', 'a total', 'a total of prices'])('a budget on %s is bounded by the rules too', async (spelling) => {
  const { model, options, terms } = rivals(20);
  const variableFor = (term) => {
    const variable = model.int(0, 1000);
    model.add(variable.eq(term));
    return variable;
  };
  const price = sum(spelling === 'a total of prices' ? terms.map(variableFor) : terms);
  model.add((spelling === 'a sum' ? price : variableFor(price)).le(214));
  const solver = new Solver(model);
  expect(new Set(textOf(await solver.viable(options), options))).toEqual(new Set(['{0..1}']));
  expect(await solver.viable(options, { assumptions: [price.le(199)] })).toBeNull();
  expect(solver.stats.conflicts).toBe(0);
});

test('a predicate may throw at a value that another rule excludes', async () => {
  const { model, options, terms } = rivals(3);
  const sizes = [{ fits: true }, { fits: true }];
  model.add(options[0].lt(2));
  model.add(predicate([options[0]], ([place]) => sizes[place].fits));
  model.add(sum(terms).le(44));
  expect(new Set(textOf(await new Solver(model).viable(), options))).toEqual(new Set(['{0..1}']));
});
