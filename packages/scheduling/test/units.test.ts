import { Solver } from '@tautline/model';
import { Schedule } from '@tautline/scheduling';
import { expect, it } from 'vitest';
import { byLength } from '../../../test/length';
import { crowdedProblem, randomProblem, scaled, seeds } from './random-problem';

const HOUR = 3_600_000;

/** On these a heuristic or a branching once moved a bound by one unit a conflict, or would not give way to the proof. */
const CRAWLERS = [31, 88, 104, 147, 159, 196, 247];

const problems = [...seeds(20), ...CRAWLERS].flatMap((seed) => [
  [`crowded ${seed}`, crowdedProblem(seed)],
  [`random ${seed}`, randomProblem(seed, { taskCount: 3 + (seed % 3), horizon: seed % 2 ? 30 : undefined })],
]);

/** In a finer unit a task that stretches can end just after a break, which may be better if a link holds it back. */
const gainsByFinerUnit = ({ tasks, precedences }) =>
  precedences.some(({ from, to, type = 'endToStart', maxLag }) => {
    const isHeld = (task, point) => tasks[task].stretch && point;
    return isHeld(to, type.endsWith('End')) || isHeld(from, type.startsWith('end') && maxLag !== undefined);
  });

/** Solves each problem in hours and in milliseconds, and compares the work. */
async function compare(inMilliseconds, judge) {
  const conflicts = { coarse: 0, fine: 0 };
  for (const [name, problem] of problems) {
    const coarse = await Schedule.from(problem).solve();
    // Halving a time or the objective takes some 25 steps more in the finer unit, and may be needed a few times.
    const conflictLimit = 2 * coarse.stats.conflicts + 150;
    const fine = await Schedule.from(inMilliseconds(problem)).solve({ conflictLimit });
    expect(fine.stopReason, name).toBe('complete');
    expect(fine.stats.propagations, name).toBeLessThan(20 * coarse.stats.propagations + 30_000);
    judge(coarse, fine, problem, name);
    conflicts.coarse += coarse.stats.conflicts;
    conflicts.fine += fine.stats.conflicts;
  }
  expect(conflicts.coarse).toBeGreaterThan(byLength(50, 15));
  expect(conflicts.fine).toBeLessThan(2 * conflicts.coarse + 3 * problems.length);
}

it('finds the scaled optimum of a scaled schedule, in about as many conflicts', async () => {
  await compare(
    (problem) => scaled(problem, HOUR),
    (coarse, fine, problem, name) => {
      const [expected, found] = [(coarse.objective ?? Infinity) * HOUR, fine.objective ?? Infinity];
      if (gainsByFinerUnit(problem)) expect(found, name).toBeLessThanOrEqual(expected);
      else expect(found, name).toBe(expected);
    },
  );
});

it('does so where the times have no common divisor', async () => {
  const longer = ({ duration, uses }) => ({
    duration: typeof duration === 'number' ? duration + 1 : { min: duration.min + 1, max: duration.max + 1 },
    uses,
  });
  await compare(
    (problem) => {
      const { tasks, ...rest } = scaled(problem, HOUR);
      return { ...rest, tasks: [{ ...tasks[0], modes: tasks[0].modes.map(longer) }, ...tasks.slice(1)] };
    },
    (coarse, fine, problem, name) => {
      // A longer task can only make things worse.
      if (gainsByFinerUnit(problem) || fine.objective === undefined || problem.precedences.length > 0) return;
      expect(fine.objective, name).toBeGreaterThanOrEqual(coarse.objective * HOUR);
    },
  );
});

it.each([0, 1])('proves four tasks in milliseconds, one of them %i longer', async (extra) => {
  const schedule = new Schedule();
  const uses = [schedule.machine('m')];
  schedule.task('a', { optional: true, duration: { min: 3 * HOUR, max: 7 * HOUR }, uses });
  schedule.task('b', { duration: { min: 2 * HOUR, max: 6 * HOUR }, uses });
  schedule.task('c', { duration: 4 * HOUR + extra, uses });
  schedule.task('d', { duration: 5 * HOUR, uses });
  schedule.minimize({ makespan: 1, absentTasks: 4 * HOUR });
  for (const result of [await schedule.solve(), new Solver(schedule.compile()).solveSync()]) {
    expect(result).toMatchObject({ status: 'optimal', objective: 14 * HOUR + extra });
    expect(result.stats.propagations).toBeLessThan(50_000);
  }
});
