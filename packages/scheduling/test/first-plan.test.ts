import { atOnce, Model, Solver } from '@tautline/model';
import { checkSchedule, Schedule } from '@tautline/scheduling';
import { expect, it } from 'vitest';
import { byLength, longTest } from '../../../test/length';
import { compileProblem, planOf, tasksOf } from '../src/compile/compile';
import { horizonOf } from '../src/compile/horizon';
import { frameOf } from '../src/compile/task-variables';
import { dispatch, tidy } from '../src/first-plan';
import { allSchedules, plannersProblem, randomProblem, seeds } from './random-problem';

const framed = (problem) => frameOf(new Model(), problem, atOnce(horizonOf(problem)));

function firstPlan(frame) {
  const plans = [];
  atOnce(dispatch(frame, (plan) => plans.push(plan)));
  return plans.at(-1);
}

function dispatched(problem) {
  const plan = firstPlan(framed(problem));
  return plan && atOnce(tasksOf(problem, plan));
}

it('makes valid schedules, which the solver has before it searches', () => {
  const tried = seeds(150);
  let planned = 0;
  for (const seed of tried) {
    const problem = randomProblem(seed, { taskCount: 2 + (seed % 6), horizon: seed % 2 ? 40 : undefined });
    const tasks = dispatched(problem);
    if (!tasks) continue;
    planned++;
    expect(checkSchedule(problem, tasks), `seed ${seed}`).toEqual([]);
    const frame = framed(problem);
    const { model, variables } = atOnce(compileProblem(frame, firstPlan(frame)));
    expect(model.hints.size).toBe(model.variables.length);
    const { solution, stats } = new Solver(model).solveSync({ solutionLimit: 1 });
    const found = atOnce(tasksOf(problem, atOnce(planOf(variables, solution))));
    expect([found, stats.decisions], `seed ${seed}`).toMatchObject([tasks, 0]);
  }
  expect(planned).toBeGreaterThan(tried.length / 4);
});

it('closes needless waits, and never delays a task', () => {
  let moved = 0;
  for (const seed of seeds(100)) {
    const problem = { ...randomProblem(seed, { taskCount: 2 + (seed % 4), horizon: 20 }), objective: {} };
    const frame = framed(problem);
    const { model, variables } = atOnce(compileProblem(frame));
    const search = [{ variables: model.variables, value: 'random' }];
    const { solution } = new Solver(model, { seed, search, learning: true }).solveSync();
    if (!solution) continue;
    const plan = atOnce(planOf(variables, solution));
    const [before, after] = [plan, atOnce(tidy(frame, plan))].map((each) => atOnce(tasksOf(problem, each)));
    expect(checkSchedule(problem, after), `seed ${seed}`).toEqual([]);
    expect(after).toMatchObject(before.map(({ name, mode }) => ({ name, mode })));
    expect(after.filter(({ end }, i) => end > before[i].end)).toEqual([]);
    if (after.some(({ end }, i) => end < before[i].end)) moved++;
  }
  expect(moved).toBeGreaterThan(byLength(20, 4));
});

it.each([
  ['flowTime', 'bca'],
  ['tardiness', 'cab'],
])('orders tasks to suit %s', (measure, order) => {
  const schedule = new Schedule();
  const uses = [schedule.machine('m')];
  schedule.task('a', { duration: 9, due: 13, uses });
  schedule.task('b', { duration: 2, due: 15, uses });
  schedule.task('c', { duration: 4, due: 4, uses });
  schedule.minimize(measure);
  const tasks = dispatched(schedule.problem).sort((a, b) => a.start - b.start);
  expect(tasks.map(({ name }) => name).join('')).toBe(order);
});

it('has a first plan for many tasks after a few steps for each', () => {
  const schedule = new Schedule();
  const uses = [schedule.machine('m')];
  for (let i = 0; i < 600; i++) schedule.task(`t${i}`, { duration: 2, uses });
  let [steps, plan] = [0, undefined];
  const onPlan = (found) => {
    plan = found;
  };
  for (const run = dispatch(framed(schedule.problem), onPlan); !plan && !run.next().done; ) steps++;
  expect(checkSchedule(schedule.problem, atOnce(tasksOf(schedule.problem, plan)))).toEqual([]);
  expect(steps).toBeLessThan(10 * 600);
});

it('packs thousands of tasks without trying every gap', () => {
  const schedule = new Schedule();
  const uses = [schedule.machine('m')];
  for (let i = 0; i < 3000; i++) schedule.task(`t${i}`, { duration: 2, uses });
  expect(Math.max(...dispatched(schedule.problem).map(({ end }) => end))).toBe(6000);
});

longTest('improves a large schedule before there is a model', async () => {
  const schedule = new Schedule();
  const machines = [0, 1, 2].map((m) => schedule.machine(`m${m}`, { setups: { a: { b: 9 }, b: { a: 9 } } }));
  for (let i = 0; i < 5000; i++) {
    const modes = machines.map((machine, m) => ({ duration: 1 + ((i + m * i) % 7), uses: [machine] }));
    schedule.task(`t${i}`, { modes, family: 'aab'[i % 3], due: (i * 37) % 4000, weight: 1 + (i % 5) });
  }
  schedule.minimize('tardiness');
  const [controller, seen] = [new AbortController(), []];
  const onSchedule = ({ objective }) => seen.push(objective) === 2 && controller.abort();
  const { objective, stats, tasks } = await schedule.solve({ signal: controller.signal, onSchedule });
  expect([objective, stats.propagations, stats.subsolvers]).toEqual([seen[1], 0, undefined]);
  expect(seen[1]).toBeLessThan(seen[0]);
  expect(checkSchedule(schedule.problem, tasks)).toEqual([]);
});

it.each([190, 373])('keeps the modes and optional tasks that the decoder would change in problem %i', (seed) => {
  const { previous, ...drawn } = plannersProblem(seed, { taskCount: 2 + (seed % 2), horizon: 6 });
  const { problem } = Schedule.from({ ...drawn, objective: { absentTasks: 1 } });
  const schedules = allSchedules(problem);
  expect(schedules.length).toBeGreaterThan(1);
  for (const tasks of schedules) {
    const plan = problem.tasks.map(({ name }) => tasks.find((task) => task.name === name));
    expect(atOnce(tidy(framed(problem), plan)).map((each) => each?.mode)).toEqual(plan.map((each) => each?.mode));
  }
});
