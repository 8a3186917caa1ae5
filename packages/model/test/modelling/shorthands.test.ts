import { Random } from '@tautline/core';
import {
  allDifferent,
  atMostOne,
  count,
  element,
  exactlyOne,
  ifThenElse,
  lexLess,
  Model,
  max,
  Solver,
  sum,
  table,
  toDocument,
} from 'tautline';
import { describe, expect, test } from 'vitest';
import { seedCount } from '../../../../test/length';
import { check } from '../arithmetic/check';
import { expectMeaning } from './support';

function modelOf(...ranges) {
  return () => {
    const model = new Model();
    for (const [i, range] of ranges.entries()) {
      if (range === 'bool') model.bool(`b${i}`);
      else model.int(...range, `x${i}`);
    }
    return model;
  };
}

describe.each([
  ['exactlyOne', exactlyOne, (n) => n === 1],
  ['atMostOne', atMostOne, (n) => n <= 1],
])('%s', (_, make, isRight) => {
  test('counts Booleans and constraints, nested and repeated too', () => {
    const model = modelOf([0, 2], 'bool', 'bool');
    expectMeaning(
      model,
      (x, a, b) => make([[a, x.eq(1)], [[b.not()]]]),
      (x, a, b) => isRight(a + (x === 1) + 1 - b),
    );
    expectMeaning(
      model,
      (_, a, b) => make(new Set([[a, a, b]])),
      (_, a, b) => isRight(2 * a + b),
    );
    expectMeaning(
      model,
      () => make([]),
      () => isRight(0),
    );
  });

  test('takes one list', () => {
    const rows = new Model().bools([2, 2]);
    expect(rows.map(make)).toHaveLength(2);
    expect(() => make(...rows)).toThrow(/takes one list/);
  });

  test('refuses an integer', () => {
    const model = new Model();
    expect(() => make([[model.bool(), model.int(0, 5, 'x')]])).toThrow(/Item \[0\]\[1\] of .* x is an integer/);
  });
});

describe('ifThenElse', () => {
  const model = modelOf([-2, 2], [-1, 2], 'bool');

  test('of constraints is a constraint', () => {
    expectMeaning(
      model,
      (x, y, b) => ifThenElse(x.lt(y), b, x.div(y).eq(1)),
      (x, y, b) => (x < y ? b === 1 : Math.trunc(x / y) === 1),
    );
  });

  test('of random terms is undefined only where the chosen branch is', () => {
    const finite = (value) => (Number.isFinite(value) ? value + 0 : Number.NaN);
    const at = (list, i) => (list.some(Number.isNaN) ? Number.NaN : (list[i] ?? Number.NaN));
    // Each is a way to build a term, beside its value.
    const draw = (random, depth) => {
      const place = random.below(3);
      const number = random.between(-1, 2);
      if (depth === 0) return random.below(4) === 0 ? [() => number, () => number] : [(v) => v[place], (v) => v[place]];
      const [[a, p], [b, q], [c, r]] = [0, 1, 2].map(() => draw(random, random.below(depth)));
      const choose = [(v) => ifThenElse(sum([a(v)]).le(number), b(v), c(v)), (v) => (p(v) <= number ? q(v) : r(v))];
      const isDefined = (v) => !Number.isNaN(p(v));
      return random.pick([
        choose,
        choose,
        [(v) => sum([a(v)]).div(b(v)), (v) => finite(Math.trunc(p(v) / q(v)))],
        [(v) => sum([a(v)]).mod(b(v)), (v) => p(v) % q(v)],
        [(v) => sum([a(v)]).pow(v[1]), (v) => (isDefined(v) ? finite(Math.trunc(p(v) ** v[1])) : Number.NaN)],
        [(v) => element([a(v), b(v)], c(v)), (v) => at([p(v), q(v)], r(v))],
        [(v) => element([], a(v)), () => Number.NaN],
      ]);
    };
    for (let seed = 0; seed < seedCount(20); seed++) {
      const random = new Random(seed);
      const [[a, p], [b, q]] = [draw(random, 3), draw(random, 2)];
      expectMeaning(
        model,
        (...v) => ifThenElse(v[2], a(v), b(v)).ge(v[0]),
        (...v) => (v[2] === 1 ? p(v) : q(v)) >= v[0],
      );
    }
  });

  test('takes a power of a fixed base', () => {
    for (const base of [0, 2])
      expectMeaning(
        model,
        (x, y, b) => ifThenElse(b, sum([base]).pow(y), 1).gt(x),
        (x, y, b) => (b === 1 ? Math.trunc(base ** y) % 5 : 1) > x,
      );
  });

  test('takes the widest numbers', () => {
    expectMeaning(
      model,
      (_x, _y, b) => ifThenElse(b, 1e15, -1e15).gt(0),
      (_x, _y, b) => b === 1,
    );
  });

  test('takes the widest divisor', () => {
    const wide = new Model();
    const divisor = wide.int(0, 1e15);
    wide.maximize(ifThenElse(divisor.ne(0), sum([100]).div(divisor), 0));
    expect(new Solver(wide).solveSync().objective).toBe(100);
  });

  test('a long chain of branches that can be undefined grows with its length', () => {
    const chained = new Model();
    const x = chained.int(0, 99);
    let value = sum([]);
    for (let i = 0; i < 100; i++) value = ifThenElse(x.eq(i), sum([600]).div(x.minus(i).plus(i % 7)), value);
    chained.maximize(value.plus(x));
    expect(toDocument(chained).expressions.length).toBeLessThan(30 * 100);
    expect(new Solver(chained).solveSync().objective).toBe(600 + 99);
  });

  test('points to implies where there is no else', () => {
    const [, , b] = model().variables;
    expect(() => ifThenElse(b, b)).toThrow(/implies/);
  });
});

