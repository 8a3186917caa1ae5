import { Domain, max, min } from '@tautline/model';
import { describe, test } from 'vitest';
import { check, disguised } from './check';

const byPlace =
  (...pools) =>
  (i) =>
    pools[i];
const around = (...centres) => Domain.ofRanges(centres.map((centre) => [centre - 2, centre + 2]));
const WIDE = [-1e9, 1e9];
const FULL = [-1e15, 1e15];

describe('times', () => {
  const product = ([x, y, z]) => x.times(y).eq(z);

  test.each([
    ['not negative', [0, 7], [0, 7], [-2, 30]],
    ['of opposite signs', [-7, 0], [0, 7], [-30, 2]],
    ['of any sign', [-5, 5], [-5, 5], [-14, 14]],
    ['Boolean', [0, 1], [0, 1], [-1, 2]],
    ['Boolean and integer', [0, 1], [-3, 6], [-3, 6]],
  ])('factors %s give bounds(R)', (_, ...pools) =>
    check(product, { arity: 3, values: byPlace(...pools), consistency: 'boundsR' }),
  );
  test('squares give bounds(Z)', () =>
    check(([x, z]) => x.times(x).eq(z), { arity: 2, values: byPlace([-6, 6], [-3, 30]), consistency: 'boundsZ' }));
  test('products past 2^53', () => {
    const factors = around(-94906267, 0, 31622776, 94906267);
    const values = byPlace(factors, factors, around(0, 94906267, 31622776 ** 2, 1e15 - 2));
    for (const pools of [values, () => FULL, () => [0, 1e15]]) {
      check(product, { arity: 3, values: pools, runs: 5, skip: ['negation', 'conditions'] });
    }
  });
});

describe('div and mod', () => {
  test('division by a constant gives bounds(Z)', () =>
    check(([x, z], draw) => x.div(draw.pick([-4, -2, -1, 0, 1, 2, 3, 1e15])).eq(z), {
      arity: 2,
      values: byPlace([-12, 12], [-5, 5]),
      consistency: 'boundsZ',
    }));
  test('the remainder of a narrow dividend by a constant is domain consistent', () =>
    check(([x, z], draw) => x.mod(draw.between(-5, 5)).eq(z), {
      arity: 2,
      values: byPlace([-12, 12], [-5, 5]),
      consistency: 'domain',
    }));
  test.each(['div', 'mod'])('%s of a wide dividend by a constant', (name) =>
    check(([x, z], draw) => x[name](draw.pick([-7, 1, 2, 3, 1e8])).eq(z), { arity: 2, values: byPlace(WIDE, [-5, 9]) }),
  );
  describe.each(['div', 'mod'])('%s by a variable', (name) => {
    test.each([
      ['not negative', [0, 20], [0, 6], [-1, 8]],
      ['not positive', [-20, 0], [-6, 0], [-6, 6]],
      ['of any sign', [-9, 9], [-4, 4], [-5, 5]],
      ['wide', WIDE, [-3, 3], WIDE],
    ])('%s', (_, ...pools) => check(([x, y, z]) => x[name](y).eq(z), { arity: 3, values: byPlace(...pools), runs: 9 }));
  });
});

describe('pow and abs', () => {
  test('fixed powers give bounds(Z)', () =>
    check(([x, z], draw) => x.pow(draw.between(0, 4)).eq(z), {
      arity: 2,
      values: byPlace([-4, 4], [-30, 30]),
      consistency: 'boundsZ',
    }));
  test('variable and negative powers', () =>
    check(([x, y, z]) => x.pow(y).eq(z), { arity: 3, values: byPlace([-3, 3], [-3, 4], [-9, 17]), runs: 24 }));
  test('powers past 2^53', () =>
    check(([x, y, z]) => x.pow(y).eq(z), {
      arity: 3,
      values: byPlace(around(0, 10, 1e5), around(1, 15, 50), Domain.of([-1, 0, 1, 2 ** 49, 1e15 - 1, 1e15])),
      skip: ['negation', 'conditions', 'repeats'],
    }));
  test.each([[[-6, 6]], [WIDE]])('abs over %j gives bounds(Z)', (values) =>
    check(([x, z], draw) => disguised(x, draw).abs().eq(z), { arity: 2, values, consistency: 'boundsZ' }),
  );
});

describe.each([
  ['min', min],
  ['max', max],
])('%s', (_, extremum) => {
  const build = ([z, ...items], draw) => extremum(items.map((x) => disguised(x, draw))).eq(z);

  test('gives bounds(Z)', () =>
    check(build, { arity: [2, 3, 3, 4, 6], numbers: true, consistency: 'boundsZ', runs: 21 }));
  test('of Booleans', () => check(build, { arity: [3, 5], values: [0, 1], consistency: 'domain', runs: 6 }));
  test('of wide items', () => check(build, { arity: [3, 4], values: WIDE, consistency: 'boundsZ', runs: 6 }));
});

test('nests of functions, defined or not', () => {
  const nest = (vars, draw, depth) => {
    if (depth === 0) return draw.pick(vars).plus(draw.between(-1, 1));
    const [a, b] = [nest(vars, draw, depth - 1), nest(vars, draw, draw.between(0, depth - 1))];
    const name = draw.pick(['times', 'div', 'mod', 'abs', 'max', 'pow']);
    if (name === 'pow') return a.pow(draw.pick([-1, 2, vars[0]]));
    return name === 'max' ? max([a, b]) : a[name](b);
  };
  check((vars, draw) => nest(vars, draw, 2)[draw.pick(['eq', 'le', 'ne'])](draw.pick([...vars, 1])), {
    arity: [2, 3],
    values: [-2, 3],
    runs: 30,
  });
});
