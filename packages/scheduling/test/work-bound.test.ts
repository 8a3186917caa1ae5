import { atOnce } from '@tautline/model';
import { Schedule } from '@tautline/scheduling';
import { expect, it } from 'vitest';
import { workBound } from '../src/work-bound';
import { plannersProblem, randomProblem, seeds } from './random-problem';

it('is never above the least makespan, and often meets it', async () => {
  let met = 0;
  for (const seed of seeds(100, 30)) {
    const { previous, ...stated } = seed % 2 === 0 ? randomProblem(seed) : plannersProblem(seed, {});
    const problem = { ...stated, objective: { makespan: 1 } };
    const { objective = Infinity } = await Schedule.from(problem).solve();
    const bound = atOnce(workBound(problem));
    expect(bound, `seed ${seed}`).toBeLessThanOrEqual(objective);
    if (bound > 0 && bound === objective) met++;
  }
  expect(met).toBeGreaterThan(0);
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

it("claims no bound of 0 on the user's own objective", async () => {
  const { schedule, tasks } = twoJobs(0);
  const { tasks: from } = await schedule.solve();
  schedule.model.maximize(tasks[1].start);
  const result = await schedule.solve({ from, solutionLimit: 1 });
  expect(result.status).toBe('feasible');
  expect(result.bound ?? Infinity).toBeGreaterThanOrEqual(98);
});
