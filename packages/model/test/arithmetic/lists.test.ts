import { Domain, element, lexLess, lexLessEq, xor } from '@tautline/model';
import { describe, test } from 'vitest';
import { check, disguised } from './check';

const numbers = (draw, low, high) => Array.from({ length: draw.between(0, 7) }, () => draw.between(low, high));

describe('element', () => {
  test('of numbers is domain consistent', () =>
    check(([index, z], draw) => element(numbers(draw, -3, 5), disguised(index, draw)).eq(z), {
      arity: 2,
      consistency: 'domain',
      runs: 24,
    }));

  test('of numbers far apart', () => {
    const far = [-1e15, -1e9, 0, 1, 5000, 1e9, 1e15];
    check(
      ([index, z], draw) =>
        element(
          numbers(draw, 0, 6).map((i) => far[i]),
          index,
        ).eq(z),
      {
        arity: 2,
        values: (i) => (i === 0 ? [-1, 7] : Domain.of([...far, 2, 77])),
        consistency: 'domain',
      },
    );
  });

  test('of numbers, with a result too wide for clauses', () =>
    check(([index, z], draw) => element([-5000, ...numbers(draw, -3, 5), 5000], disguised(index, draw)).eq(z), {
      arity: 2,
      values: (i) => (i === 0 ? [-1, 8] : Domain.of([-5000, -3, -2, -1, 0, 1, 2, 3, 4, 5, 5000])),
      consistency: 'domain',
      runs: 18,
    }));

  const ofVariables = ([index, z, ...items], draw) =>
    element(
      items.map((item) => disguised(item, draw)),
      index,
    ).eq(z);
  const pools = (values) => (i) => (i === 0 ? [-1, 3] : values);

  test.each([[[-2, 3]], [[0, 1]], [[-1e9, 1e9]]])('of variables over %j is domain consistent on few values', (values) =>
    check(ofVariables, {
      arity: [2, 3, 4, 5, 6],
      values: pools(values),
      runs: 21,
      consistency: values[1] < 9 ? 'domain' : 'boundsZ',
    }),
  );

  test('as the index of another', () =>
    check(([i, a, b], draw) => element([a, 2, b], element([1, b, 4, 0], disguised(i, draw))).le(a), { arity: 3 }));
});

describe('xor', () => {
  const options = { arity: [0, 1, 2, 3, 4, 5, 8], values: [0, 1] };

  test.each(['domain', 'boundsZ'])('is exactly %s', (consistency) =>
    check((vars) => xor(vars), { ...options, consistency, exact: true }),
  );
  test('of any constraints', () =>
    check((vars, draw) => xor(vars.map((x) => x[draw.pick(['le', 'ne'])](draw.pick([1, ...vars])))), {
      arity: [1, 3, 5],
    }));
});

describe.each([
  ['lexLess', lexLess],
  ['lexLessEq', lexLessEq],
])('%s', (_, lex) => {
  const build = (vars, draw) => {
    const split = draw.pick([vars.length >> 1, vars.length >> 1, draw.between(0, vars.length)]);
    return lex(vars.slice(0, split), vars.slice(split));
  };
  const options = { arity: [0, 1, 2, 4, 6, 8], values: [0, 2], numbers: true };

  test.each(['domain', 'boundsZ'])('is exactly %s', (consistency) =>
    check(build, { ...options, consistency, exact: true }),
  );
  test('of Booleans', () => check(build, { arity: [4, 10], values: [0, 1], consistency: 'domain', runs: 6 }));
  test.each([[[-2, 2]], [[0, 1e9]]])('of expressions over %j', (values) =>
    check(
      (vars, draw) =>
        build(
          vars.map((x) => disguised(x, draw)),
          draw,
        ),
      { arity: [2, 4, 6], values, consistency: 'domain', runs: 9 },
    ),
  );
});
