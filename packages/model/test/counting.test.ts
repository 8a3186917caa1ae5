import { binPacking, count, globalCardinality, nValues } from '@tautline/model';
import { checkPropagator } from '@tautline/testing';
import { describe, it } from 'vitest';
import { seedCount } from '../../../test/length';

const runs = seedCount(16);
const common = { numbers: true, runs };
const wideAfterFirst = (i) => (i === 0 ? ([0, 4] as const) : ([0, 1e9] as const));

describe('the counting constraints pass the harness', () => {
  it('count of a constant', () => {
    checkPropagator(([total, ...list], draw) => count(list, draw.between(0, 1)).eq(total), {
      ...common,
      arity: [1, 2, 4, 5],
      values: (i) => (i === 0 ? [-1, 4] : i === 1 ? [0, 1] : [-1, 2]),
      consistency: 'domain',
    });
  });

  it('count of a variable', () => {
    const build = ([total, value, ...list]) => count(list, value).eq(total);
    checkPropagator(build, { ...common, arity: [2, 3, 4, 5], values: [-1, 3] });
    checkPropagator(build, { ...common, arity: [3, 4, 5], values: wideAfterFirst });
  });

  it('count over signs, offsets and undefined terms', () => {
    checkPropagator(([x, y, z]) => count([x.plus(1), y.neg(), x.div(y)], z.minus(1)).ge(2), { arity: 3, runs });
  });

  it('nValues', () => {
    const build = ([total, ...list]) => nValues(list).eq(total);
    checkPropagator(build, { ...common, arity: [1, 2, 3, 5, 6], values: [-1, 4] });
    checkPropagator(build, { ...common, arity: [3, 4, 5, 6], values: wideAfterFirst });
    checkPropagator(([x, y, z]) => nValues([x.plus(1), y.neg(), z, x]).le(2), { arity: 3, runs });
  });

  it('globalCardinality', () => {
    checkPropagator(
      ([a, b, ...list], draw) =>
        globalCardinality(list, [0, draw.between(0, 2), -1], [a, b, draw.between(0, 1)], {
          closed: draw.pick([false, true]),
        }),
      { ...common, arity: [2, 3, 5, 6], values: (i) => (i < 2 ? [0, 3] : [-1, 2]) },
    );
  });

  it('globalCardinality, which is domain consistent where the counts are fixed', () => {
    checkPropagator(
      (list, draw) => globalCardinality(list, [3, 0, 1], [draw.between(0, 2), draw.between(1, 2), draw.between(1, 2)]),
      { ...common, arity: [3, 4, 5, 6], values: [0, 4], consistency: 'domain' },
    );
  });

  it('globalCardinality on wide domains', () => {
    checkPropagator(([a, ...list]) => globalCardinality(list, [0, 1e9], [a, 1]), {
      ...common,
      arity: [3, 4],
      values: wideAfterFirst,
    });
  });

  it('binPacking', () => {
    checkPropagator(
      ([a, b, ...bins], draw) =>
        binPacking(
          bins.map((bin) => ({ bin, size: draw.between(0, 3) })),
          [a, b],
        ),
      { ...common, arity: [2, 3, 5, 6], values: (i) => (i < 2 ? [0, 5] : [-1, 2]) },
    );
  });

  it('binPacking with sizes that vary', () => {
    checkPropagator(
      ([load, size, a, b]) =>
        binPacking(
          [
            { bin: a, size },
            { bin: b, size: 2 },
          ],
          [load, size],
        ),
      { arity: 4, values: [-1, 2], runs },
    );
  });
});
