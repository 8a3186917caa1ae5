import { allDifferent, Domain } from '@tautline/model';
import { checkPropagator } from '@tautline/testing';
import { describe, it } from 'vitest';
import { seedCount } from '../../../test/length';

const runs = seedCount(16);
const small = { arity: [0, 1, 2, 3, 4, 5, 6], values: [-2, 3], numbers: true, runs } as const;
const wide = { arity: [2, 3, 4, 5], values: [0, 1e9], numbers: true, runs: seedCount(8) } as const;

/** Gives each variable a sign and an offset. */
function shifted(vars, draw) {
  return vars.map((x) => {
    const offset = draw.between(-1, 1);
    if (typeof x === 'number') return x + offset;
    return draw.between(0, 3) === 0 ? x.neg().plus(offset) : x.plus(offset);
  });
}

describe('allDifferent passes the harness', () => {
  it('by default, where a short list is domain consistent', () => {
    checkPropagator((vars, draw) => allDifferent(shifted(vars, draw)), { ...small, consistency: 'domain' });
  });

  it('on a permutation', () => {
    checkPropagator((vars) => allDifferent(vars), { arity: [4, 5], values: (_, n) => [0, n - 1], runs });
  });

  it('with exceptions', () => {
    checkPropagator((vars, draw) => allDifferent(shifted(vars, draw), { except: draw.pick([0, [-1, 2]]) }), {
      ...small,
      consistency: 'domain',
    });
  });

  it('on wide domains', () => {
    // Under learning, search leaves the inner values of a wide entry alone, which a fresh post does not.
    checkPropagator((vars, draw) => allDifferent(shifted(vars, draw)), {
      ...wide,
      consistency: 'boundsZ',
      skip: ['wakeUps'],
    });
    checkPropagator((vars) => allDifferent(vars), {
      ...wide,
      consistency: 'domain',
      exact: true,
      skip: ['conditions', 'negation'],
    });
  });

  it('on 0/1 variables, products and undefined terms', () => {
    checkPropagator(([a, b, x, y]) => allDifferent([a, b, x.times(2), y.div(x)]), {
      arity: 4,
      values: (i) => (i < 2 ? [0, 1] : [-2, 3]),
      runs: seedCount(8),
    });
  });

  it('when the list is too long for its negation to name pairs', () => {
    const padding = Array.from({ length: 16 }, (_, i) => 3 + i);
    checkPropagator((vars, draw) => allDifferent([...vars, ...padding], { except: draw.pick([[], [0], [3]]) }), {
      ...small,
      arity: [1, 2, 3],
    });
  });

  for (const consistency of ['domain', 'boundsD', 'boundsZ', 'boundsR'] as const) {
    it(`at exactly '${consistency}'`, () => {
      const exactly = { consistency, exact: true, skip: ['negation'], runs: seedCount(8) } as const;
      checkPropagator((vars, draw) => allDifferent(shifted(vars, draw)), { ...small, ...exactly });
      checkPropagator((vars) => allDifferent(vars), {
        ...small,
        ...exactly,
        values: Domain.of([0, 1, 2, 4, 5000, 5001]),
      });
    });
  }

  for (const consistency of ['domain', 'boundsD'] as const) {
    it(`at exactly '${consistency}', with an exception`, () => {
      checkPropagator((vars) => allDifferent(vars, { except: 0 }), {
        ...small,
        consistency,
        exact: true,
        skip: ['negation'],
      });
    });
  }
});
