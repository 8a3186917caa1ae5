import { Random } from '@tautline/core';
import { expect, test } from 'vitest';
import { seedCount } from '../../../test/length';
import { FlatZincError, solveFlatZinc } from '../src';
import { BUILTINS, builtinCase, FORMS } from './builtin-cases';

const DECLARATIONS = `predicate p(array [int] of var int: xs, set of int: s);
array [1..3] of int: w = [2, 1, 3];
set of int: s = {1, 3};
var 1..3: a :: output_var; var {1, 2, 3}: b; var 0..4: c :: is_defined_var; var int: d; var bool: p; var bool: q;
array [1..3] of var int: v :: output_array([1..3]) = [a, b, c];
`;

const CONSTRAINTS = [
  'fzn_all_different_int(v) :: domain',
  'fzn_alldifferent_except(v, s)',
  'fzn_count_eq(v, 2, c)',
  'fzn_global_cardinality(v, [1, 2], [c, 1])',
  'fzn_nvalue(c, v)',
  'fzn_lex_less_int([a, b], [b, c])',
  'fzn_cumulative(v, w, [1, c, 1], 2)',
  'tautline_cumulative_opt(v, w, w, 3, [p, q, true])',
  'tautline_disjunctive_opt(v, [1, 1, c], [p, q, true])',
  'tautline_diffn(v, v, w, [1, 1, 1])',
  'tautline_circuit(v, 1)',
  'tautline_subcircuit_reif(v, 1, p)',
  'tautline_inverse(v, 1, [b, a, c], 1)',
  'tautline_table_int([a, b], [1, 2, 3, 1])',
  'tautline_regular(v, 1..2, [1, 2, 2, 0], 1, {2})',
  'tautline_bin_packing_load([c, 3], 1, [a, b, 1], w)',
  'int_lin_eq([1, 2, -1], [a, b, d], 0) :: defines_var(d) :: domain',
  'int_times(a, c, d)',
  'int_pow(a, c, d)',
  'array_var_int_element(a, v, d)',
];

const SOLVE_ITEMS = [
  'solve :: seq_search([int_search(v, first_fail, indomain_split, complete), bool_search([p], input_order, indomain_max)]) minimize c;',
  'solve :: restart_geometric(1.5, 10) :: warm_start([a, b], [2, 1]) maximize a;',
  'solve :: restart_luby(10) :: int_search(v, dom_w_deg, indomain_random) satisfy;',
];

const ODD_NUMBERS = ['0', '-1', '7', '1000000000', '1000000000000000', '-1000000000000000', '9'.repeat(400), '1.5'];

function sample(random) {
  if (random.below(3) === 0)
    return builtinCase(random.pick(Object.keys(BUILTINS)), random.pick(FORMS), random.below(99)).flatZinc;
  return `${DECLARATIONS}constraint ${random.pick(CONSTRAINTS)};\nconstraint ${random.pick(CONSTRAINTS)};\n${random.pick(SOLVE_ITEMS)}\n`;
}

/** Swapping a number or a name for another keeps the syntax, and so reaches the builder and the solver. */
function mutateTokens(random, text) {
  const tokens = text.match(/-?\d+|\w+|\.\.|::|\s+|./g);
  const places = (pattern) => tokens.flatMap((token, i) => (pattern.test(token) ? [i] : []));
  const anywhere = random.below(tokens.length);
  const mutations = [
    () => tokens.splice(anywhere, random.between(1, 3)),
    () => tokens.splice(anywhere, random.below(2), random.pick(tokens)),
    () => tokens.splice(random.pick(places(/^-?\d/)), 1, random.pick(ODD_NUMBERS)),
    () => tokens.splice(random.pick(places(/^-?\d/)), 1, random.pick(ODD_NUMBERS)),
    () => tokens.splice(random.pick(places(/^\w$/)), 1, tokens[random.pick(places(/^\w$/))]),
  ];
  random.pick(mutations)();
  return tokens.join('');
}

function mutate(random, text) {
  if (random.below(5) > 0)
    return Buffer.from(mutateTokens(random, random.below(3) > 0 ? text : mutateTokens(random, text)));
  const bytes = Buffer.from(text);
  bytes[random.below(bytes.length)] = random.below(256);
  return random.below(3) === 0 ? bytes.subarray(0, random.below(bytes.length)) : bytes;
}

test('a mutated file solves, or gets an error with its place', async () => {
  const runs = seedCount(800);
  let solved = 0;
  for (let seed = 0; seed < runs; seed++) {
    const random = new Random(seed);
    const source = mutate(random, sample(random));
    try {
      await solveFlatZinc(source, { timeLimitMs: 200, learning: seed % 4 > 0, write: () => {} });
      solved++;
    } catch (error) {
      expect(error, `${error.stack}\n${source}`).toBeInstanceOf(FlatZincError);
      expect(error.message, `${source}`).toMatch(/^line [1-9]\d*, column [1-9]\d*: \S.*$/);
      expect(error.message, `${source}`).not.toMatch(/undefined|NaN|\[object|is not a function/);
    }
  }
  expect(solved).toBeGreaterThan(runs / 8);
  expect(solved).toBeLessThan(runs / 1.5);
});
