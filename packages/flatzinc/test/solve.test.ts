import { Solver } from '@tautline/model';
import { describe, expect, test } from 'vitest';
import { FlatZincError, readFlatZinc, solveFlatZinc } from '../src';
import { endlessOptimisation, endlessSatisfaction } from './models';
import { allSolutions, complete, parseOutput, printed } from './run';

const X = 'var 1..3: x :: output_var;';
const UPWARD = `${X} solve :: int_search([x], input_order, indomain_min, complete)`;
const blocks = (...values) => values.map((value) => `x = ${value};\n----------\n`).join('');

describe.each([true, false])('the status line, with learning %s,', (learning) => {
  test.each([
    ['one solution', `${UPWARD} satisfy;`, {}, blocks(1)],
    ['all solutions', `${UPWARD} satisfy;`, { allSolutions: true }, `${blocks(1, 2, 3)}==========\n`],
    ['some solutions', `${UPWARD} satisfy;`, { solutionLimit: 2 }, blocks(1, 2)],
    ['some of all solutions', `${UPWARD} satisfy;`, { allSolutions: true, solutionLimit: 2 }, blocks(1, 2)],
    ['fewer solutions than asked for', `${UPWARD} satisfy;`, { solutionLimit: 5 }, `${blocks(1, 2, 3)}==========\n`],
    ['-i with no objective', `${UPWARD} satisfy;`, { intermediate: true }, blocks(1)],
    ['an optimum', `${UPWARD} maximize x;`, {}, `${blocks(3)}==========\n`],
    ['a constant objective', `${UPWARD} minimize 7;`, {}, `${blocks(1)}==========\n`],
    ['no solution', `${X} constraint int_lt(x, 1); solve satisfy;`, {}, '=====UNSATISFIABLE=====\n'],
    ['no solution to improve', `${X} constraint int_lt(x, x); solve minimize x;`, {}, '=====UNSATISFIABLE=====\n'],
    ['no output variables', 'var 1..3: x; solve satisfy;', { allSolutions: true }, '----------\n==========\n'],
    ['no time', `${X} solve satisfy;`, { timeLimitMs: 0 }, '=====UNKNOWN=====\n'],
    ['an early signal', `${X} solve satisfy;`, { signal: AbortSignal.abort() }, '=====UNKNOWN=====\n'],
  ])('is right for %s', async (_, source, options, expected) => {
    expect(await printed(source, { ...options, learning })).toBe(expected);
  });

  test.each(['allSolutions', 'intermediate'])('follows each better solution with %s', async (option) => {
    const text = await printed(`${UPWARD} maximize x;`, { [option]: true, learning });
    expect([`${blocks(1, 2, 3)}==========\n`, `${blocks(1, 3)}==========\n`]).toContain(text);
  });

  test('is missing after the best solution of a stopped search', async () => {
    const stop = new AbortController();
    const log = (line) => line.includes('solution') && stop.abort();
    const { solutions, status } = parseOutput(
      await printed(endlessOptimisation(), { signal: stop.signal, log, learning }),
    );
    expect(solutions).toHaveLength(1);
    expect(status).toBe('');
  });

  test.each([false, true])('is unknown when time runs out first', async (allSolutions) => {
    expect(await printed(endlessSatisfaction(), { timeLimitMs: 50, learning, allSolutions })).toBe(
      '=====UNKNOWN=====\n',
    );
  });
});

test('solutions that differ only in hidden variables are reported once', async () => {
  const source = `var bool: p :: output_var; var 0..2: x :: output_var; var 0..2: y :: output_var; var 0..2: z :: output_var;
    var 0..5: hidden; var bool: helper;
    constraint int_lin_eq_imp([2, 3, 5], [x, y, z], 12, helper); constraint bool_clause([helper], [p]);
    solve :: int_search([hidden], input_order, indomain_min, complete) satisfy;`;
  for (const learning of [true, false]) {
    const { solutions } = await allSolutions(source, { learning });
    expect(solutions).toHaveLength(29);
    expect(new Set(solutions).size).toBe(29);
  }
});

test('the result is plain data', async () => {
  const source = `${X} array [1..2] of var bool: a :: output_array([1..2]) = [true, false]; solve maximize x;`;
  const result = await solveFlatZinc(source);
  expect(result).toMatchObject({ status: 'optimal', objective: 3, bound: 3, values: { x: 3, a: [true, false] } });
  expect(JSON.parse(JSON.stringify(result))).toEqual(result);
});

test('statistics come in the standard form', async () => {
  const text = await printed(`${X} solve maximize x;`, { statistics: true });
  expect(text).toMatch(/^x = 3;\n-{10}\n={10}\n(%%%mzn-stat: \w+=-?[\d.]+\n)+%%%mzn-stat-end\n$/);
  for (const name of ['nodes', 'failures', 'initTime', 'solveTime', 'objective=3', 'objectiveBound=3'])
    expect(text).toContain(`: ${name}`);
});