describe.each([false, true])('wildcards in a table with forbidden: %s', (forbidden) => {
  const rowsOf = (random, count, arity) =>
    Array.from({ length: count }, () => Array.from({ length: arity }, () => random.pick(['*', null, 0, 1, 2, 3])));
  const isIn = (rows, values) =>
    rows.some((row) => row.every((cell, i) => typeof cell !== 'number' || cell === values[i]));

  test('match any value, whether the rows are written out or not', () => {
    const model = modelOf([0, 2], [-1, 2]);
    for (let seed = 0; seed < seedCount(6); seed++) {
      const random = new Random(seed);
      const rows = rowsOf(random, random.between(1, 4), 3);
      const matches = (values) => isIn(rows, values) !== forbidden;
      expectMeaning(
        model,
        (x, y) => table([x, y, x], rows, { forbidden }),
        (x, y) => matches([x, y, x]),
      );
      expectMeaning(
        model,
        (x, y) => table([x.div(y), y.plus(1), 1], rows, { forbidden }),
        (x, y) => y !== 0 && matches([Math.trunc(x / y), y + 1, 1]),
      );
    }
  });

  test('prune every value without a row', () => {
    const build = (shift) => (list, draw) =>
      table(list.map(shift), rowsOf(draw, draw.between(1, 5), list.length), { forbidden });
    const options = { arity: [1, 2, 3], values: [0, 3], runs: 6 };
    check(
      build((x) => x),
      { ...options, consistency: 'domain' },
    );
    check(
      build((x) => x.plus(0)),
      forbidden ? options : { ...options, consistency: 'domain' },
    );
  });

  test('are not written out over wide domains', () => {
    const model = new Model();
    const list = model.ints(40, 0, 1e9);
    const rows = list.map((_, i) => list.map((_, j) => (i === j ? (forbidden ? 0 : 7 + i) : '*')));
    model.add(table(list, rows, { forbidden }));
    model.minimize(sum(list));
    expect(toDocument(model).expressions.length).toBeLessThan(1000);
    expect(new Solver(model).solveSync()).toMatchObject({ status: 'optimal', objective: forbidden ? 40 : 7 });
  });
});

