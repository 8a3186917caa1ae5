import { Random } from '@tautline/core';
import { checkSchedule, measureSchedule, Schedule } from '@tautline/scheduling';
import { describe, expect, it } from 'vitest';
import { byLength } from '../../../test/length';
import { plannersProblem, seeds } from './random-problem';

function line({ names = 'abcd', breaks = [], isShared = false, ...options } = {}) {
  const schedule = new Schedule({ horizon: 50, ...options });
  const uses = [schedule.machine('saw', { breaks })];
  for (const name of names) schedule.task(name, { duration: 2, uses });
  if (isShared) schedule.model.add(schedule.tasks[0].start.le(40));
  schedule.minimize({ makespan: 1, changedTasks: 10 });
  return schedule;
}
const from = [...'abcd'].map((name, i) => ({ name, start: 3 * i, end: 3 * i + 2, mode: 0 }));
const startsOf = ({ tasks }) => tasks.map(({ start }) => start);

describe.each([false, true])('with schedule.model: %s', (isShared) => {
  it('moves only what must move, though tasks have come and gone', async () => {
    const schedule = line({ names: 'abce', breaks: [{ from: 3, to: 5 }], isShared });
    const result = await schedule.solve({ from, frozenUntil: 1 });
    expect(result).toMatchObject({ status: 'optimal', measures: { changedTasks: 1, makespan: 12 } });
    expect(startsOf(result)).toEqual([0, expect.any(Number), 6, expect.any(Number)]);
    expect((await schedule.solve()).measures).toMatchObject({ changedTasks: 0, makespan: 11 });
  });

  it('blames a frozen task', async () => {
    const schedule = line({ breaks: [{ from: 4, to: 5 }], isShared });
    expect((await schedule.solve({ from, frozenUntil: 4 })).status).toBe('infeasible');
    expect((await schedule.conflict({ from, frozenUntil: 4 })).sort()).toEqual(['breaks of saw', 'frozen place of b']);
    expect(await schedule.conflict()).toEqual([]);
  });
});

it('returns a plan that still holds, with no time at all', async () => {
  expect(startsOf(await line().solve({ from, timeLimitMs: 0 }))).toEqual([0, 3, 6, 9]);
});

it('gives the same optimum whether the plan is data, an option, or an option beside schedule.model', async () => {
  let compared = 0;
  for (const seed of seeds(60)) {
    const { previous, ...rest } = plannersProblem(seed, { horizon: 9 });
    if (!previous?.tasks.every(({ mode }) => mode !== undefined)) continue;
    const problem = { ...rest, objective: { ...rest.objective, changedTasks: 2 } };
    const { status, objective } = await Schedule.from({ ...problem, previous }).solve();
    const [own, shared] = [Schedule.from(problem), Schedule.from(problem)];
    shared.compile();
    for (const schedule of [own, shared]) {
      const result = await schedule.solve({ from: previous.tasks, frozenUntil: previous.frozenUntil });
      expect([result.status, result.objective], `seed ${seed}`).toEqual([status, objective]);
    }
    compared += Number(status === 'optimal');
  }
  expect(compared).toBeGreaterThan(byLength(5, 2));
});

it('reads a stored plan by its dates once the origin has moved, and takes what has begun as under way', async () => {
  const earlier = await line({ origin: '2030-01-07T08:00Z', unit: 'hour' }).solve({ from });
  const later = line({ origin: '2030-01-07T12:00Z', unit: 'hour' });
  const result = await later.solve({ from: JSON.parse(JSON.stringify(earlier.tasks)), frozenUntil: 0 });
  expect([startsOf(result), result.measures.changedTasks]).toEqual([[-4, -1, 2, 5], 0]);
});

it('knows a mode by its resources', async () => {
  const schedule = new Schedule();
  schedule.task('a', { duration: 1, modes: ['new', 'old'].map((name) => ({ uses: [schedule.machine(name)] })) });
  const { tasks } = await schedule.solve({
    from: [{ name: 'a', start: 2, mode: 0, resources: ['old'] }],
    frozenUntil: 3,
  });
  expect(tasks).toMatchObject([{ start: 2, mode: 1 }]);
});

it.each([
  [{ from: {} }, 'from must be an array'],
  [{ from: [{ name: 'a' }] }, 'from[0].start must be an integer'],
  [{ from: [from[0], from[0]] }, 'from[1] repeats "a"'],
  [{ from, frozenUntil: '2030-01-07' }, 'frozenUntil is a date, which needs a clock'],
])('refuses %j', async (options, message) => {
  await expect(line().solve(options)).rejects.toThrow(message);
});

