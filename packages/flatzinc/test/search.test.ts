import { describe, expect, test } from 'vitest';
import { readFlatZinc, solveFlatZinc } from '../src';
import { allSolutions, complete, printed } from './run';

const VARIABLE_ORDERS =
  'input_order first_fail anti_first_fail smallest largest occurrence most_constrained max_regret dom_w_deg impact';
const VALUE_ORDERS =
  'indomain indomain_min indomain_max indomain_middle indomain_median indomain_random indomain_split indomain_split_random ' +
  'indomain_reverse_split indomain_interval outdomain_min outdomain_max outdomain_median outdomain_random';
const RESTARTS = [
  'restart_none',
  'restart_constant(1)',
  'restart_linear(1)',
  'restart_luby(1)',
  'restart_geometric(1.5, 1)',
  'restart_luby(0)',
];

const HOLES = `var {-1, 0, 4}: x :: output_var; var {1, 2}: y :: output_var; var {-1, 2, 3}: z :: output_var;
  constraint int_lin_le([1, 1, 1], [x, y, z], 3); constraint int_ne(x, z); constraint int_ne(y, z);`;
const HOLES_SOLUTIONS = ['x=-1;y=1;z=2', 'x=-1;y=1;z=3', 'x=0;y=1;z=-1', 'x=0;y=1;z=2', 'x=0;y=2;z=-1'];

describe.each([true, false])('with learning %s', (learning) => {
  const first = async (source) => (await solveFlatZinc(source, { learning })).values;

  test('every pair of orders finds every solution', async () => {
    for (const order of VARIABLE_ORDERS.split(' ')) {
      for (const value of VALUE_ORDERS.split(' ')) {
        const source = `${HOLES} solve :: int_search([x, 3, y, z, x], ${order}, ${value}, complete) satisfy;`;
        expect(await allSolutions(source, { learning }), source).toEqual(complete(HOLES_SOLUTIONS));
      }
    }
  });

  test.each(RESTARTS)('%s loses no solution and ends', async (restart) => {
    const annotations = `:: ${restart} :: int_search([x, y, z], first_fail, indomain_random, complete)`;
    expect(await allSolutions(`${HOLES} solve ${annotations} satisfy;`, { learning })).toEqual(
      complete(HOLES_SOLUTIONS),
    );
    expect(await solveFlatZinc(`${HOLES} solve ${annotations} maximize z;`, { learning })).toMatchObject({
      status: 'optimal',
      objective: 3,
    });
  });

  test.each([
    ['indomain', 1],
    ['indomain_min', 1],
    ['indomain_max', 20],
    ['indomain_middle', 9],
    ['indomain_median', 3],
    ['indomain_split', 1],
    ['indomain_reverse_split', 20],
    ['indomain_interval', 1],
    ['outdomain_min', 20],
    ['outdomain_max', 1],
  ])('%s comes to %i first', async (value, x) => {
    expect(
      await first(
        `var {1, 2, 3, 9, 20}: x :: output_var; solve :: int_search([x], input_order, ${value}, complete) satisfy;`,
      ),
    ).toEqual({ x });
  });

  // Only the variable that is chosen first gets the 5.
  test.each([
    ['input_order', '5..7', '5..6', 'a'],
    ['first_fail', '5..7', '5..6', 'b'],
    ['anti_first_fail', '5..6', '5..7', 'b'],
    ['largest', '5..7', '{5, 9}', 'b'],
    ['max_regret', '5..9', '{5, 8}', 'b'],
    ['most_constrained', '5..7', '5..6', 'b'],
  ])('%s over %s and %s chooses %s', async (order, a, b, chosen) => {
    const source = `var ${a}: a :: output_var; var ${b}: b :: output_var; constraint int_ne(a, b);
      solve :: int_search([a, b], ${order}, indomain_min, complete) satisfy;`;
    expect((await first(source))[chosen]).toBe(5);
  });

  test('smallest chooses by the lower bound', async () => {
    const source = `var 4..5: a :: output_var; var 1..5: b :: output_var; constraint int_ne(a, b);
      solve :: int_search([a, b], smallest, indomain_max, complete) satisfy;`;
    expect(await first(source)).toEqual({ a: 4, b: 5 });
  });

  test('nested sequences are followed in order', async () => {
    const source = `var bool: p :: output_var; var 0..3: x :: output_var; constraint int_le_reif(x, 1, p);
      solve :: seq_search([seq_search([bool_search([p], input_order, indomain_max, complete)]),
        int_search([x], input_order, indomain_max, complete)]) satisfy;`;
    expect(await first(source)).toEqual({ p: true, x: 1 });
  });

  test.each([
    'warm_start([x, y, z], [0, 1, 2])',
    'warm_start_array([warm_start([x, y], [0, 1]), warm_start([z, 7], [2, 7])])',
    'seq_search([warm_start([x, y, z], [0, 1, 2])])',
  ])('%s is tried first', async (annotation) =>
    expect(await first(`${HOLES} solve :: ${annotation} satisfy;`)).toEqual({ x: 0, y: 1, z: 2 }),
  );

  test.each([
    'seq_search([warm_start([p], [4]), int_search([q], input_order, indomain_max, complete)])',
    'int_search([q, p], input_order, indomain_max, complete) :: warm_start([p, q], [4])',
  ])('%s leaves what it does not hint to the search', async (annotations) => {
    const source = `var 0..9: p :: output_var; var 0..9: q :: output_var; constraint int_ne(p, q);
      solve :: ${annotations} satisfy;`;
    expect(await first(source)).toEqual({ p: 4, q: 9 });
  });

  test.each([
    'seq_search([])',
    'int_search([], input_order, indomain_min, complete)',
    'int_search([1, 2], first_fail, indomain_max)',
    'int_search([x], mystery, other(1), credit(3, bbs(2)))',
    'int_search',
    'int_search(x, 1, 2)',
    'seq_search([foo([x], "s"), 3])',
    'float_search([], 0.1, input_order, indomain_split, complete)',
    'set_search([{1}], input_order, indomain_min, complete)',
    'warm_start([], [])',
    'warm_start([x, y], [4])',
    'warm_start([x, y], [99, 2])',
    'relax_and_reconstruct([x, y], 70)',
  ])('%s is accepted', async (annotation) => {
    expect(await allSolutions(`${HOLES} solve :: ${annotation} satisfy;`, { learning })).toEqual(
      complete(HOLES_SOLUTIONS),
    );
  });
});

