import { circuit, Domain, inverse, subcircuit } from '@tautline/model';
import { checkPropagator } from '@tautline/testing';
import { describe, it } from 'vitest';
import { seedCount } from '../../../test/length';

const runs = seedCount(16);

describe('the graph constraints pass the harness', () => {
  it('inverse', () => {
    checkPropagator((vars) => inverse(vars.slice(0, vars.length / 2), vars.slice(vars.length / 2)), {
      arity: [0, 2, 4, 6],
      values: (_, arity) => (arity < 6 ? [-1, 2] : [0, 2]),
      consistency: 'domain',
      numbers: true,
      runs,
    });
  });

  it('inverse under a condition, of negated variables', () => {
    checkPropagator(
      ([b, ...vars]) =>
        b.eq(1).implies(
          inverse(
            vars.slice(0, 3).map((x) => x.neg()),
            vars.slice(3),
          ),
        ),
      {
        arity: 7,
        values: (i) => (i === 0 ? [0, 1] : i < 4 ? [-2, 0] : [0, 2]),
        runs,
      },
    );
  });

  it('inverse of a list and itself, counted from 1', () => {
    checkPropagator(
      (vars) => {
        const list = vars.map((x) => x.minus(1));
        return inverse(list, list);
      },
      { arity: [3, 4, 5], values: (_, n) => [1, n], runs },
    );
  });

  for (const tour of [circuit, subcircuit]) {
    // What a depth-first tree shows depends on the tree, so the fixpoint depends on the path to it.
    const skip = ['wakeUps'] as const;

    it(tour.name, () => {
      checkPropagator((vars) => tour(vars), {
        arity: [0, 1, 2, 3, 4],
        values: (_, n) => [-1, n],
        numbers: true,
        skip,
        runs,
      });
    });

    it(`${tour.name}, counted from -2`, () => {
      checkPropagator((vars) => tour(vars.map((x) => x.plus(2))), {
        arity: [4, 5],
        values: (_, n) => [-2, n - 3],
        skip,
        runs,
      });
    });

    it(`${tour.name} on a sparse graph`, () => {
      checkPropagator((vars) => tour(vars), {
        arity: [6, 7],
        values: (i, n) => Domain.of([0, 1, 2, n - 1].map((step) => (i + step) % n)),
        maxAssignments: 5000,
        skip,
        runs,
      });
    });
  }
});