it('mends the plan of a plant with few changes, from its first schedule on', async () => {
  const plant = (orders, breaks) => {
    const random = new Random(1);
    const schedule = new Schedule();
    const stage = (k) => [0, 1].map((i) => ({ uses: [schedule.machine(`m${k}${i}`, k + i === 0 ? { breaks } : {})] }));
    const stages = [0, 1, 2].map(stage);
    for (let j = 0; j < orders; j++) {
      const steps = stages.map((modes, k) => schedule.task(`${j}/${k}`, { duration: random.between(5, 30), modes }));
      schedule.chain(steps);
      schedule.order(`${j}`, steps, { due: 60 + 10 * (j % 50) });
    }
    schedule.minimize({ tardiness: 1, changedTasks: 1000 });
    return schedule;
  };
  const plan = await plant(50, []).solve({ solutionLimit: 1 });
  const schedule = plant(51, [{ from: 130, to: 160 }]);
  const { tasks, measures } = await schedule.solve({ from: plan.tasks, frozenUntil: 100, solutionLimit: 1 });
  expect(checkSchedule({ ...schedule.problem, previous: { tasks: plan.tasks, frozenUntil: 100 } }, tasks)).toEqual([]);
  expect(measures.changedTasks).toBeLessThan(15);
});

it('asks for the mode of a task that has several, rather than freeze it in the first', async () => {
  const schedule = new Schedule();
  const modes = ['old', 'new'].map((name) => ({ uses: [schedule.machine(name)] }));
  schedule.task('a', { duration: 2, modes });
  schedule.task('b', { duration: 2, modes, pinnedMode: 1 });
  const [a, b] = [...'ab'].map((name) => ({ name, start: 0 }));
  await expect(schedule.solve({ from: [a, b], frozenUntil: 1 })).rejects.toThrow('from[0] needs its mode');
  expect((await schedule.solve({ from: [{ ...a, resources: ['old'] }, b], frozenUntil: 1 })).objective).toBe(2);
});

it('reads a plan by its dates in a new unit, though most tasks start at 0', async () => {
  const project = (unit, duration) => {
    const schedule = new Schedule({ origin: '2030-01-07', unit });
    const [a, b] = [...'abc'].map((name) => schedule.task(name, { duration }));
    schedule.precedence(a, b);
    return schedule;
  };
  const { tasks } = await project('hour', 1).solve();
  expect(startsOf(await project('minute', 60).solve({ from: tasks, frozenUntil: 70 }))).toEqual([0, 60, 0]);
});

it('blames no pin for a task that is frozen before the origin', async () => {
  const schedule = line({ names: 'a', breaks: [{ from: 0, to: 1 }] });
  const names = await schedule.conflict({ from: [{ name: 'a', start: -1 }], frozenUntil: 0 });
  expect(names.sort()).toEqual(['breaks of saw', 'frozen place of a']);
});

it('keeps hundreds of past tasks that free their crew in breaks', async () => {
  const schedule = new Schedule();
  const uses = [schedule.renewable('crew', 1), schedule.machine('saw', { breaks: [{ from: 2, to: 4 }] })];
  const past = Array.from({ length: 210 }, (_, i) => ({ name: `t${i}`, start: -1 - i }));
  for (const { name } of past) schedule.task(name, { duration: 1, uses, stretch: true, freesInBreaks: true });
  schedule.task('new', { duration: 3, uses, stretch: true });
  expect((await schedule.solve({ from: past, frozenUntil: 0, solutionLimit: 1 })).objective).toBe(5);
});

it('offers no correction that starts a task before 0 without its pin', async () => {
  const schedule = new Schedule();
  schedule.order('o', [schedule.task('a', { duration: 2, pinned: -3, release: -2, deadline: 1 })], { release: -2 });
  expect(await schedule.correction()).toHaveLength(2);
});

it('freezes only the start of a task whose stored mode is gone', async () => {
  const previous = { tasks: [{ name: 'a', start: 1, mode: 3 }], frozenUntil: 2 };
  const result = await Schedule.from({ ...line({ names: 'a' }).problem, previous }).solve();
  expect(result).toMatchObject({ status: 'optimal', tasks: [{ start: 1, mode: 0 }], measures: { changedTasks: 1 } });
});

it('finds no schedule for a task that is frozen before the origin and pinned after it', async () => {
  const schedule = new Schedule();
  schedule.task('a', { duration: 2, pinned: 4 });
  expect((await schedule.solve({ from: [{ name: 'a', start: -1 }], frozenUntil: 0 })).status).toBe('infeasible');
});

it('measures a task that is frozen before the origin from its start, as solve() does', async () => {
  const problem = { ...line({ names: 'a' }).problem, previous: { tasks: [{ ...from[0], start: -1 }], frozenUntil: 0 } };
  const { tasks, measures } = await Schedule.from(problem).solve();
  expect([measures.flowTime, measureSchedule(problem, tasks).flowTime]).toEqual([2, 2]);
});
