import { expect, test } from 'vitest';
import { parseOutput } from '../../packages/flatzinc/test/run';
import { useMiniZinc } from './harness';

const minizinc = useMiniZinc();

const QUEENS = `include "globals.mzn";
array[1..8] of var 1..8: q;
constraint all_different(q) /\\ all_different(i in 1..8)(q[i] + i) /\\ all_different(i in 1..8)(q[i] - i);
solve :: int_search(q, input_order, indomain_min) satisfy;`;

test("follows the model's search", async () => {
  expect(await minizinc.run(QUEENS)).toBe('q = [1, 5, 8, 6, 3, 7, 2, 4];\n----------\n');
});

test('takes the standard flags', async () => {
  expect((await minizinc.allSolutions(QUEENS, ['-f', '-r', '7'])).solutions).toHaveLength(92);
  expect(parseOutput(await minizinc.run(QUEENS, ['-n', '3', '--no-learning'])).solutions).toHaveLength(3);
  expect(await minizinc.run(QUEENS, ['-s', '-t', '60000', '-p', '1'])).toMatch(/%%%mzn-stat: failures=\d+/);
});

test('optimises an unbounded integer', async () => {
  const model = 'var int: x; var 1..5: y; constraint x >= 3 * y - 20; solve minimize x;';
  expect(await minizinc.run(model)).toBe('x = -17;\ny = 1;\n----------\n==========\n');
});

test('searches over, fixes and prints set variables', async () => {
  const model = `array[1..2] of var set of 1..3: s;
    constraint s[1] = {2} /\\ card(s[2]) = 2 /\\ s[1] intersect s[2] = {};
    solve :: set_search(s, input_order, indomain_min) satisfy;`;
  expect(await minizinc.allSolutions(model)).toEqual({ solutions: ['s=[2..2,{1,3}]'], status: '==========' });
});

test('prints arrays with their own index sets', async () => {
  const model =
    'array[0..1, -1..0] of var bool: m; constraint forall(i in 0..1, j in -1..0)(m[i, j] = (i = -j)); solve satisfy; output [show(m[1, -1]), show(m[1, 0])];';
  expect(await minizinc.run(model)).toBe('truefalse\n----------\n');
});

test('takes a model that includes all the globals', async () => {
  expect(await minizinc.run('include "globals.mzn"; var 1..3: n; constraint n > 2;')).toBe('n = 3;\n----------\n');
});

test('takes sets with no end', async () => {
  const model = `var int: x; var bool: b; constraint b <-> x in -infinity..-3 union 5..7;
    constraint x >= -4 /\\ (b \\/ x = 0); output [show(x)];`;
  expect((await minizinc.allSolutions(model)).solutions).toEqual(['-3', '-4', '0', '5', '6', '7']);
});

test('refuses a float variable by name', async () => {
  await expect(minizinc.run('var 0.0..1.0: share; solve maximize share;')).rejects.toThrow(
    /'share' is a float variable/,
  );
});
