import { Solver } from '@tautline/model';
import { afterAll, describe, expect, test } from 'vitest';
import { readFlatZinc, solveFlatZinc } from '../src';
import { build } from '../src/builder/build';
import { Variables } from '../src/builder/variables';
import { overflowingVariable } from '../src/overflow-check';
import { Call } from '../src/reader/call';
import { Program } from '../src/reader/program';
import { readProgram } from '../src/reader/read';
import { Scanner } from '../src/reader/scanner';
import { listOf } from './builtin-cases';
import { allSolutions, complete } from './run';

const repeat = (count, item) => listOf(count, item).join('\n');
const array = (length) => `array [1..${length}] of var 0..9: a;\n`;
const evens = (count) => `{${listOf(count, (i) => 2 * i)}}`;
const closed = (items) => (items.includes('solve') ? items : `${items}\nsolve satisfy;`);

describe('a small file that states a vast model', () => {
  test.each([
    ['constraints', array(20_000) + repeat(1000, () => 'constraint fzn_all_different_int(a);')],
    ['copies', array(20_000) + repeat(1000, (i) => `array [1..20000] of var int: b${i} = a;`)],
    [
      'searches',
      `${array(20_000)} solve :: seq_search([${listOf(1000, () => 'int_search(a, smallest, indomain)')}]) satisfy;`,
    ],
    ['domains', `array [1..2000] of var ${evens(10_000)}: a;`],
    ['sets', `set of int: s = ${evens(10_000)}; var int: x; ${repeat(2000, () => 'constraint set_in(x, s);')}`],
    [
      'JSON constraints',
      JSON.stringify({
        variables: {},
        arrays: { a: { a: listOf(20_000, () => 1) } },
        constraints: listOf(1000, () => ({ id: 'fzn_all_different_int', args: ['a'] })),
        solve: { method: 'satisfy' },
      }),
    ],
  ])('by %s is refused', (_, items) => {
    expect(() => readFlatZinc(closed(items))).toThrow(/more than the limit of 10000000 items/);
  });

  const numbers = (length) => `array [1..${length}] of int: c = [${listOf(length, (i) => i % 7)}]; var int: y;`;

  test.each([
    ['variables', array(2000) + repeat(500, () => 'constraint fzn_all_different_int(a);')],
    ['a table', numbers(5000) + repeat(800, () => 'constraint tautline_table_int([y, y], c);')],
    ['a list to look up', numbers(5000) + repeat(800, () => 'constraint array_int_element(y, c, y);')],
  ])('by sharing %s is refused', (_, items) => {
    expect(() => readFlatZinc(closed(items))).toThrow(/^line \d+, .*share come to more than the limit of 3000000/);
  });

  test('by a matrix that each index reads one row of gets only the rows', async () => {
    const lookUp = (i) => `var ${5 * i + 1}..${5 * i + 5}: x${i}; constraint array_int_element(x${i}, c, y);`;
    const { constraints } = readFlatZinc(closed(numbers(5000) + repeat(800, lookUp))).model;
    expect(constraints.map(({ constraint }) => constraint.operands[1].operands.length)).toEqual(listOf(800, () => 6));
    for (const [domain, indices] of [
      ['-1..2', [1, 2]],
      ['{8, 10}', [8, 10]],
      ['19..25', [19, 20]],
      ['21..22', []],
    ]) {
      const items = `${numbers(20).replace('int: y', 'int: y :: output_var')} var ${domain}: x :: output_var;`;
      const { model, outputs } = readFlatZinc(closed(`${items} constraint array_int_element(x, c, y);`));
      const found = [];
      for await (const solution of new Solver(model).solutions()) {
        found.push(solution.value([...outputs.get('x'), ...outputs.get('y')]));
      }
      expect(found.sort()).toEqual(indices.map((x) => [x, (x - 1) % 7]).sort());
    }
  });

  test('by several arrays with no value is refused', () => {
    const items = repeat(3, (i) => `array [1..40000] of var bool: a${i};`);
    expect(() => readFlatZinc(closed(items))).toThrow(/^line 3, .*limit of 100000 variables/);
  });

  test('by equations marked domain gets tables for only the first few', () => {
    const equation = (i) => `var 1..100: x${i}; var 1..100: y${i}; var 0..20000: z${i};
      constraint int_lin_eq([100, 1, -1], [x${i}, y${i}, z${i}], 0) :: domain;`;
    const { constraints } = readFlatZinc(closed(repeat(200, equation))).model;
    expect(constraints.filter(({ constraint }) => constraint.data?.rows !== undefined)).toHaveLength(33);
    expect(constraints).toHaveLength(200);
  });

  test('by a wide range of exceptions gets a constraint of its own size', async () => {
    const except = 'constraint fzn_alldifferent_except(a, 2..1000000000);';
    expect(readFlatZinc(closed(array(3000) + except)).model.constraints[0].constraint.operands).toHaveLength(3000);
    const rows = listOf(64, (i) => [i & 3, (i >> 2) & 3, i >> 4]);
    const allowed = rows.filter((row) => row.every((value, i) => value >= 2 || row.indexOf(value) === i));
    expect(await allSolutions(closed(`array [1..3] of var 0..3: a :: output_array([1..3]); ${except}`))).toEqual(
      complete(allowed.map((row) => `a=array1d(1..3,[${row}])`)),
    );
  });
});