test('a model that was read takes more constraints and a solver of its own', () => {
  const problem = readFlatZinc(`${X} var 1..3: y :: output_var; constraint int_lt(x, y); solve maximize x;`);
  problem.model.add(problem.outputs.get('y')[0].le(2));
  const { solution } = new Solver(problem.model, problem.solverOptions).solveSync();
  expect(problem.format(solution)).toBe('x = 1;\ny = 2;\n----------\n');
});

describe('variables that differ by sign and offset', () => {
  const chain = `var 0..9: a :: output_var; var {1, 3, 4, 8}: b :: output_var; var -9..-2: c :: output_var;
    var bool: p :: output_var; var bool: q :: output_var; var 0..5: n :: output_var;
    constraint int_lin_eq([1, -1], [b, a], 1); constraint int_lin_eq([-1, -1], [b, c], 0);
    constraint bool_not(p, q); constraint bool2int(q, n); constraint int_le_reif(c, -4, p);`;

  test('become one', async () => {
    expect(readFlatZinc(`${chain} solve satisfy;`).model.variables).toHaveLength(2);
    expect(await allSolutions(`${chain} solve satisfy;`)).toEqual(
      complete([
        'a=2;b=3;c=-3;n=1;p=false;q=true',
        'a=3;b=4;c=-4;n=0;p=true;q=false',
        'a=7;b=8;c=-8;n=0;p=true;q=false',
      ]),
    );
  });

  test('keep the meaning of a search, a warm start and an objective', async () => {
    const valueOfC = async (solve) => (await solveFlatZinc(`${chain} solve ${solve};`)).values.c;
    expect(await valueOfC(':: int_search([c, a], input_order, indomain_min, complete) satisfy')).toBe(-8);
    expect(await valueOfC(':: int_search([c, a], input_order, indomain_max, complete) satisfy')).toBe(-3);
    expect(await valueOfC(':: warm_start([c], [-4]) satisfy')).toBe(-4);
    expect(await valueOfC('minimize c')).toBe(-8);
  });
});

describe.each([1, 0, -2])('an array that starts at %i', (first) => {
  const range = `${first}..${first + 2}`;
  const declare = (name, domain) => `array [1..3] of var ${domain}: ${name} :: output_array([1..3]);`;
  const shown = (name, values, start) => `${name}=array1d(1..3,[${values.map((value) => value + start)}])`;

  test.each([
    [
      'tautline_circuit',
      [
        [1, 2, 0],
        [2, 0, 1],
      ],
    ],
    [
      'tautline_subcircuit',
      [
        [0, 1, 2],
        [1, 0, 2],
        [2, 1, 0],
        [0, 2, 1],
        [1, 2, 0],
        [2, 0, 1],
      ],
    ],
  ])('shifts %s', async (name, rows) => {
    const source = `${declare('a', '-5..5')} constraint ${name}(a, ${first}); solve satisfy;`;
    expect(await allSolutions(source)).toEqual(complete(rows.map((row) => shown('a', row, first))));
  });

  test('shifts each side of an inverse by the start of the other', async () => {
    const source = `${declare('g', '-5..9')} constraint tautline_inverse([5, 6, 4], ${first}, g, 4); solve satisfy;`;
    expect(await allSolutions(source)).toEqual(complete([shown('g', [2, 0, 1], first)]));
  });

  test('shifts the bins of a packing', async () => {
    const source = `${declare('a', range)} constraint tautline_bin_packing_load([4, 0, 3], ${first}, a, [1, 2, 4]); solve satisfy;`;
    expect(await allSolutions(source)).toEqual(complete([shown('a', [2, 2, 0], first)]));
  });
});

