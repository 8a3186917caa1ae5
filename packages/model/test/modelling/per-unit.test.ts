import { allDifferent, and, exactlyOne, Model, Solver } from 'tautline';
import { expect, test } from 'vitest';
import { assignments, copyOf } from './support';

const over = (amount) => Math.max(0, amount);
const quotient = (x, y) => Math.trunc(x / y);

test.each([
  ['le', (x, y) => x.le(y), (x, y) => over(x - y)],
  ['lt', (x, y) => x.lt(y), (x, y) => over(x - y + 1)],
  ['ge', (x, y) => x.times(2).ge(y), (x, y) => over(y - 2 * x)],
  ['gt', (x) => x.gt(1), (x) => over(2 - x)],
  ['eq', (x, y) => x.eq(y), (x, y) => Math.abs(x - y)],
  ['ne', (x, y) => x.ne(y), (x, y) => Number(x === y)],
  ['not le', (x, y) => x.le(y).not(), (x, y) => over(y - x + 1)],
  ['not gt', (x, y) => x.gt(y).not(), (x, y) => over(x - y)],
  ['not eq', (x, y) => x.eq(y).not(), (x, y) => Number(x === y)],
  ['not ne', (x, y) => x.ne(y).not(), (x, y) => Math.abs(x - y)],
  ['in', (x) => x.in([0, 1]), (x) => over(-x) + over(x - 1)],
  ['and', (x, y) => and([x.ge(2), y.le(x)]), (x, y) => over(2 - x) + over(y - x)],
  ['implies', (x, y) => y.gt(0).implies(x.ge(2)), (x, y) => (y > 0 ? over(2 - x) : 0)],
  [
    'exactlyOne',
    (x, y) => exactlyOne([x.ge(0), x.ge(1), y.ge(1)]),
    (x, y) => Math.abs((x >= 0) + (x >= 1) + (y >= 1) - 1),
  ],
  ['an undefined term', (x, y) => x.div(y).ge(3), (x, y) => (y === 0 ? 1 : over(3 - quotient(x, y)))],
  ['a negated one', (x, y) => x.div(y).lt(3).not(), (x, y) => (y === 0 ? 0 : over(3 - quotient(x, y)))],
])('a soft constraint with %s costs by how far it is missed', (_, build, miss) => {
  const written = new Model();
  const [x, y] = written.ints(2, -3, 3);
  written.addSoft(build(x, y), { weight: 2, perUnit: true });
  written.maximize(y.times(3).minus(x.times(5)));
  const model = copyOf(written);
  const rows = assignments(model.variables);
  const costs = Array.from(
    new Solver(model).solutions(),
    (each) => `${each.value(model.variables)} ${each.penalties[0].cost}`,
  );
  expect(costs.sort()).toEqual(rows.map((row) => `${row} ${2 * miss(...row)}`).sort());
  const best = Math.max(...rows.map(([a, b]) => 3 * b - 5 * a - 2 * miss(a, b)));
  expect(new Solver(model).solveSync()).toMatchObject({ status: 'optimal', objective: best });
});

test('a constraint with no distance is refused, and leaves the model as it was', () => {
  const model = new Model();
  const [x, y] = model.ints(2, 0, 5, 'v');
  const rules = [
    allDifferent([x, y]),
    x.eq(1).or(y.eq(2)),
    x.in([1, 4]),
    model.bool(),
    model.choice(['a', 'b']).is('a'),
  ];
  for (const rule of rules) expect(() => model.addSoft(rule, { perUnit: true })).toThrow(/needs a distance/);
  expect(() => model.addSoft(x.le(1), { perUnit: 1 })).toThrow(/true or false/);
  expect(model.softConstraints).toEqual([]);
});
