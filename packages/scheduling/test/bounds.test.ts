import { Random } from '@tautline/core';
import { Schedule } from '@tautline/scheduling';
import { describe, expect, it } from 'vitest';
import { boundOf, leastCost } from '../../model/test/bounds/support';
import { times } from './large-problems';
import { crowdedProblem, randomProblem, scaled, seeds } from './random-problem';

const machines = (count, more = (_) => ({})) => times(count, (i) => ({ kind: 'machine', name: `m${i}`, ...more(i) }));
const on = (resource, duration) => ({ duration, uses: [{ resource, amount: 1 }] });
const chains = (jobs, length, lags = {}) =>
  times(jobs * length, (from) => ({ from, to: from + 1, ...lags })).filter(({ to }) => to % length > 0);
const modelOf = (problem) => Schedule.from(problem).compile();

/** A shop that is short of capacity, so that bounds come close to the optimum. */
function busyShop(seed) {
  const random = new Random(seed);
  const chance = (share) => random.fraction() < share;
  const [jobs, length] = random.pick([
    [5, 1],
    [3, 2],
    [3, 2],
    [2, 3],
  ]);
  const [hasBreaks, hasSetups, hasModes, hasCrew, hasBudget, stretches] = times(6, () => chance(0.4));
  const breaks = () =>
    hasBreaks && chance(0.8) ? { breaks: [{ from: 7, to: random.pick([10, 10, 9]), every: 10 }] } : {};
  const byFamily = (make) => Object.fromEntries([...'abcd'].map((family) => [family, make()]));
  const setups = () => hasSetups && { setups: byFamily(() => byFamily(() => random.pick([0, 1, 2, 3, 9]))) };
  const periods = [{ from: random.below(5), to: 6, capacity: 1 }];
  const resources = [
    ...machines(3, () => ({ ...breaks(), ...setups() })),
    { kind: 'renewable', name: 'crew', capacity: 2, periods, ...breaks() },
    { kind: 'consumable', name: 'money', stock: jobs * length },
  ];
  const mode = (machine) => {
    const min = random.between(1, 5);
    const { duration, uses } = on(machine % 3, chance(0.15) ? { min, max: min + 2 } : min);
    if (hasCrew && chance(0.8)) uses.push({ resource: 3, amount: random.pick([1, 1, 2]) });
    if (hasBudget) uses.push({ resource: 4, amount: min < 3 ? 2 : random.below(2) });
    return { duration, uses };
  };
  const tasks = times(jobs * length, (i) => {
    const machine = chance(0.8) ? i % length : random.below(3);
    return {
      name: `t${i}`,
      family: random.pick([...'abcd']),
      modes: times(hasModes ? random.between(1, 3) : 1, (m) => mode(machine + random.pick([0, m, m]))),
      stretch: stretches || chance(0.2),
      optional: chance(0.1),
      weight: random.between(1, 3),
      ...(chance(0.3) && { release: random.below(6) }),
      ...(chance(0.05) && { pinned: random.below(6) }),
      ...(chance(0.1) && { deadline: random.between(6, 15) }),
      ...((i % length === length - 1 || chance(0.2)) && { due: random.between(2, 10) }),
    };
  });
  const lags = random.pick([{}, {}, { maxLag: 0 }, { minLag: 2 }, { type: 'startToStart', minLag: 1 }]);
  const measure = () => random.pick(['makespan', 'makespan', 'tardiness', 'tardiness', 'flowTime', 'lateTasks']);
  const objective = { [measure()]: 1, ...(chance(0.2) && { [measure()]: 2 }), absentTasks: random.below(9) };
  return { horizon: 60, resources, tasks, precedences: chains(jobs, length, lags), objective };
}

