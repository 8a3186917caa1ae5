import { Random } from '@tautline/core';
import { fromDocument, Solver, toDocument } from '@tautline/model';
import { checkSchedule, measureSchedule, Schedule } from '@tautline/scheduling';
import { describe, expect, it } from 'vitest';
import { times } from './large-problems';
import { allSchedules, seeds } from './random-problem';

const machines = (count) => times(count, (i) => ({ kind: 'machine', name: `m${i}` }));
const on = (resource, duration) => ({ duration, uses: [{ resource, amount: 1 }] });

/** Two jobs on three machines or three on two, with tasks that may be skipped, be moved elsewhere or take no time. */
function randomLine(seed) {
  const random = new Random(seed);
  const [jobs, length] = random.pick([
    [2, 2],
    [3, 2],
    [2, 3],
    [3, 3],
  ]);
  const tasks = times(jobs * length, (i) => ({
    name: `t${i}`,
    job: `j${Math.floor(i / length)}`,
    optional: random.below(8) === 0,
    due: random.below(3),
    modes: [on(i % length, random.pick([0, 1, 1, 1, 2])), ...(random.below(8) === 0 ? [on(length, 1)] : [])],
  })).filter((_, i) => jobs * length < 9 || i % 4 > 0);
  const sameOrder = [times(length, (i) => i)];
  const objective = { tardiness: 1, absentTasks: 2 };
  return {
    horizon: tasks.length > 4 ? 2 : 4,
    resources: machines(length + 1),
    tasks,
    precedences: [],
    sameOrder,
    objective,
  };
}

/** By trying every order of the jobs. */
function keepsOrder({ tasks, sameOrder: [line] }, schedule) {
  const visits = schedule.map(({ name, start, end, mode }) => {
    const { job, modes } = tasks.find((task) => task.name === name);
    return { job: job[1], machine: modes[mode].uses[0].resource, start, end };
  });
  const fits = (order) =>
    visits.every((a) =>
      visits.every(
        (b) =>
          a.machine !== b.machine ||
          !line.includes(a.machine) ||
          order.indexOf(a.job) >= order.indexOf(b.job) ||
          a.end <= b.start,
      ),
    );
  return ['012', '021', '102', '120', '201', '210'].some(fits);
}

it('random lines have the schedules and the optimum of brute force', async () => {
  let refused = 0;
  for (const seed of seeds(20)) {
    const problem = randomLine(seed);
    const free = allSchedules({ ...problem, sameOrder: undefined });
    const kept = free.filter((tasks) => keepsOrder(problem, tasks));
    refused += free.length - kept.length;
    expect(
      free.filter((tasks) => checkSchedule(problem, tasks).length === 0),
      `seed ${seed}`,
    ).toEqual(kept);
    const costs = kept.map((tasks) => measureSchedule(problem, tasks)).map((m) => m.tardiness + 2 * m.absentTasks);
    const best = costs.length > 0 ? Math.min(...costs) : undefined;
    const schedule = Schedule.fromDocument(JSON.stringify(Schedule.from(problem).toDocument()));
    expect(schedule.problem).toEqual(problem);
    expect((await schedule.solve({ seed })).objective, `seed ${seed}`).toBe(best);
    const model = fromDocument(JSON.stringify(toDocument(schedule.compile())));
    expect(new Solver(model, { learning: seed % 2 === 0 }).solveSync().objective, `seed ${seed}`).toBe(best);
  }
  expect(refused).toBeGreaterThan(100);
});

it('flow shops with set-ups have the makespan of the best order of jobs', async () => {
  for (const seed of seeds(8)) {
    const random = new Random(seed);
    const table = (rows, columns, min, max) => times(rows, () => times(columns, () => random.between(min, max)));
    const work = table(5, 3, 1, 6);
    const setups = times(3, () => table(5, 5, 0, 20));
    const best = (ends, last, left) => {
      const after = (job) => {
        let end = 0;
        return ends.map((free, m) => {
          end = Math.max(end, free + (setups[m][last]?.[job] ?? 0)) + work[job][m];
          return end;
        });
      };
      const rest = (job) => left.filter((other) => other !== job);
      return left.length === 0 ? ends[2] : Math.min(...left.map((job) => best(after(job), job, rest(job))));
    };
    const schedule = new Schedule();
    const line = setups.map((rows, m) =>
      schedule.machine(`m${m}`, { setups: { ...rows.map((row) => ({ ...row })) } as never }),
    );
    schedule.sameOrder(line);
    for (const [j, lengths] of work.entries()) {
      const terms = { job: `${j}`, family: `${j}` };
      schedule.chain(
        line.map((machine, m) => schedule.task(`${j}.${m}`, { duration: lengths[m], uses: [machine], ...terms })),
      );
    }
    const objective = best([0, 0, 0], -1, [0, 1, 2, 3, 4]);
    expect(await schedule.solve({ seed }), `seed ${seed}`).toMatchObject({ status: 'optimal', objective });
  }
});

describe('jobs that each skip a machine', () => {
  const pins = times(6, (i) => ({ job: 'abc'[((i >> 1) + (i % 2)) % 3], machine: i >> 1, start: i % 2 }));
  const tasks = pins.map(({ job, machine, start }) => ({
    name: job + machine,
    job,
    pinned: start,
    modes: [on(machine, 1)],
  }));
  const problem = { resources: machines(3), tasks, precedences: [], sameOrder: [[0, 1, 2]] };

  it('cannot follow each other in a circle', async () => {
    const plan = tasks.map(({ name, pinned }) => ({ name, start: pinned, end: pinned + 1, mode: 0 }));
    expect(checkSchedule(problem, plan)).toEqual([
      'the jobs are not in one order: a follows c on m2, and c follows b on m1, and b follows a on m0',
    ]);
    expect(await Schedule.from(problem).conflict()).toContain('same order on m0, m1, m2');
    expect((await Schedule.from({ ...problem, sameOrder: [[0, 1]] }).solve()).objective).toBe(2);
  });
});

it('bad input is refused by its cause, and leaves the schedule as it was', () => {
  const schedule = new Schedule();
  const [saw, drill, crew] = [schedule.machine('saw'), schedule.machine('drill'), schedule.renewable('crew', 2)];
  const oven = schedule.machine('oven');
  schedule.task('bake', { duration: 1, uses: [oven] });
  schedule.task('cut', { duration: 1, uses: [saw], job: 'door' });
  schedule.sameOrder([saw, drill]);
  const { problem } = schedule;
  expect(() => schedule.sameOrder(saw as never)).toThrow('The machines of sameOrder() must be an array');
  expect(() => schedule.sameOrder([new Schedule().machine('saw')])).toThrow('must be a machine of this schedule');
  expect(() => schedule.sameOrder([saw, crew])).toThrow('"crew" is a renewable resource');
  expect(() => schedule.sameOrder([saw, saw])).toThrow('lists "saw" twice');
  expect(() => schedule.sameOrder([saw, oven])).toThrow('orders the jobs on "oven", so "bake" needs a job');
  expect(() => schedule.task('trim', { duration: 1, uses: [saw], job: 'door' })).toThrow('"cut" and "trim" on "saw"');
  expect(schedule.problem).toEqual(problem);
  schedule.task('trim', { duration: 1, uses: [drill], job: 'door' });
  const document = { ...schedule.toDocument(), problem: { ...problem, sameOrder: [[0, 9]] } };
  expect(() => Schedule.fromDocument(document)).toThrow(expect.objectContaining({ path: 'problem.sameOrder[0][1]' }));
});
