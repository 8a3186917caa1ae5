import { Random } from '@tautline/core';
import { Solver } from '@tautline/model';
import { Schedule } from '@tautline/scheduling';
import { expect, it } from 'vitest';
import { plannersProblem, seeds } from './random-problem';

/** Adds random constraints and an objective of the user's own, and returns a test of the constraints on a result. */
function addOwnTerms(schedule, seed) {
  const random = new Random(seed);
  const { model, tasks } = schedule;
  const [a, b, time] = [random.pick(tasks), random.pick(tasks), random.below(5)];
  model.add(a.present.implies(a.start.ne(time)));
  if (a !== b) model.add(a.present.and(b.present).implies(a.end.le(b.start).or(b.end.lt(a.start))));
  const changes = () => schedule.measure('changedTasks');
  random.pick([
    () => schedule.minimize({ makespan: 1, changedTasks: 2 }),
    () => schedule.minimize(changes().times(3).plus(schedule.measure('flowTime')).minus(b.present.times(b.start))),
    () => schedule.maximize(a.present.times(a.end).minus(changes().times(2))),
    () => model.add(changes().le(1)),
    () => model.addSoft(b.present.and(b.start.ge(3)), { weight: 4 }),
    () => model.add(a.present.implies(a.start.eq(model.int(0, 2).times(2)))),
  ])();
  return (timetable) => {
    const [x, y] = [a, b].map((task) => timetable.tasks.find(({ name }) => name === task.name));
    return x?.start !== time && (a === b || !x || !y || x.end <= y.start || y.end < x.start);
  };
}

it('reports only new plans that keep the terms of the user, and ends where the solver alone does', async () => {
  let compared = 0;
  const tried = seeds(300);
  for (const seed of tried) {
    const { previous, ...problem } = plannersProblem(seed, { horizon: 9 });
    if (!previous?.tasks.every(({ mode }) => mode !== undefined)) continue;
    const [schedule, alone] = [Schedule.from(problem), Schedule.from({ ...problem, previous })];
    const [holds] = [schedule, alone].map((each) => addOwnTerms(each, seed));
    const { status, objective } = await new Solver(alone.compile()).solve();
    const reported = [];
    const onSchedule = (timetable) => reported.push(timetable);
    const result = await schedule.solve({ from: previous.tasks, frozenUntil: previous.frozenUntil, onSchedule });
    expect([result.status, result.objective, reported.at(-1)?.objective], `seed ${seed}`).toEqual([
      status,
      objective,
      objective,
    ]);
    expect(reported.every(holds), `seed ${seed}`).toBe(true);
    compared += Number(status === 'optimal');
  }
  expect(compared).toBeGreaterThan(tried.length / 20);
});

function line() {
  const schedule = new Schedule({ horizon: 9000 });
  const uses = [schedule.machine('saw')];
  const tasks = [...'abcd'].map((name) => schedule.task(name, { duration: 2, uses }));
  schedule.minimize(schedule.measure('changedTasks').times(10_000).plus(tasks[3].end));
  return schedule;
}
const from = [...'abcd'].map((name, i) => ({ name, start: 2 * i }));

function firstPlan(schedule, options = {}) {
  const controller = new AbortController();
  return schedule.solve({ from, signal: controller.signal, onSchedule: () => controller.abort(), ...options });
}

it.each([
  ['on one task', ([, b]) => b.start.mod(5).eq(4), 9],
  ['far ahead', ([, b]) => b.start.ge(5000), 5000],
  ['on two tasks', ([a, b]) => b.start.ge(a.end.plus(3000)), 3002],
])('mends a plan around a constraint %s before the model is built', async (_, rule, start) => {
  const schedule = line();
  schedule.model.add(rule(schedule.tasks));
  const { status, objective, tasks } = await firstPlan(schedule);
  expect([status, objective, tasks.map((task) => task.start)]).toEqual(['feasible', 10_008, [0, start, 4, 6]]);
  expect(schedule.model.constraints.map(({ name }) => name)).not.toContain('capacity of saw');
});

it('keeps assumptions in a plan that is made without the model', async () => {
  const schedule = line();
  const { tasks } = await firstPlan(schedule, { assumptions: [schedule.tasks[0].start.ge(20)] });
  expect(tasks.map(({ start }) => start)).toEqual([20, 2, 4, 6]);
});

it('gives up such a plan for a constraint that is added meanwhile', async () => {
  const schedule = line();
  const onSchedule = () => schedule.model.add(schedule.tasks[0].start.lt(0));
  expect(await schedule.solve({ from, onSchedule })).toMatchObject({ status: 'infeasible', tasks: [] });
});