describe('an unbounded integer', () => {
  const XY = 'var int: x :: output_var; var int: y :: output_var;';
  const solve = async (source) => {
    const warnings = [];
    return { ...(await solveFlatZinc(source, { warn: (line) => warnings.push(line) })), warnings };
  };

  test.each([
    [
      'a bound from below',
      `${XY} constraint int_le(5, y); constraint int_lin_eq([1, -3], [x, y], 2); solve minimize x;`,
      17,
    ],
    [
      'a timestamp',
      `${XY} constraint int_le(1800000000000, y); constraint int_lt(y, x); solve minimize x;`,
      1800000000001,
    ],
    ['a square', `${XY} constraint int_times(y, y, x); constraint int_le(x, 50); solve maximize y;`, 7],
    [
      'a product that only worse solutions overflow',
      'var 3..1000000000: a; var 5..1000000000: b; var int: x; constraint int_times(a, b, x); solve minimize x;',
      15,
    ],
    ['a free variable beside the objective', `${XY} var 1..4: z; solve maximize z;`, 4],
    ['huge declared bounds', 'var 0..9223372036854775807: x; constraint int_le(x, 9); solve maximize x;', 9],
  ])('is optimised with %s', async (_, source, objective) => {
    expect(await solve(source)).toMatchObject({ status: 'optimal', objective, warnings: [] });
  });

  test('in a cycle is infeasible at once', async () => {
    expect((await solve(`${XY} constraint int_lt(x, y); constraint int_lt(y, x); solve satisfy;`)).status).toBe(
      'infeasible',
    );
  });

  test.each([
    ['itself', `${XY} solve maximize x;`],
    ['a multiple', `${XY} constraint int_lin_eq([1000, -1], [x, y], 0); solve minimize x;`],
    ['a power', 'var 1..60: n; var int: y; constraint int_pow(2, n, y); solve maximize n;'],
  ])('is not called optimal where %s reaches the limit', async (_, source) => {
    expect(await solve(source)).toMatchObject({
      status: 'feasible',
      bound: undefined,
      warnings: [expect.stringMatching(/10\^15/)],
    });
  });

  test('is refused by name, not called infeasible, where it must pass the limit', async () => {
    const error = await solve(
      'var int: z; var 94906267..94906268: x; constraint int_times(x, x, z); solve satisfy;',
    ).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(FlatZincError);
    expect(error.message).toBe("line 1, column 10: 'z' needs a value beyond the limit of ±10^15");
  });

  test('is refused with the place and the names where a term overflows', async () => {
    const source = `${XY} var bool: b;\nconstraint int_le(x, y);\nconstraint int_times_reif(x, y, 6, b); solve satisfy;`;
    await expect(solve(source)).rejects.toThrow(/^line 3, column 12: int_times_reif: .*x.*y.* could overflow/);
  });

  test('is refused with the place even where the constraints were let go after building', async () => {
    const source = `var 0..${1e12}: x; var 0..${1e12}: y; var bool: b;\nconstraint int_times_reif(x, y, 6, b); solve satisfy;`;
    await expect(solve(source)).rejects.toThrow(/^line 2, column 12: int_times_reif: .*x.*y.* could overflow/);
  });

  test.each([
    ['array_int_element(x, [4, 5], y)', ['x=1;y=4', 'x=2;y=5']],
    ['tautline_circuit([x, y], -2)', ['x=-1;y=-2']],
    [
      'int_lin_eq([1, -1], [y, x], 7); constraint fzn_all_different_int([y, 8]); constraint set_in(x, 1..2)',
      ['x=2;y=9'],
    ],
  ])('can be shifted in %s', async (constraint, solutions) => {
    expect(await allSolutions(`${XY} constraint ${constraint}; solve satisfy;`)).toEqual(complete(solutions));
  });

  test('is not called infeasible where it may pass the limit', async () => {
    const source =
      'var {1, 94906267}: x; var int: z; constraint int_times(x, x, z); constraint int_ne(z, 1); solve satisfy;';
    expect(await solve(source)).toMatchObject({ status: 'unknown', warnings: [expect.stringMatching(/'z'/)] });
  });
});

test.each([
  [
    'a sum past 32 bits',
    'var 1..10: x; var 1..10: y; constraint int_lin_le([-214748365, 1], [x, y], -2147483650);',
    [],
  ],
  [
    'a product past 32 bits',
    'var 0..46500: x :: output_var; var 0..46500: y; constraint int_times(46500, x, y);',
    ['x=0', 'x=1'],
  ],
  ['a remainder of zero', 'var int: y :: output_var; constraint int_mod(-3, 3, y);', ['y=0']],
  [
    'a variable twice in a table',
    'var 0..9: a :: output_var; constraint tautline_table_int([a, a], [1, 4, 2, 1, 7, 7]);',
    ['a=7'],
  ],
  ['a table with no rows', 'var 0..9: a; constraint tautline_table_int([a], []);', []],
  ['an automaton that reads nothing', 'constraint tautline_regular([], 1..1, [2, 1], 1, {1});', ['']],
  ['an automaton that rejects nothing read', 'constraint tautline_regular([], 1..1, [2, 1], 1, {2});', []],
  [
    'globals over nothing',
    'constraint fzn_all_different_int([]); constraint tautline_inverse([], 1, [], 1); constraint fzn_cumulative([], [], [], -1); constraint tautline_circuit([], 1);',
    [''],
  ],
  ['a task of no length', 'var 0..1: s :: output_var; constraint fzn_cumulative([s], [0], [2], 1);', ['s=0', 's=1']],
  [
    'advice on a wide equation',
    'var 0..1000000000: x :: output_var; var 0..1000000000: y; var 0..1000000000: z; constraint int_lin_eq([1, 1, 1], [x, y, z], 3000000000) :: domain;',
    ['x=1000000000'],
  ],
])('%s has the right solutions', async (_, items, solutions) => {
  expect(await allSolutions(`${items} solve satisfy;`)).toEqual(complete(solutions));
});
