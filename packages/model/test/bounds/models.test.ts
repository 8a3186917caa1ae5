import { Clock, Random } from '@tautline/core';
import { atOnce, cumulative, disjunctive, Model, max, min, sum } from '@tautline/model';
import { expect, it } from 'vitest';
import { seedCount } from '../../../../test/length';
import { leastAssignment } from '../../../search/src/scheduling/bounds/assignment';
import { boundOf, leastCost } from './support';

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const seeds = (count) => times(seedCount(count), (i) => i + 1);

/** Resources as a modeller might write them, with side constraints and any objective. */
function oddModel(seed) {
  const random = new Random(seed);
  const model = new Model();
  const origin = random.pick([0, 0, -7, 1e12]);
  const flags = model.bools(3);
  const literal = () => random.pick([...flags, flags[0].not(), flags[1].not()]);
  if (random.below(2) === 0) model.add(sum(flags).eq(random.between(1, 2)));
  const tasks = times(random.between(3, 5), () => {
    const own = model.int(origin + random.below(3), origin + 24);
    const start = random.below(8) === 0 ? own.neg().plus(2 * origin + 24) : own.plus(random.pick([0, 0, 0, 1]));
    if (random.below(6) === 0) model.add(own.in([2, 3, 8, 9, 10, 17, 22].map((time) => origin + time)));
    if (random.below(3) > 0) return { start, duration: random.between(0, 5) };
    const duration = model.int(random.between(-1, 2), 5);
    model.add(literal().implies(duration.ge(random.between(2, 4))));
    const end = model.int(origin, origin + 30);
    model.add(end.eq(start.plus(duration)));
    return { start, duration, end };
  }).map((task) => ({ end: task.start.plus(task.duration), ...task }));
  const some = () => [
    ...tasks.filter(() => random.below(5) > 0),
    { start: origin + random.below(6), duration: random.below(3) },
  ];
  const claim = ({ start, duration }) => ({ start, duration, present: random.below(4) === 0 ? literal() : undefined });
  for (let count = random.between(1, 3); count > 0; count--) {
    const claims = some().map(claim);
    const setup = random.pick([undefined, claims.map(() => claims.map(() => random.between(0, 4)))]);
    const demand = () => random.pick([1, 1, 2, 2, literal(), literal().plus(1)]);
    const resource =
      random.below(2) === 0
        ? disjunctive(claims, { strict: random.below(2) === 0, setup })
        : cumulative(
            claims.map((each) => ({ ...each, demand: demand() })),
            random.pick([2, 3, literal().plus(1)]),
          );
    model.add(random.below(8) === 0 ? literal().implies(resource) : resource);
  }
  const task = () => random.pick(tasks);
  const rules = [
    () => task().end.plus(random.between(-3, 2)).le(task().start),
    () => task().end.eq(task().start),
    () => task().start.ge(origin + random.below(9)),
    () =>
      sum(
        flags,
        times(3, () => random.between(-2, 3)),
      ).le(random.between(0, 3)),
    () => task().start.in([0, 1, 5, 6, 12, 20].map((time) => origin + time)),
  ];
  for (let count = random.below(4); count > 0; count--) {
    const rule = random.pick(rules)();
    model.add(random.pick([() => rule, () => rule, () => literal().implies(rule), () => literal().iff(rule)])());
  }
  const due = () => origin + random.between(2, 10);
  const costs = [
    () => max(tasks.map(({ end }) => end)),
    () => max(tasks.map(({ end }) => end)).minus(min(tasks.map(({ start }) => start))),
    () => sum(tasks.map(({ end }) => end)),
    () => sum(tasks.map(({ end }) => max([0, end.minus(due())]).times(random.between(0, 3)))),
    () => sum(tasks.map(({ end }) => end.gt(due()).times(random.between(1, 3)))),
    () => sum(tasks.map(({ start }) => start.minus(due()).abs())),
    () =>
      sum(
        times(3, literal),
        times(3, () => random.between(-4, 4)),
      ),
    () => task().start.neg(),
  ];
  const cost = sum(
    times(random.pick([1, 1, 2, 3]), () =>
      random
        .pick(costs)()
        .times(random.pick([1, 1, 2])),
    ),
  );
  if (random.below(4) === 0) model.maximize(cost.neg());
  else model.minimize(cost);
  return { model, time: origin + 15 };
}

it('no bound is above the optimum of a random model', () => {
  let [solved, reached] = [0, 0];
  for (const seed of seeds(100)) {
    const { model, time } = oddModel(seed);
    const cost = leastCost(model);
    if (cost === undefined) continue;
    const bounds = [false, true].map((presolves) => boundOf(model, cost, { presolves, time, ticks: 2e5 }));
    expect(Math.max(...bounds), `seed ${seed}`).toBeLessThanOrEqual(cost);
    solved++;
    if (bounds.includes(cost)) reached++;
  }
  expect(reached).toBeGreaterThan(solved / 8);
});

it('the least assignment is that of brute force', () => {
  for (const seed of seeds(200)) {
    const random = new Random(seed);
    const n = random.between(1, 6);
    const costs = Float64Array.from({ length: n * n }, () => random.between(-5, 5) * random.pick([1, 1, 1e13]));
    const least = (row, free) =>
      row === n
        ? 0
        : Math.min(
            ...free.map(
              (j) =>
                costs[row * n + j] +
                least(
                  row + 1,
                  free.filter((k) => k !== j),
                ),
            ),
          );
    expect(atOnce(leastAssignment(costs, n, new Clock())), `seed ${seed}`).toBe(
      least(
        0,
        times(n, (j) => j),
      ),
    );
  }
});