describe('loading', () => {
  /** Calls of the methods that every loop over the file or the program goes through. */
  let work = 0;
  const counted = [
    [Scanner, 'advance'],
    [Program, 'addVariable'],
    [Program, 'restrict'],
    [Call, 'moveTo'],
    [Variables, 'declare'],
    [Variables, 'operand'],
    [Variables, 'hint'],
  ];
  for (const [{ prototype }, name] of counted) {
    const method = prototype[name];
    prototype[name] = function (...args) {
      work++;
      return method.apply(this, args);
    };
    afterAll(() => {
      prototype[name] = method;
    });
  }

  function workByStep(source) {
    const steps = (function* () {
      const program = yield* readProgram(source);
      yield* build(program, false);
      yield* overflowingVariable(program);
    })();
    const amounts = [];
    for (let done = false; !done; amounts.push(work)) {
      work = 0;
      done = steps.next().done;
    }
    return amounts;
  }

  const N = 100_000;
  const ones = listOf(N, () => 1);
  const json = (parts) => JSON.stringify({ variables: {}, constraints: [], solve: { method: 'satisfy' }, ...parts });

  test.each([
    ['an array', `array [1..${N}] of int: a = [${ones}];`],
    ['an array with no value', array(N)],
    ['a set', `var ${evens(N)}: x;`],
    ['a union', `set of int: s = ${ones.map(() => '1..2').join(' union ')};`],
    ['a set of floats', `float: f = {${ones.map(() => '1.5')}};`],
    ['a predicate', `predicate p(${ones.map(() => 'int: i')});`],
    ['an annotation', `var bool: p :: note([${ones}]);`],
    ['a chain of annotations', `constraint int_le(1, 1) ${ones.map(() => ':: a').join('')};`],
    ['a search annotation', `solve :: note([${ones}]) satisfy;`],
    ['many constraints', `var int: x; var bool: p; ${repeat(N, (i) => `constraint int_le_reif(x, ${i}, p);`)}`],
    [
      'long constraints',
      `${array(1000)} ${repeat(200, () => `constraint fzn_all_different_int([${listOf(1000, (i) => `a[${i + 1}]`)}]);`)}`,
    ],
    [
      'many outputs',
      array(1000) + repeat(200, (i) => `array [1..1000] of var int: b${i} :: output_array([1..1000]) = a;`),
    ],
    ['many hints', `${array(N)} solve :: warm_start(a, [${ones}]) satisfy;`],
    ['a JSON array', json({ arrays: { a: { a: ones } } })],
    ['a JSON domain', json({ variables: { x: { type: 'int', domain: ones.map((_, i) => [2 * i, 2 * i]) } } })],
    [
      'JSON variables',
      json({ variables: Object.fromEntries(listOf(N / 4, (i) => [`v${i}`, { type: 'bool', rhs: true }])) }),
    ],
    ['JSON annotations', json({ solve: { method: 'satisfy', ann: [{ id: 'note', args: [ones] }] } })],
  ])('pauses within %s', (_, items) => {
    const amounts = workByStep(closed(items));
    expect(amounts.reduce((total, amount) => total + amount)).toBeGreaterThan(N);
    expect(Math.max(...amounts)).toBeLessThan(0.8 * N);
  });

  test('pauses within blank lines and comments', () => {
    const blanks = '\n% note\n'.repeat(2 ** 17);
    expect(workByStep(`${blanks} var bool: p; ${blanks} solve satisfy; ${blanks}`).length).toBeGreaterThan(40);
  });

  test('stops at the time limit', async () => {
    const source = `array [1..${N}] of int: a = [${ones}]; solve satisfy;`;
    work = 0;
    expect(await solveFlatZinc(source, { timeLimitMs: 0 })).toMatchObject({ status: 'unknown' });
    expect(work).toBeLessThan(N);
  });
});