it.each([
  ['every feature', 40, (seed) => randomProblem(seed, { taskCount: 4, horizon: 12 }), 1],
  ['crowded resources', 30, crowdedProblem, 1],
  ['a busy shop', 60, busyShop, 1],
  ['a busy shop in a fine unit', 15, (seed) => busyShop(seed + 1e6), 1e9],
])('no bound is above the optimum of a random schedule with %s', (_, count, make, unit) => {
  let [solved, reached] = [0, 0];
  for (const seed of seeds(count, 8)) {
    const problem = make(seed);
    const cost = unit * leastCost(modelOf(problem));
    if (Number.isNaN(cost)) continue;
    const model = modelOf(unit === 1 ? problem : scaled(problem, unit));
    const bounds = [false, true].map((presolves) => boundOf(model, cost, { presolves, time: 20 * unit, ticks: 3e5 }));
    expect(Math.max(...bounds), `seed ${seed}`).toBeLessThanOrEqual(cost);
    solved++;
    if (Math.max(...bounds) >= 0.9 * cost) reached++;
  }
  expect(reached).toBeGreaterThan(solved / 8);
});

describe.each([false, true])('with presolve %s, the bound sees', (presolves) => {
  const bound = (problem, cost, time = cost) =>
    boundOf(modelOf({ precedences: [], ...problem }), cost, { presolves, time, ticks: 2e7 });
  const tasks = (count, make) => times(count, (i) => ({ name: `t${i}`, ...make(i) }));

  it('the load of alternative machines, with a head and a tail', () => {
    const stage = (i) => ({ modes: i % 3 === 1 ? times(3, (m) => on(m, 10)) : [{ duration: 7, uses: [] }] });
    expect(bound({ resources: machines(3), tasks: tasks(90, stage), precedences: chains(30, 3) }, 114)).toBe(114);
  });

  it('machines of different speeds', () => {
    const modes = [on(0, 2), on(1, 4), on(2, 4)];
    expect(bound({ resources: machines(3), tasks: tasks(100, () => ({ modes })) }, 100)).toBeGreaterThanOrEqual(99);
  });

  it('a budget that rules fast modes out', () => {
    const fast = { duration: 1, uses: [0, 1].map((resource) => ({ resource, amount: 1 })) };
    const resources = [...machines(1), { kind: 'consumable', name: 'money', stock: 5 }];
    const result = bound({ resources, tasks: tasks(20, () => ({ modes: [fast, on(0, 5), on(0, 6)] })) }, 80);
    expect(result).toBeGreaterThanOrEqual(79);
  });

  it.each([true, false])('nights, with stretch %s', (stretch) => {
    const makespan = 4 * 24 + 8;
    const resources = machines(2, () => ({ breaks: [{ from: 8, to: 24, every: 24 }] }));
    const list = tasks(20, () => ({ stretch, modes: [on(0, 4), on(1, 4)] }));
    expect(bound({ horizon: 240, resources, tasks: list }, makespan)).toBe(makespan);
  });

  it('set-ups that not all tasks can dodge', () => {
    const row = (i) => Object.fromEntries(times(10, (j) => [`t${j}`, i === 0 ? 1 : 5]));
    const resources = machines(1, () => ({ setups: Object.fromEntries(times(10, (i) => [`t${i}`, row(i)])) }));
    expect(bound({ resources, tasks: tasks(10, () => ({ modes: [on(0, 2)] })) }, 61)).toBe(61);
  });

  it('jobs that may not wait', () => {
    const random = new Random(2);
    const list = tasks(60, (i) => ({ modes: [on(i % 4, random.between(1, 30))] }));
    const [waiting, hurried] = [{}, { maxLag: 0 }].map((lags) =>
      bound({ resources: machines(4), tasks: list, precedences: chains(15, 4, lags) }, 1800),
    );
    expect(hurried).toBeGreaterThan(1.05 * waiting);
  });

  it('the tardiness of a queue', () => {
    const list = tasks(30, (i) => ({ modes: [on(0, 10), on(1, 10)], due: 50, weight: 1 + (i % 3) }));
    const cost = 2 * (2 * (10 + 20 + 30 + 40 + 50) + (60 + 70 + 80 + 90 + 100));
    const result = bound({ resources: machines(2), tasks: list, objective: { tardiness: 1 } }, cost, 150);
    expect(result).toBeGreaterThan(0.9 * cost);
    expect(result).toBeLessThanOrEqual(cost);
  });
});

it('a solve reports the bound', async () => {
  const tasks = times(60, (i) => ({ name: `t${i}`, modes: times(3, (m) => on(m, 10)) }));
  const result = await Schedule.from({ resources: machines(3), tasks, precedences: [] }).solve();
  expect(result).toMatchObject({ status: 'optimal', objective: 200 });
});
