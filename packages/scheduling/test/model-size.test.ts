import { atOnce, Solver } from '@tautline/model';
import { Schedule } from '@tautline/scheduling';
import { describe, expect, it } from 'vitest';
import { byLength } from '../../../test/length';
import { horizonOf } from '../src/compile/horizon';
import { NIGHT, onOneResource, times } from './large-problems';
import { randomProblem, seeds } from './random-problem';

const blinks = (count, every) => times(count, (i) => ({ from: 5 * i, to: 5 * i + 1, every: every(i) }));
const stock = (count) => ({
  kind: 'consumable',
  stock: 1,
  deliveries: times(count, (i) => ({ at: 3 * i - 3, amount: 1 })),
});

describe('a short problem with a far horizon', () => {
  it.each([
    ['many breaks', onOneResource({ breaks: blinks(150, () => 900) }, 1, () => ({})), 3],
    ['ranges', onOneResource({ breaks: [NIGHT] }, 9, () => ({ duration: { min: 1, max: 4 } })), 25],
    ['stretching', onOneResource({ breaks: [NIGHT] }, 2, () => ({ duration: 10, stretch: true })), 52],
    [
      'many capacities',
      onOneResource(
        {
          kind: 'renewable',
          capacity: 2,
          periods: blinks(150, () => 900).map((period) => ({ ...period, capacity: 0 })),
        },
        3,
        () => ({}),
      ),
      5,
    ],
  ])('is solved with %s', async (_, problem, objective) => {
    expect(await Schedule.from({ ...problem, horizon: 1e12 }).solve()).toMatchObject({ status: 'optimal', objective });
  });

  it('loses nothing when the horizon is cut', async () => {
    let cut = 0;
    for (const seed of seeds(50)) {
      const problem = randomProblem(seed, { taskCount: 2 + (seed % 3), horizon: 300 });
      if (atOnce(horizonOf(problem)) === 300) continue;
      cut++;
      const own = await Schedule.from(problem).solve();
      const whole = new Solver(Schedule.from(problem).compile()).solveSync();
      expect([own.status, own.objective], `seed ${seed}`).toEqual([whole.status, whole.objective]);
    }
    expect(cut).toBeGreaterThan(byLength(10, 2));
  });

  it('keeps room for whyNot() up to the stated horizon', async () => {
    const schedule = Schedule.from(onOneResource({ breaks: [NIGHT] }, 1, () => ({}), { horizon: 24_000 }));
    const answers = await Promise.all([2400, 2407, 24_000].map((start) => schedule.whyNot(schedule.tasks[0], start)));
    expect(answers).toEqual([null, ['breaks of r'], ['horizon']]);
  });

  it.each([
    ['over 100000 times', { breaks: blinks(2, (i) => 9 + i * 1e8) }],
    ['over 2000000 times in all', { breaks: blinks(150, (i) => 1000 + i) }],
    [
      'change over 250000 times',
      {
        kind: 'renewable',
        capacity: 2,
        periods: blinks(2, (i) => 1000 + i * 201).map((period) => ({ ...period, capacity: 1 })),
      },
    ],
  ])('is refused where periods occur %s', async (message, resource) => {
    const problem = onOneResource(resource, 1, () => ({ release: 9e7 }), { horizon: 1e8 });
    await expect(Schedule.from(problem).solve()).rejects.toThrow(message);
  });
});

describe('the model does not grow with the product of', () => {
  const sizeOf = (problem) => {
    const sizeOfNode = (node) => (node.operands ?? []).reduce((size, operand) => size + sizeOfNode(operand), 1);
    return Schedule.from(problem)
      .compile()
      .constraints.reduce((size, { constraint }) => size + sizeOfNode(constraint), 0);
  };

  it.each([
    [
      'ranges and breaks',
      onOneResource({ breaks: [NIGHT] }, 300, () => ({ duration: { min: 1, max: 4 } }), { horizon: 7200 }),
    ],
    ['tasks and deliveries', onOneResource(stock(300), 300, () => ({}))],
    ['modes and modes', onOneResource({}, 1, () => ({ duration: times(300, (k) => k + 1) }))],
  ])('%s', (_, problem) => {
    expect(sizeOf(problem)).toBeLessThan(40 * 300);
  });
});

it('keeps a stock with many deliveries exact', async () => {
  // One task takes the stock and two what has come by time 0. The last waits for delivery 148.
  const problem = onOneResource(stock(160), 150, (i) => ({ duration: i === 0 ? 0 : 2, weight: 0 }));
  const solve = (last) => Schedule.from({ ...problem, horizon: last }).solve({ solutionLimit: 1 });
  expect((await solve(441)).objective).toBe(441);
  expect((await solve(440)).status).toBe('infeasible');
});

it('keeps each of many lengths out of many breaks', async () => {
  const breaks = [{ from: 40, to: 50, every: 50 }];
  const taskOf = (i) => ({ duration: 30 + i, release: 2e6 + 11 + 100 * i });
  const schedule = Schedule.from(onOneResource({ breaks }, 8, taskOf, { horizon: 2.1e6, objective: { flowTime: 1 } }));
  const { solution } = new Solver(schedule.compile()).solveSync();
  expect(schedule.read(solution).map(({ start }) => start)).toEqual(times(8, (i) => 2e6 + 50 + 100 * i));
});

it('refuses a chain of too many optional tasks, and stays usable', () => {
  const schedule = new Schedule();
  const tasks = times(1500, (i) => schedule.task(`t${i}`, { duration: 1, optional: true }));
  expect(() => schedule.chain(tasks)).toThrow('over 1000000 links');
  expect(schedule.problem.precedences).toEqual([]);
});

it('refuses the optional order that makes a chain too long, and stays usable', () => {
  const schedule = new Schedule();
  const tasks = times(1601, (i) => schedule.task(`t${i}`, { duration: 1, optional: i !== 800 }));
  schedule.chain(tasks);
  const links = schedule.problem.precedences.length;
  expect(() => schedule.order('middle', [tasks[800]], { optional: true })).toThrow('order "middle", a chain would');
  expect(schedule.problem.precedences.length).toBe(links);
  schedule.order('middle', [tasks[800]]);
  expect(schedule.problem.orders).toEqual([{ name: 'middle', tasks: [800] }]);
});
