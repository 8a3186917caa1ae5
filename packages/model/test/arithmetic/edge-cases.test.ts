import { element, lexLess, Model, max, min, regular, Solver, table, xor } from '@tautline/model';
import { describe, expect, test } from 'vitest';

const ENDS_IN_ONE = {
  start: 0,
  accepting: [1],
  transitions: [
    [0, 0, 0],
    [0, 1, 1],
    [1, 0, 0],
    [1, 1, 1],
  ],
};

describe.each([true, false])('with learning %s', (learning) => {
  /** A solver for one constraint over variables with the given ranges. */
  function solverOf(ranges, build) {
    const model = new Model();
    const vars = ranges.map(([low, high]) => model.int(low, high));
    model.add(build(...vars));
    return { vars, solver: new Solver(model, { learning }) };
  }

  function solutions(ranges, build) {
    const { vars, solver } = solverOf(ranges, build);
    const found = Array.from(solver.solutions(), (solution) => solution.value(vars));
    return found.sort((a, b) => a.reduce((order, value, i) => order || value - b[i], 0));
  }

  const FULL = [-1e15, 1e15];
  const WIDE = [0, 1e9];

  test('a square is exact up to the limit, and never rounded into it', () => {
    const square = (x, z) => x.times(x).eq(z);
    expect(solutions([[31622776, 94906267], FULL], square)).toEqual([[31622776, 999999961946176]]);
    expect(solutions([[94906267, 94906267], FULL], square)).toEqual([]);
  });

  test('a function that could pass the limit is refused by name', () => {
    expect(() => solutions([WIDE, WIDE], (x, y) => x.times(y).ne(7))).toThrow(/times .* could overflow/);
    expect(() => solutions([WIDE], (x) => x.pow(x).ne(7))).toThrow(/pow .* could overflow/);
  });

  test('unbounded factors, roots and exponents are found without a crawl', () => {
    expect(solutions([FULL, FULL], (x, y) => x.times(y).eq(-7))).toEqual([
      [-7, 1],
      [-1, 7],
      [1, -7],
      [7, -1],
    ]);
    expect(solutions([FULL], (x) => x.pow(3).eq(-1e15))).toEqual([[-1e5]]);
    expect(solutions([FULL, FULL], (x, y) => x.pow(y).eq(81))).toEqual([
      [-9, 2],
      [-3, 4],
      [3, 4],
      [9, 2],
      [81, 1],
    ]);
  });

  test('a remainder has the sign of the dividend and is never -0', () => {
    expect(
      solutions(
        [
          [-3, 3],
          [-3, 3],
        ],
        (x, y) => y.eq(x.mod(3)),
      ),
    ).toEqual([
      [-3, 0],
      [-2, -2],
      [-1, -1],
      [0, 0],
      [1, 1],
      [2, 2],
      [3, 0],
    ]);
    const {
      vars: [x],
      solver,
    } = solverOf([[-3, -3]], (each) => each.le(0));
    expect(solver.solveSync().solution.value([x.mod(3), x.div(4), x.times(x.plus(3)), x.pow(-1)])).toEqual([
      0, 0, 0, 0,
    ]);
  });

  test('division truncates toward zero and loses a divisor of 0', () => {
    const found = solutions(
      [
        [-7, -7],
        [-2, 2],
        [-9, 9],
      ],
      (x, y, z) => x.div(y).eq(z),
    );
    expect(found).toEqual([
      [-7, -2, 3],
      [-7, -1, 7],
      [-7, 1, -7],
      [-7, 2, -3],
    ]);
  });

  test('a power is defined but for 0 to a negative one', () => {
    const found = solutions(
      [
        [-2, 2],
        [-2, 2],
        [-9, 9],
      ],
      (x, y, z) => z.eq(x.pow(y)),
    );
    expect(found).toHaveLength(23);
    expect(found.filter(([x]) => x === 0)).toEqual([
      [0, 0, 1],
      [0, 1, 0],
      [0, 2, 0],
    ]);
    expect(found).toContainEqual([2, -1, 0]);
  });

  test('an undefined term makes the nearest constraint false', () => {
    expect(
      solutions(
        [
          [1, 1],
          [0, 2],
        ],
        (x, y) => x.div(y).eq(1).not(),
      ),
    ).toEqual([
      [1, 0],
      [1, 2],
    ]);
    expect(solutions([[-1, 2]], (i) => element([5, 6], i).eq(5).not())).toEqual([[-1], [1], [2]]);
    expect(solutions([[-1, 2]], (i) => element([5, 6], i).ne(5))).toEqual([[1]]);
    expect(solutions([[0, 1]], (i) => element([], i).ge(0).not())).toEqual([[0], [1]]);
  });

  test('a table reads a repeated variable as one', () => {
    expect(
      solutions([[0, 9]], (a) =>
        table(
          [a, a],
          [
            [1, 4],
            [2, 1],
            [7, 7],
          ],
        ),
      ),
    ).toEqual([[7]]);
  });

  test('empty lists', () => {
    const holds = (constraint) => solutions([[0, 0]], () => constraint).length === 1;
    expect(solutions([[0, 1]], (a) => table([a], []))).toEqual([]);
    expect([table([], []), table([], [[]]), table([], [], { forbidden: true })].map(holds)).toEqual([
      false,
      true,
      true,
    ]);
    expect([0, 1].map((start) => holds(regular([], { ...ENDS_IN_ONE, start })))).toEqual([false, true]);
    expect([xor([]), lexLess([], []), lexLess([], [0])].map(holds)).toEqual([false, false, true]);
  });

  test.each([
    ['max', (x, y) => max([x, y]).lt(x)],
    ['min', (x, y) => min([x, y]).gt(y)],
    ['abs', (x) => x.minus(5).abs().lt(x.minus(5))],
    ['lexLess', (x, y) => lexLess([x, 0], [y, 0]).and(y.lt(x))],
  ])('a cycle through %s over wide variables fails at once', (_, build) => {
    const { solver } = solverOf([WIDE, WIDE], build);
    expect(solver.solveSync({ timeLimitMs: 5000 }).status).toBe('infeasible');
  });

  test('wide variables cost no more work than narrow ones', () => {
    const { solver } = solverOf([WIDE, WIDE, WIDE, WIDE], (i, x, y, z) =>
      element([x, y, 7], i)
        .eq(z)
        .and(max([x, y]).eq(1e9))
        .and(
          table(
            [x, z],
            [
              [5, 1e9],
              [1e9, 8],
            ],
          ),
        )
        .and(regular([i], ENDS_IN_ONE)),
    );
    const { status, stats } = solver.solveSync();
    expect(status).toBe('feasible');
    expect(stats.propagations).toBeLessThan(100);
  });
});

