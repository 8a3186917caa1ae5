import { expect, test } from 'vitest';
import { BUILTINS, builtinCase, FORMS } from '../../packages/flatzinc/test/builtin-cases';
import { allSolutions } from '../../packages/flatzinc/test/run';
import { seedCount } from '../length';
import { GECODE, useMiniZinc } from './harness';

const minizinc = useMiniZinc();

// Tautline gets the builtin itself and Gecode its meaning, since MiniZinc would rewrite a call and Gecode lacks some.
test.concurrent.each(Object.keys(BUILTINS))(
  "%s, plain, reified and half reified, has Gecode's solutions",
  async (name) => {
    for (const form of FORMS) {
      for (let seed = 1; seed <= seedCount(1); seed++) {
        const { flatZinc, miniZinc } = builtinCase(name, form, -seed);
        expect(await allSolutions(flatZinc), `${flatZinc}\n\n${miniZinc}`).toEqual(
          await minizinc.allSolutions(miniZinc, GECODE),
        );
      }
    }
  },
);
