import { atOnce, Solver } from '@tautline/model';
import { checkSchedule, measureSchedule, Schedule } from '@tautline/scheduling';
import { describe, expect, it } from 'vitest';
import { horizonOf } from '../src/compile/horizon';
import { allSchedules, plannersProblem, randomProblem, seeds } from './random-problem';

const keyOf = (tasks) => tasks.map(({ name, start, end, mode }) => `${name}/${mode}@${start}-${end}`).join(' ');

function costOf(problem, tasks) {
  const measures = measureSchedule(problem, tasks);
  const factors = Object.entries(problem.objective ?? { makespan: 1 });
  return factors.reduce((total, [measure, factor]) => total + factor * measures[measure], 0);
}

describe.each([
  ['random small schedules', randomProblem],
  ['those with orders, shop rules and a previous plan', plannersProblem],
])('%s', (_, drawProblem) => {
  it('have the solutions of brute force, with learning on and off', () => {
    let solvable = 0;
    const tried = seeds(100);
    for (const seed of tried) {
      const problem = { ...drawProblem(seed, { taskCount: 2 + (seed % 2), horizon: 2 + (seed % 5) }), objective: {} };
      const expected = allSchedules(problem).map(keyOf).sort();
      if (expected.length > 0) solvable++;
      const schedule = Schedule.from(problem);
      // An absent task's times are arbitrary, so they count as 0.
      const over = schedule.tasks
        .flatMap((task, i) => [
          task.present.times(task.start),
          task.present.times(task.end),
          ...problem.tasks[i].modes.map((_, mode) => task.inMode(mode)),
        ])
        .map((expression) => {
          const variable = schedule.model.int(-3, 10);
          schedule.model.add(variable.eq(expression));
          return variable;
        });
      const solver = new Solver(schedule.compile(), { seed, learning: seed % 3 > 0 });
      const found = Array.from(solver.solutions({ over }), (solution) => keyOf(schedule.read(solution)));
      expect(found.sort(), `seed ${seed}`).toEqual(expected);
    }
    expect(solvable).toBeGreaterThan(tried.length / 5);
  });

  it('have the optimum of brute force, on a model of their own and on a shared one', async () => {
    const statuses = new Set();
    for (const seed of seeds(100)) {
      const problem = drawProblem(seed + 1e6, seed % 8 ? { horizon: 8 } : { taskCount: 4, horizon: 6 });
      const best = allSchedules(problem).reduce((least, tasks) => Math.min(least, costOf(problem, tasks)), Infinity);
      const hasGoal = Object.keys(problem.objective ?? { makespan: 1 }).length > 0;
      if (!hasGoal) continue;
      const expected = best === Infinity ? ['infeasible', undefined] : ['optimal', best];
      const own = await Schedule.from(problem).solve({ seed });
      const shared = new Solver(Schedule.from(problem).compile(), { seed }).solveSync();
      expect([own.status, own.objective], `seed ${seed}`).toEqual(expected);
      expect([shared.status, shared.objective], `seed ${seed}`).toEqual(expected);
      if (best < Infinity) expect([own.bound, checkSchedule(problem, own.tasks)], `seed ${seed}`).toEqual([best, []]);
      statuses.add(own.status);
    }
    expect(statuses.size).toBe(2);
  });

  it('lose nothing to the horizon that is worked out', async () => {
    for (const seed of seeds(80)) {
      const problem = drawProblem(seed + 2e6, { taskCount: 2 + (seed % 4) });
      const tight = await Schedule.from(problem).solve({ seed });
      const wide = await Schedule.from({ ...problem, horizon: 2 * atOnce(horizonOf(problem)) + 20 }).solve({ seed });
      expect([tight.status, tight.objective], `seed ${seed}`).toEqual([wide.status, wide.objective]);
    }
  });
});
