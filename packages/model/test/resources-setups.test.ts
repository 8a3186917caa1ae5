import { Random } from '@tautline/core';
import { fromDocument, Model, SAME_ORDER, Solver, toDocument } from '@tautline/model';
import { gradeMachine } from '@tautline/search';
import { checkPropagator } from '@tautline/testing';
import { describe, expect, it } from 'vitest';
import { seedCount } from '../../../test/length';
import { disjunctiveWithFamilies } from '../src/constraints/resources/disjunctive';
import { sameOrder } from '../src/constraints/resources/same-order';
import { setupTotal } from '../src/constraints/resources/setup-total';
import { withoutBooleans } from './without-booleans';

const runs = seedCount(15);
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

function withSetups(tasks, draw, families = 3) {
  const matrix = times(families, () => times(families, () => draw.pick([0, 0, 1, 2, 5])));
  return disjunctiveWithFamilies(
    tasks,
    tasks.map(() => draw.between(0, 2)),
    matrix,
  );
}

describe.each([
  ['with Booleans', (constraint) => constraint],
  ['without Booleans', withoutBooleans],
])('%s, the harness passes', (_, wrap) => {
  it('a crowded machine with set-ups, among few families and many', () => {
    checkPropagator(
      (starts, draw) => {
        const tasks = starts.map((start) => ({ start, duration: draw.between(1, 2) }));
        return wrap(withSetups(tasks, draw, draw.between(0, 9) === 0 ? 130 : 3));
      },
      { arity: [3, 4], values: [0, 9], runs, maxAssignments: 3000 },
    );
  });

  it('set-ups with optional tasks and a duration that varies', () => {
    checkPropagator(
      ([p, q, length, ...starts], draw) => {
        const tasks = starts.map((start, i) => ({
          start,
          duration: i === 1 ? length : draw.between(1, 2),
          present: draw.pick([p, q, p.not(), undefined, undefined]),
        }));
        return wrap(withSetups(tasks, draw));
      },
      { arity: [5, 6, 7], values: (i) => [0, [1, 1, 3][i] ?? 7], runs },
    );
  });

  it('jobs in one order', () => {
    checkPropagator(
      ([p, length, ...starts], draw) => {
        const isPlain = draw.pick([false, true]);
        const tasks = starts.map((start, i) => ({
          start,
          duration: isPlain ? draw.between(1, 2) : i === 1 ? length : draw.between(0, 2),
          present: isPlain ? 1 : draw.pick([p, p.not(), 0, 1, 1, 1]),
        }));
        return wrap(sameOrder(tasks, starts.length === 6 ? draw.between(2, 3) : 2));
      },
      { arity: [6, 8], values: (i) => [0, [1, 2][i] ?? 3], runs },
    );
  });
});

it('sameOrder holds exactly where some order of the jobs fits', () => {
  const orders = ['012', '021', '102', '120', '201', '210'].map((order) => [...order].map(Number));
  const random = new Random(1);
  const answers = times(3000, () => {
    const jobs = times(3, () => times(3, () => [random.below(4), random.below(2), Number(random.below(3) > 0)]));
    const precedes = (a, b) => a.every(([start, length, there], m) => !there || !b[m][2] || start + length <= b[m][0]);
    const fits = orders.some((order) =>
      order.every((a, k) => order.slice(k + 1).every((b) => precedes(jobs[a], jobs[b]))),
    );
    expect(SAME_ORDER.holds(jobs.flat(2), { machines: 3 }), JSON.stringify(jobs)).toBe(fits);
    return fits;
  });
  expect(new Set(answers).size).toBe(2);
});

it('a large machine waits for the whole set-up once no short cut is left', () => {
  const model = new Model();
  const [start, isCleaned] = [model.int(0, 100), model.bool()];
  const tasks = [0, start, model.int(0, 100)].map((each, i) => ({
    start: each,
    duration: 2,
    present: i < 2 ? 1 : isCleaned,
  }));
  const matrix = [
    [0, 30, 1],
    [0, 0, 0],
    [0, 1, 0],
  ];
  model.add(withoutBooleans(disjunctiveWithFamilies(tasks, [0, 1, 2], matrix)));
  const solver = new Solver(model);
  expect(solver.propagate().get(start).min).toBe(6);
  solver.add(isCleaned.not());
  expect(solver.propagate().get(start).min).toBe(32);
});

it('thousands of tasks have their set-ups checked, short cuts included', () => {
  // Families 0 and 2 are far apart unless family 1 lies between them.
  const matrix = [
    [0, 1, 9],
    [1, 0, 1],
    [9, 1, 0],
  ];
  const isFeasible = (changed) => {
    const model = new Model();
    const tasks = times(3000, (i) => ({ start: model.int(3 * i, 3 * i), duration: 2 }));
    const families = times(3000, (i) => (i === changed ? 0 : [0, 1, 2, 1][i % 4]));
    model.add(disjunctiveWithFamilies(tasks, families, matrix));
    return new Solver(model).propagate() !== null;
  };
  expect([isFeasible(-1), isFeasible(2001)]).toEqual([true, false]);
});

it('local search sees a fault in the set-ups exactly where there is one', () => {
  const random = new Random(1);
  const answers = times(1000, () => {
    const { operator, data, operands } = withSetups(
      times(3, () => ({ start: 0, duration: 1 })),
      random,
    ) as never;
    const values = times(3, () => [random.below(9), random.below(3), Number(random.below(4) > 0)]).flat();
    const [grade] = gradeMachine({ vars: operands, data } as never);
    expect(grade(values) === 0, JSON.stringify([values, data])).toBe(operator.holds(values, data));
    return grade(values) === 0;
  });
  expect(new Set(answers).size).toBe(2);
});

it.each([
  ['"of":[0,1]', '"of":[0,2]', 'one of the 2 families'],
  ['"of":[0,1]', '"of":[0]', 'a family for 1'],
  ['[3,0]', '[3]', 'each of the 2 families'],
  ['[3,0]', '[-3,0]', 'negative'],
  ['"strict":true', '"strict":false', 'true beside families'],
  ['"machines":2', '"machines":0', 'whole jobs'],
  ['"machines":2', '"machines":3', 'whole jobs'],
])('a document with %s changed to %s is refused', (from, to, message) => {
  const model = new Model();
  const tasks = model.ints(2, 0, 9).map((start) => ({ start, duration: 1 }));
  model.add(disjunctiveWithFamilies(tasks, [0, 1], JSON.parse('[[0,2],[3,0]]')));
  model.add(sameOrder(tasks, 2));
  const text = JSON.stringify(toDocument(model));
  expect(JSON.stringify(toDocument(fromDocument(text)))).toBe(text);
  expect(() => fromDocument(text.replace(from, to))).toThrow(message);
});

it.each([
  ['with arcs', 0],
  ['with too many tasks for arcs', 40],
])('the total of set-ups passes the harness %s', (_, idle) => {
  checkPropagator(
    ([choice, total, ...starts], draw) => {
      const p = choice.ge(2);
      const tasks = starts.map((start) => ({ start, present: draw.pick([p, p.not(), 1, 1]) }));
      const all = [...tasks, ...times(idle, () => ({ start: 0, present: 0 }))];
      const matrix = times(3, () => times(3, () => draw.pick([0, 1, 1, 2])));
      const families = all.map(() => draw.between(0, 2));
      return total.eq(setupTotal(all, families, matrix));
    },
    { arity: [3, 5], values: [0, 3], runs },
  );
});
