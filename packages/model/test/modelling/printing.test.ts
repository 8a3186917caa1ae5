import { inspect } from 'node:util';
import { count, element, exactlyOne, ifThenElse, Model, max, Solver, sum, table } from 'tautline';
import { expect, test } from 'vitest';

test('a model and a solution print by name', () => {
  const model = new Model();
  const colour = model.choice(['red', 'green'], 'colour');
  const on = model.bools([2, 2], 'on');
  const x = model.int(0, 9, 'x');
  model.add(exactlyOne(on), { name: 'one' });
  model.add(colour.is('green').and(on[1][0]));
  model.addSoft(x.ge(4), { name: 'enough', weight: 2, perUnit: true });
  model.minimize(x);
  expect(inspect(model).split('\n')).toEqual([
    'Model with 6 variables, 2 constraints, 1 soft constraint',
    "  colour in {'red', 'green'}",
    '  on[0][0] ... on[1][1] Boolean',
    '  x in {0..9}',
    '  one: exactlyOne(on[0][0], on[0][1], on[1][0], on[1][1])',
    "  (colour = 'green') and on[1][0]",
    '  soft enough: x >= 4, weight 2 a unit',
    '  minimize x',
  ]);
  const { solution } = new Solver(model).solveSync();
  model.int(0, 1, 'late');
  expect(`${solution}`.split('\n')).toEqual([
    'Solution with objective 4',
    "  colour = 'green'",
    '  on[0][0] = 0, on[0][1] = 0',
    '  on[1][0] = 1, on[1][1] = 0',
    '  x = 4',
  ]);
});

test('shorthands print as they were written', () => {
  const model = new Model();
  const [x, y, c] = [model.int(0, 1e6, 'x'), model.int(0, 1, 'y'), model.choice(['a', 'b', 'c'], 'c')];
  const printed = [
    ifThenElse(y.ne(0), x.div(y), 0),
    element(
      [
        [1, 2],
        [3, 4],
      ],
      [x, y],
    ),
    table([x, y], [['*', 1]]),
    count([c], 'b'),
    c.in(['a', 'c']),
    max([x, y]).plus(1).times(2),
  ];
  expect(printed.map(String)).toEqual([
    'ifThenElse((y != 0), (x div y), 0)',
    'element(2x2 grid, [x, y])',
    'table([x, y], 1 rows)',
    "count([c], 'b')",
    "c in {'a', 'c'}",
    '2*(max(x, y) + 1)',
  ]);
});

test('a large one is cut short, and names cannot drive a terminal', () => {
  const model = new Model();
  const choice = model.choice(['\u001b[31m'], 'a\nb\u001b[2J');
  for (let i = 0; i < 2000; i++) model.add(model.int(0, i, `${'n'.repeat(1000)}${i}`).ge(0), { name: '\u0007' });
  const solver = new Solver(model);
  for (const each of [model, solver.solveSync().solution, solver.propagate()]) {
    expect(inspect(each)).toMatch(/a\\u000ab\\u001b\[2J.*'\\u001b\[31m'.*\.\.\. and \d+ more variables/s);
    expect(inspect(each).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    expect(inspect(each).length).toBeLessThan(70_000);
  }
  expect(inspect(choice)).toBe('a\\u000ab\\u001b[2J');
});

test('the domain of an expression is refused', () => {
  const model = new Model();
  const [x, y] = model.ints(2, 0, 3, 'v');
  const solver = new Solver(model);
  for (const domains of [solver.propagate(), solver.propagate()]) {
    expect(() => domains.get(sum([x, y]))).toThrow(/v\[0\] \+ v\[1\] is an expression; equate it with a variable/);
    expect([domains.get(x).max, domains.has(x.plus(1)), domains.get(x.plus(1), 7)]).toEqual([3, false, 7]);
  }
});
