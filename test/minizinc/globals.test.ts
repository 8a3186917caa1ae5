import { describe, expect, test } from 'vitest';
import { seedCount } from '../length';
import { globalCase, NATIVE, REIFIABLE, TRANSLATED } from './global-cases';
import { GECODE, standardFiles, useMiniZinc } from './harness';

const minizinc = useMiniZinc();

/** Seeds are drawn until enough of the models have solutions, so that no test passes on empty sets alone. */
async function compareWithGecode(name) {
  const models = [];
  for (let seed = 0, satisfiable = 0; satisfiable < seedCount(2); seed++) {
    const { plain } = globalCase(name, seed, standardFiles());
    const expected = await minizinc.allSolutions(plain, GECODE);
    const flags = ['--non-unique', ...(seed % 2 === 0 ? [] : ['--no-learning'])];
    expect(await minizinc.allSolutions(plain, flags), plain).toEqual(expected);
    expect(seed).toBeLessThan(seedCount(30));
    if (expected.solutions.length === 0) continue;
    satisfiable++;
    models.push(plain);
  }
  return models;
}

describe('a global that the solver takes whole', async () => {
  test.concurrent.each(Object.keys(NATIVE))("%s has Gecode's solutions", async (name) => {
    const models = await compareWithGecode(name);
    // MiniZinc settles some small cases by itself.
    const spares = Array.from({ length: 10 }, (_, seed) => globalCase(name, seed, standardFiles()).plain);
    for (const model of [...models, ...spares]) {
      if ((await minizinc.flatten(model)).includes(`constraint ${NATIVE[name][0]}(`)) return;
    }
    expect.unreachable(`MiniZinc never wrote ${NATIVE[name][0]}`);
  });

  // The standard library cannot reify these, so Gecode tells only where they hold.
  test.concurrent.each(REIFIABLE)('%s can be reified', async (name) => {
    for (let seed = 0; seed < seedCount(2); seed++) {
      const { plain, reified, assignments } = globalCase(name, seed, standardFiles());
      const { solutions } = await minizinc.allSolutions(reified);
      const withoutTruth = (solution) => solution.replace(/^holds=\w+;?/, '');
      const holding = solutions.filter((solution) => solution.startsWith('holds=true')).map(withoutTruth);
      expect(holding, reified).toEqual((await minizinc.allSolutions(plain, GECODE)).solutions);
      expect(solutions, reified).toHaveLength(assignments);
      expect(new Set(solutions.map(withoutTruth)).size, reified).toBe(assignments);
    }
  });
});

test.concurrent.each(Object.keys(TRANSLATED))("a model with %s has Gecode's solutions", async (name) => {
  await compareWithGecode(name);
});