test('an automaton too large to make deterministic can still be negated', () => {
  // It accepts words with a 1 at the twentieth place from the end, which takes 2^20 deterministic states.
  const counting = Array.from({ length: 19 }, (_, i) => [0, 1].map((symbol) => [i + 1, symbol, i + 2]));
  const automaton = { start: 0, accepting: [20], transitions: [[0, 0, 0], [0, 1, 0], [0, 1, 1], ...counting.flat()] };
  const model = new Model();
  const vars = model.ints(22, 0, 1);
  model.add(regular(vars, automaton).not());
  const solver = new Solver(model, { learning: true });
  expect(solver.solveSync().solution.value(vars[2])).toBe(0);
  expect(solver.solveSync({ assumptions: vars.map((x) => x.eq(1)) }).status).toBe('infeasible');
});

test('an automaton past the limit is refused by name', () => {
  const model = new Model();
  const transitions = Array.from({ length: 5001 }, (_, symbol) => [0, symbol, 0]);
  model.add(regular(model.ints(1000, 0, 5000), { start: 0, accepting: [0], transitions }));
  expect(() => new Solver(model).solveSync()).toThrow(/regular.* is too large/);
});

test('bad input is refused with its place', () => {
  const x = new Model().int(0, 3, 'x');
  expect(() => max([])).toThrow('max() needs at least one item');
  expect(() => min(x)).toThrow('Expected an array for the list of min()');
  expect(() => element([1, 2], 0.5)).toThrow('The index of element() must be an integer');
  expect(() => xor([x])).toThrow('Item 0 of the constraints of xor() must be a constraint');
  expect(() => lexLess([x], [undefined])).toThrow('Item 0 of the second list of lexLess()');
  expect(() => table([x], [[1], [1, 2]])).toThrow('Item 1 of the rows of table() has 2 values, but the list has 1');
  expect(() => table([x], [[1], [x]])).toThrow('Item 0 of row 1 of table() must be an integer');
  expect(() => table([x], [], { forbidden: 1 })).toThrow('must be true or false');
  expect(() => table([x], [], { negated: true })).toThrow('no option "negated"');
  expect(() => regular([x])).toThrow('regular() needs an automaton');
  expect(() => regular([x], { ...ENDS_IN_ONE, start: undefined })).toThrow('The start state of regular()');
  expect(() => regular([x], { ...ENDS_IN_ONE, transitions: [[0, 1]] })).toThrow('must be [from, symbol, to]');
  expect(() => regular([x], { ...ENDS_IN_ONE, transitions: [[0, 'a', 0]] })).toThrow('its symbol must be an integer');
});
