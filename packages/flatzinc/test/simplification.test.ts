import { expect, test } from 'vitest';
import { seedCount } from '../../../test/length';
import { readFlatZinc, solveFlatZinc } from '../src';
import { hiddenBooleansCase } from './builtin-cases';
import { allSolutions, complete } from './run';

test('Booleans that are not printed leave the solutions of brute force', async () => {
  for (let seed = 0; seed < seedCount(300); seed++) {
    const { flatZinc, solutions } = hiddenBooleansCase(seed);
    expect(await allSolutions(flatZinc, { learning: seed % 2 === 0 }), flatZinc).toEqual(complete(solutions()));
  }
});

const CHOICE = 'int_lt_reif(x, y, p); int_lin_le_reif([1, -1], [y, x], -2, q)';

test.each([
  ['a comparison with a constant', 'int_le_reif(x, 2, p); int_eq_reif(y, 2, q); bool_xor(p, q); bool_le(q, p)', []],
  ['comparisons that one clause uses', `${CHOICE}; bool_clause([p, q], [])`, []],
  ['a comparison that is counted', `${CHOICE}; bool_clause([q], []); bool_lin_le([1], [p], 0)`, ['p']],
  ['Booleans that define each other', 'int_lin_ne_reif([1], [p], 0, q); int_lin_eq_reif([1], [q], 0, p)', ['p', 'q']],
  ['a test of a 0/1 value', 'int_eq_reif(p, 0, q)', ['p']],
])('%s keeps only the Booleans that it needs', (_, constraints, kept) => {
  const items = constraints.split(';').map((constraint) => `constraint ${constraint};`);
  const { model } = readFlatZinc(
    `var 0..5: x; var 0..5: y; var bool: p; var bool: q; ${items.join('')} solve satisfy;`,
  );
  expect(model.variables.map(({ name }) => name)).toEqual(['x', 'y', ...kept]);
});

// The median of z has no support, which bounds do not show.
test.each([true, false])('with learning %s, `domain` on an equation prunes holes', async (learning) => {
  const failures = async (annotation) => {
    const source = `var {0, 2}: x; var 0..1: y; var {0, 2, 3, 4, 7}: z;
      constraint int_lin_eq([3, 1, -1], [x, y, z], 0) ${annotation};
      solve :: int_search([z], input_order, indomain_median, complete) satisfy;`;
    return (await solveFlatZinc(source, { learning })).stats.conflicts;
  };
  expect(await failures('')).toBeGreaterThan(0);
  expect(await failures(':: domain')).toBe(0);
});