describe('grids', () => {
  test('have their shape, and are named by place', () => {
    const model = new Model();
    const names = (grid) => (Array.isArray(grid) ? grid.map(names) : grid.name);
    expect(names(model.ints([2, 1, 2], 0, 3, 'x'))).toEqual([
      [['x[0][0][0]', 'x[0][0][1]']],
      [['x[1][0][0]', 'x[1][0][1]']],
    ]);
    expect(names(model.bools([2], 'b'))).toEqual(['b[0]', 'b[1]']);
    expect(model.bools([2, 0])).toEqual([[], []]);
  });

  test.each([
    [[1e5, 1e5], /100000 × 100000/],
    [[1e9, 0], /from 0 to/],
    [[0, -1], /from 0 to/],
    [[2, 1.5], /Item 1 of the sizes/],
    [[], /1 to 32 sizes/],
  ])('of %j are refused, with no variable made', (shape, message) => {
    const model = new Model();
    expect(() => model.bools(shape)).toThrow(message);
    expect(model.variables).toEqual([]);
  });

  test('are read as one list where order has no meaning', () => {
    const grid = (a, b, c, d) => [
      [a, b],
      [c, d],
    ];
    const model = modelOf([0, 3], [0, 2], [1, 2], [0, 1]);
    const weighted = (a, b, c, d) => a + 2 * b - 3 * c + 4 * d <= 2;
    expectMeaning(model, (...v) => sum(grid(...v), [Int8Array.of(1, 2), [-3, 4]]).le(2), weighted);
    expectMeaning(model, (...v) => sum(grid(...v), [1, 2, -3, 4]).le(2), weighted);
    expectMeaning(
      model,
      (...v) => allDifferent(grid(...v)),
      (...v) => new Set(v).size === 4,
    );
    expectMeaning(
      model,
      (...v) => count(grid(...v), 1).eq(max(grid(...v))),
      (...v) => v.filter((x) => x === 1).length === Math.max(...v),
    );
  });

  test('in the wrong shape are refused', () => {
    const model = new Model();
    const grid = model.ints([2, 3], 0, 1);
    const [i, j] = grid[0];
    const loop = [i];
    loop.push(loop);
    expect(() =>
      sum(grid, [
        [1, 2],
        [3, 4],
        [5, 6],
      ]),
    ).toThrow(/terms has 2 items and weights has 3/);
    expect(() => sum(loop)).toThrow(/nested over 32 deep/);
    expect(() => lexLess(grid, grid)).toThrow(/\.flat\(\)/);
    expect(() => element(grid, i)).toThrow(/element\(grid, \[i, j\]\)/);
    expect(() => element(grid, [i])).toThrow(/each dimension/);
    expect(() => element(grid, [i, j, 0])).toThrow(/each dimension/);
    expect(() => element([[1, 2], [3]], [i, j])).toThrow(/differ in length: 2 and 1/);
  });

  test('an index out of its own range never names a cell of another row', () => {
    const model = modelOf([-1, 2], [-1, 3], [0, 1]);
    const matrix = (z) => [
      [4, 1, z],
      [0, 5, 1],
    ];
    const cube = (z) => [
      matrix(z),
      [
        [2, 0, 1],
        [z, 1, 3],
      ],
    ];
    expectMeaning(
      model,
      (i, j, z) => element(matrix(z), [i, j]).le(1),
      (i, j, z) => matrix(z)[i]?.[j] <= 1,
    );
    expectMeaning(
      model,
      (i, j, z) => element(cube(z), [z, i, j.minus(z)]).ge(1),
      (i, j, z) => cube(z)[z][i]?.[j - z] >= 1,
    );
    for (const k of [-1, 0, 1, 2, 3]) {
      expectMeaning(
        model,
        (i, j, z) => element(cube(z), [i, k, j]).ge(1),
        (i, j, z) => cube(z)[i]?.[k]?.[j] >= 1,
      );
      expectMeaning(
        model,
        (_i, _j, z) => element(matrix(z), [0, k]).le(1),
        (_i, _j, z) => matrix(z)[0][k] <= 1,
      );
    }
    expectMeaning(
      model,
      (i, j) => element([[], []], [i, j]).ge(0),
      () => false,
    );
  });

  test('indices may be as wide as any variable', () => {
    const model = new Model();
    const [i, j] = model.ints(2, -1e15, 1e15);
    model.maximize(
      element(
        [
          [4, 1, 2],
          [0, 9, 1],
        ],
        [i, j],
      ),
    );
    expect(new Solver(model).solveSync().solution.value([i, j])).toEqual([1, 1]);
  });
});
