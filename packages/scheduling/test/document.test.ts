import { readFileSync } from 'node:fs';
import { DocumentError, fromDocument, Solver, toDocument } from 'tautline';
import { Schedule } from 'tautline/scheduling';
import { expect, test } from 'vitest';
import { plannersProblem, randomProblem, seeds } from './random-problem';

const text = readFileSync(new URL('fixtures/version-1.json', import.meta.url), 'utf8');

test('version 1 stays readable, with its meaning', async () => {
  const schedule = Schedule.fromDocument(text);
  expect(schedule.toDocument()).toEqual(JSON.parse(text));
  const { objective, tasks } = await schedule.solve();
  expect(tasks.map(({ start, end }) => `${start}-${end}`)).toEqual(['0-6', '8-10', '12-13']);
  // The makespan, the tardiness and lateness of the legs at their weight of 2, and the three flow times.
  expect(objective).toBe(13 + 2 * 2 + 3 * 2 + (6 + 2 * 9 + 13));
});

test('so does version 1 with orders, shifts, shop rules and a previous plan', async () => {
  const stored = readFileSync(new URL('fixtures/version-1-orders.json', import.meta.url), 'utf8');
  const schedule = Schedule.fromDocument(stored);
  expect(schedule.toDocument()).toEqual(JSON.parse(stored));
  const { tasks, measures } = await schedule.solve();
  expect(tasks.map(({ start, end }) => `${start}-${end}`)).toEqual(['-1-1', '71-72']);
  expect(measures).toMatchObject({ tardiness: 2 * 4, cost: 3, setupTime: 2, changedTasks: 1 });
});

test('random schedules survive a round trip, as schedules and as models', async () => {
  for (const seed of seeds(30)) {
    const schedule = Schedule.from((seed % 2 ? randomProblem : plannersProblem)(seed, { horizon: 12 }));
    expect(Schedule.fromDocument(JSON.stringify(schedule.toDocument())).problem).toEqual(schedule.problem);
    const { status, objective } = await schedule.solve();
    const model = fromDocument(JSON.stringify(toDocument(schedule.compile())));
    expect(new Solver(model).solveSync()).toMatchObject({ status, objective });
  }
});

test.each([
  ['"version": 1', '"version": 2', 'version'],
  ['tautline-schedule', 'tautline-model', 'format'],
  ['"duration": 5', '"duration": -5', 'problem.tasks[0].modes[0].duration'],
  ['"resource": 2', '"resource": 3', 'problem.tasks[2].modes[0].uses[0].resource'],
  ['"pinned"', '"pined"', 'problem.tasks[0]'],
])('a change of %s to %s is refused at %s', (from, to, path) => {
  const read = () => Schedule.fromDocument(text.replace(from, to));
  expect(read).toThrow(DocumentError);
  expect(read).toThrow(expect.objectContaining({ path }));
});

test("a schedule is stored unless that would lose the user's own constraints or objective", () => {
  const [constrained, optimised] = [Schedule.fromDocument(text), Schedule.fromDocument(text)];
  const { end } = constrained.tasks[0];
  constrained.measure('tardiness');
  constrained.compile();
  expect(constrained.toDocument()).toEqual(JSON.parse(text));
  constrained.model.add(end.le(7));
  optimised.maximize(optimised.tasks[0].end);
  const wishful = Schedule.fromDocument(text);
  wishful.model.addSoft(wishful.tasks[0].end.le(5));
  for (const schedule of [constrained, optimised, wishful])
    expect(() => schedule.toDocument()).toThrow(/would lose your own/);
});

test('opens many long names that differ only at their ends, and still tells a repeated one', () => {
  const named = (name) => ({ name, modes: [{ duration: 1, uses: [] }] });
  const stem = 'x'.repeat(32_000);
  const tasks = [stem, ...Array.from({ length: 600 }, (_, i) => stem + (1000 + i))].map(named);
  const text = (problem) => JSON.stringify({ format: 'tautline-schedule', version: 1, problem });
  const problem = { resources: [], tasks, precedences: [] };
  expect(Schedule.fromDocument(text(problem)).problem).toEqual(problem);
  const repeated = { ...problem, tasks: [tasks[7], tasks[8], tasks[7]] };
  expect(() => Schedule.fromDocument(text(repeated))).toThrow(/^problem\.tasks\[2\]\.name: repeats/);
});

test('opens an origin past the end of its month as the day that it stood for', () => {
  const problem = { clock: { origin: '2030-02-30T08:00Z', unit: 'hour' }, resources: [], tasks: [], precedences: [] };
  const { clock } = Schedule.fromDocument({ format: 'tautline-schedule', version: 1, problem }).problem;
  expect(clock.origin).toBe('2030-03-02T08:00Z');
});
