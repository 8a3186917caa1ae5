import { readInstance } from '@tautline/scheduling';
import { describe, expect, test } from 'vitest';
import { contradiction } from '../src/minizinc/check';
import { parseOutput, splitObjective } from '../src/minizinc/output';
import { boundsFault, scheduleFault } from '../src/scheduling/answer';
import { generateProject } from '../src/scheduling/generate';
import { chargedSeconds, geometricMean } from '../src/score';

describe('scoring', () => {
  test('adds half a second, and charges an unfinished run twice the limit', () => {
    expect(chargedSeconds({ finished: true, seconds: 1.5 }, 20)).toBe(2);
    expect(chargedSeconds({ finished: false, seconds: 1.5 }, 20)).toBe(40.5);
  });

  test('takes the geometric mean', () => {
    expect(geometricMean([2, 8])).toBeCloseTo(4);
  });
});

describe('FlatZinc output', () => {
  test('gives the last whole solution, the status and the statistics', () => {
    const output = parseOutput('x = 1;\n----------\n%%%mzn-stat: nodes=7\nx = 2;\n\n----------\n==========\n% note\n');
    expect(output).toEqual({ status: 'optimal', solutions: 2, last: 'x = 2;\n', statistics: new Map([['nodes', 7]]) });
    expect(parseOutput('x = 1;\n----------\nx = 2')).toMatchObject({ status: 'sat', last: 'x = 1;\n' });
    expect(parseOutput('=====UNSATISFIABLE=====\n').status).toBe('unsat');
    expect(parseOutput('=====UNKNOWN=====\n').status).toBe('unknown');
  });

  test('separates the objective from the assignments', () => {
    expect(splitObjective('x = 1;\n_objective = -4;\n')).toEqual({ assignments: 'x = 1;\n', objective: -4 });
  });

  test('is held against the known answer', () => {
    const optimum = { status: 'optimal', objective: 5 };
    expect(contradiction(optimum, 'optimal', 5)).toBeUndefined();
    expect(contradiction(optimum, 'sat', 6)).toBeUndefined();
    expect(contradiction(optimum, 'optimal', 6)).toMatch(/optimum 6/);
    expect(contradiction(optimum, 'unsat', undefined)).toMatch(/no solution/);
    expect(contradiction({ status: 'unsat', objective: null }, 'sat', undefined)).toMatch(/there is none/);
  });
});

describe('a schedule', () => {
  const problem = readInstance('2 1\n0 2\n0 3\n');
  const task = (start, end) => ({ start, end, mode: 0 });
  const fault = (objective, ...tasks) => scheduleFault(problem, { status: 'feasible', objective, tasks });

  test('must be whole, valid and as long as claimed', () => {
    expect(fault(5, task(0, 2), task(2, 5))).toBeUndefined();
    expect(fault(4, task(0, 2), task(1, 4))).toEqual(expect.any(String));
    expect(fault(4, task(0, 2), task(2, 5))).toBe('the schedule ends at 5, not 4');
    expect(fault(2, task(0, 2))).toBe('1 of 2 tasks are placed');
  });

  test('is held against the published bounds', () => {
    const known = { lower: 10, upper: 12 };
    expect(boundsFault(known, { status: 'feasible', objective: 15, bound: 12 })).toBeUndefined();
    expect(boundsFault(known, { status: 'feasible', objective: 9 })).toMatch(/below/);
    expect(boundsFault(known, { status: 'feasible', objective: 15, bound: 13 })).toMatch(/at least 13/);
    expect(boundsFault(known, { status: 'optimal', objective: 13 })).toMatch(/at least 13/);
    expect(boundsFault(known, { status: 'infeasible' })).toMatch(/no schedule/);
  });
});

test('a generated project reads back, with every task between the two dummies', () => {
  const { tasks, precedences } = readInstance(generateProject(300));
  expect(tasks).toHaveLength(302);
  expect(new Set(precedences.map(({ from }) => from)).size).toBe(301);
  expect(new Set(precedences.map(({ to }) => to)).size).toBe(301);
  expect(precedences.every(({ from, to }) => from < to)).toBe(true);
});
