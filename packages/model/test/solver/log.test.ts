import { Solver } from '@tautline/model';
import { Schedule } from '@tautline/scheduling';
import { afterEach, expect, test, vi } from 'vitest';
import { golomb, queens } from './puzzles';

afterEach(() => vi.restoreAllMocks());

test('a log names each kind of news, and ends with the result and the work of each subsolver', () => {
  const lines = [];
  const { stats } = new Solver(golomb(8).model).solveSync({ log: (line) => lines.push(line) });
  const text = lines.join('\n');
  expect(text).toMatch(/ s {2}presolve: \d+ variables and \d+ rows, then/);
  expect(text).toMatch(/ s {2}(solution|bound) +objective \d+ {2}bound \d+ {2}gap [\d.]+% {2}\(\w/);
  expect(text).toContain(`optimal   objective 34  bound 34  gap 0.0%  (complete, ${stats.conflicts} conflicts)`);
  const works = Object.values(stats.subsolvers);
  expect(lines.filter((line) => line.includes('of the work'))).toHaveLength(works.length);
  expect(works.reduce((total, { solutions }) => total + solutions, 0)).toBe(stats.solutions);
});

test('the statistics of subsolvers are those of one call', () => {
  const solver = new Solver(golomb(12).model, { learning: true });
  const ticksOf = (conflictLimit) => solver.solveSync({ conflictLimit }).stats.subsolvers['clause learning'].ticks;
  expect(ticksOf(600)).toBeGreaterThan(2 * ticksOf(100));
});

test('log: true prints to the console, from a listing and from a schedule too', async () => {
  const printed = vi.spyOn(console, 'log').mockImplementation(() => {});
  expect([...new Solver(queens(6).model).solutions({ log: true })]).toHaveLength(4);
  expect(printed.mock.calls.join()).toMatch(/feasible +\(complete/);
  const schedule = new Schedule();
  const uses = [schedule.machine('m')];
  for (const duration of [2, 3]) schedule.task(`t${duration}`, { duration, uses });
  await schedule.solve({ log: true });
  expect(printed.mock.calls.join()).toMatch(/optimal +objective 5/);
});

test('a log must be a flag or a function, and one that throws leaves the solver sound', () => {
  const solver = new Solver(golomb(6).model);
  expect(() => solver.solveSync({ log: 'yes' })).toThrow(/log must be true, false or a function/);
  expect(() => solver.solveSync({ log: () => expect.fail('full disk') })).toThrow('full disk');
  expect(solver.solveSync().objective).toBe(17);
});
