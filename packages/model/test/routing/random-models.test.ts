import { Random } from '@tautline/core';
import { and, circuit, element, inverse, Model, max, Solver, subcircuit, sum, table } from '@tautline/model';
import { expect, it } from 'vitest';
import { seedCount } from '../../../../test/length';
import { skipQuickTry } from '../flat/support';
import { distancesOf, range } from './support';

/** A small tour under a mixture of rules that the route moves read in full, in part, wrongly or not at all. */
function randomTour(seed) {
  const random = new Random(seed);
  const size = random.between(6, 7);
  const nodes = range(size);
  const unit = random.pick([1, 1, -1, 10 ** 11]);
  const d = distancesOf(random, size, random.pick([0, 40]));
  const model = new Model();
  const next = nodes.map(() => model.int(nodes.filter(() => random.below(10) > 0)));
  const t = nodes.map((i) =>
    i > 0 && random.below(8) > 0 ? model.int(0, random.between(200, 500)) : model.int([30 * i]),
  );
  const legs = next.map((x, i) => element(d[i], x));
  const node = () => random.below(size);
  const rules = [
    () => and(next.map((x, i) => x.eq(0).or(element(t, x).ge(t[i].plus(legs[i]))))),
    () => and(next.flatMap((x, i) => nodes.slice(1).map((j) => x.eq(j).implies(t[j].eq(t[i].plus(d[i][j])))))),
    () => inverse(next, model.ints(size, 0, size - 1)),
    () => sum(legs).le(random.between(150, 400)),
    () => sum(legs).mod(3).eq(1),
    () => t[node()].le(t[node()]),
    () => next[node()].eq(node()),
    () => next[node()].lt(next[node()].plus(1)),
    () => element(next, next[node()]).ne(node()),
    () =>
      table(
        [next[node()], next[node()]],
        range(20).map(() => [node(), node()]),
      ),
  ];
  model.add(random.pick([circuit, subcircuit])(next));
  for (let count = random.below(4); count > 0; count--) model.add(random.pick(rules)());
  const prizes = next.map((x, i) => x.ne(i).times(-60));
  if (random.below(8) > 0)
    model.minimize(sum([...legs, ...prizes, random.pick([0, 0, max(t), max(legs)])]).times(unit));
  return model;
}

it('a search with route moves ends as a depth-first search does', () => {
  skipQuickTry();
  let proposed = 0;
  for (let seed = 0; seed < seedCount(30, 8); seed++) {
    const model = randomTour(seed);
    const { status, objective, stats } = new Solver(model, { seed }).solveSync();
    const plain = new Solver(model, { learning: false }).solveSync();
    expect([status, objective], `seed ${seed}`).toEqual([plain.status, plain.objective]);
    if (stats.subsolvers.routing?.solutions > 0) proposed++;
  }
  expect(proposed).toBeGreaterThan(seedCount(10, 2));
});

it('a learning search is exact where a long list of numbers keeps only the bounds of its result', () => {
  for (let seed = 0; seed < seedCount(1); seed++) {
    const random = new Random(seed);
    const lists = range(2).map(() => range(400).map(() => random.below(20_000)));
    const model = new Model();
    const [a, b] = model.ints(2, 0, 399);
    model.add(element(lists[0], a).plus(element(lists[1], b)).mod(1000).eq(7).and(a.plus(b).mod(5).eq(0)));
    const fits = (i, j) => (lists[0][i] + lists[1][j]) % 1000 === 7 && (i + j) % 5 === 0;
    const expected = range(400).flatMap((i) => range(400).flatMap((j) => (fits(i, j) ? [`${i},${j}`] : [])));
    const found = Array.from(new Solver(model, { learning: true }).solutions(), (each) => each.value([a, b]).join());
    expect(found.sort()).toEqual(expected.sort());
  }
});
