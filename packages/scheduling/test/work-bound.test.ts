import { atOnce } from '@tautline/model';
import { Schedule } from '@tautline/scheduling';
import { expect, it } from 'vitest';
import { workBound } from '../src/work-bound';
import { plannersProblem, randomProblem, seeds } from './random-problem';

it('is never above the least makespan, and often meets it', async () => {
  let met = 0;
  for (const seed of seeds(100, 30)) {
    const { previous, ...stated } = seed % 2 === 0 ? randomProblem(seed) : plannersProblem(seed, {});
    const schedule = Schedule.from({ ...stated, objective: { makespan: 1 } });
    const { objective = Infinity } = await schedule.solve();
    const bound = atOnce(workBound(schedule.problem));
    expect(bound, `seed ${seed}`).toBeLessThanOrEqual(objective);
    if (bound > 0 && bound === objective) met++;
  }
  expect(met).toBeGreaterThan(0);
});

it('tells no bound above the optimum, whatever is measured or frozen', async () => {
  for (const seed of seeds(100, 30)) {
    const stated = plannersProblem(seed, {});
    const schedule = Schedule.from({ ...stated, objective: { ...stated.objective, makespan: 1 + (seed % 3) } });
    const bounds: number[] = [];
    const { status, objective = Infinity, bound } = await schedule.solve({ onBound: (each) => bounds.push(each) });
    expect(Math.max(...bounds), `seed ${seed}`).toBeLessThanOrEqual(objective);
    if (status === 'optimal') expect(bound, `seed ${seed}`).toBe(objective);
  }
});

it.each([
  ['pinned', { pinned: -8 }, {}],
  ['frozen', {}, { from: [{ name: 'a', start: -8 }], frozenUntil: 0 }],
])('counts only what is left of a %s task that is under way', async (_, terms, replan) => {
  const schedule = new Schedule();
  const uses = [schedule.machine('saw')];
  schedule.task('a', { duration: 10, uses, ...terms });
  schedule.task('b', { duration: 3, uses });
  const bounds: number[] = [];
  const result = await schedule.solve({ ...replan, onBound: (bound) => bounds.push(bound) });
  expect([bounds, result.bound, result.objective]).toEqual([[5], 5, 5]);
});

function twoJobs(lag: number) {
  const schedule = new Schedule({ horizon: 100 });
  const [saw, drill] = ['saw', 'drill'].map((name) => schedule.machine(name));
  const tasks = ['a', 'b'].flatMap((job) => {
    const steps = [
      schedule.task(`${job}1`, { duration: 5, uses: [saw] }),
      schedule.task(`${job}2`, { duration: 2, uses: [drill] }),
    ];
    schedule.chain(steps, { minLag: lag });
    return steps;
  });
  return { schedule, tasks };
}

it.each([
  ['the busiest machine', 0, 10],
  ['the longest chain', 9, 16],
])('gives the first schedule the work of %s for a bound', async (_, lag, bound) => {
  expect(await twoJobs(lag).schedule.solve({ solutionLimit: 1 })).toMatchObject({ status: 'feasible', bound });
});

it('tells onBound of the work first, and then only of tighter bounds', async () => {
  const bounds: number[] = [];
  const result = await twoJobs(0).schedule.solve({ onBound: (bound) => bounds.push(bound) });
  expect([bounds[0], bounds.at(-1), result.bound]).toEqual([10, 12, 12]);
  expect(bounds).toEqual([...new Set(bounds)].sort((a, b) => a - b));
});

it("claims no bound of 0 on the user's own objective", async () => {
  const { schedule, tasks } = twoJobs(0);
  const { tasks: from } = await schedule.solve();
  schedule.model.maximize(tasks[1].start);
  const result = await schedule.solve({ from, solutionLimit: 1 });
  expect(result.status).toBe('feasible');
  expect(result.bound ?? Infinity).toBeGreaterThanOrEqual(98);
});
