import { expect, test } from 'vitest';
import { seedCount } from '../../../test/length';
import { BUILTINS, builtinCase, FORMS } from './builtin-cases';
import { allSolutions, complete } from './run';

test.each(Object.keys(BUILTINS))(
  '%s, plain, reified and half reified, has the solutions of brute force',
  async (name) => {
    let satisfiable = 0;
    for (const form of FORMS) {
      for (let seed = 0; seed < seedCount(8, 3); seed++) {
        const { flatZinc, solutions } = builtinCase(name, form, seed);
        const expected = solutions();
        expect(await allSolutions(flatZinc, { learning: seed % 2 === 0 }), flatZinc).toEqual(complete(expected));
        if (expected.length > 0) satisfiable++;
      }
    }
    expect(satisfiable).toBeGreaterThan(seedCount(5, 1));
  },
);