describe('a warning', () => {
  const warningsOf = (annotation) => readFlatZinc(`${HOLES} solve :: ${annotation} satisfy;`).warnings;

  test.each([
    [
      'int_serach([x], input_order, indomain_min)',
      /^the unknown search annotation 'int_serach' is ignored; did you mean 'int_search'\?$/,
    ],
    ['seq_search([priority([x])])', /^the unknown search annotation 'priority' is ignored$/],
    [
      'int_search([x], firstfail, indomain_min)',
      /variable choice 'firstfail' is read as input_order; did you mean 'first_fail'/,
    ],
    [
      'int_search([x], input_order, Indomain_Max)',
      /value choice 'Indomain_Max' is read as indomain_min; did you mean 'indomain_max'/,
    ],
    ['int_search([x], input_order, constructor)', /value choice 'constructor'/],
    ['int_search([x], input_order)', /names no value choice/],
    ['int_search([x], input_order, indomain_min, lds(2))', /exploration 'lds' is read as complete/],
    ['int_search([x, yy], input_order, indomain_min)', /int_search is ignored: .* declared variables/],
    ['seq_search([3])', /not a search annotation/],
    ['seq_search', /needs an array of annotations/],
    ['warm_start([x], [y])', /warm_start is ignored/],
    ['restart_luby', /scale of restart_luby/],
    ['restart_geometric(0.5, 10)', /base of restart_geometric/],
    ['relax_and_reconstruct([x, y], 70)', /'relax_and_reconstruct' is not supported/],
    ['a :: a :: a', /'a' is ignored/],
  ])('is given once for %s', (annotation, warning) => {
    expect(warningsOf(annotation)).toEqual([expect.stringMatching(warning)]);
  });

  test.each([
    'seq_search([]) :: restart_none :: "title" :: mzn_path("m.mzn") :: constraint_name("goal")',
    'int_search([], first_fail, indomain_max, complete) :: restart_geometric(2, 10)',
    'warm_start_array([warm_start([x, 3], [4]), warm_start([], [])])',
  ])('is not given for %s', (annotation) => expect(warningsOf(annotation)).toEqual([]));

  test('reaches the option warn, up to 20 times', async () => {
    const lines = [];
    const annotations = Array.from({ length: 50 }, (_, i) => `:: odd${i}`).join(' ');
    await solveFlatZinc(`${HOLES} solve ${annotations} satisfy;`, { warn: (line) => lines.push(line) });
    expect(lines).toHaveLength(20);
  });
});

test('restart annotations reach the solver', () => {
  const restartsOf = (annotation) => readFlatZinc(`${HOLES} solve :: ${annotation} satisfy;`).solverOptions.restarts;
  expect(restartsOf('restart_luby(50)')).toEqual({ kind: 'luby', scale: 50 });
  expect(restartsOf('restart_geometric(1.5, 20)')).toEqual({ kind: 'geometric', base: 1.5, scale: 20 });
});

test('a random search follows its seed', async () => {
  const source =
    'var 1..1000000: x :: output_var; solve :: int_search([x], input_order, indomain_random, complete) satisfy;';
  expect(await printed(source, { seed: 5 })).toBe(await printed(source, { seed: 5 }));
  expect(await printed(source, { seed: 5 })).not.toBe(await printed(source, { seed: 6 }));
});
