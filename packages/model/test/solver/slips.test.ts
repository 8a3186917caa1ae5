import { inspect } from 'node:util';
import { Domain, Model, Solver, sum } from '@tautline/model';
import { expect, test } from 'vitest';

const model = new Model();
const [x, y] = [model.int(0, 9, 'x'), model.int(0, 9, 'y')];
const stranger = new Model().int(0, 9, 'stranger');
const solve = (options) => new Solver(model).solveSync(options);
const searchBy = (phase) => new Solver(model, { search: [{ variables: [x], ...phase }] }).solveSync();

test.each([
  [() => x + 1, /x\.plus\(1\)/],
  [() => x < y, /x\.lt\(y\)/],
  [() => model.add(true), /x\.eq\(y\)/],
  [() => model.add(x), /x is an integer; compare it/],
  [() => model.add([x.eq(1)]), /and\(list\)/],
  [() => x.plus(y, 1), /one operand.*sum\(\[x, y, z\]\)/],
  [() => x.minus(y, 1), /minus\(\) takes one operand/],
  [() => x.times(y, 2), /times\(\) takes one operand/],
  [() => x.eq(1).or(x.eq(2), x.eq(3)), /or\(\[a, b, c\]\)/],
  [() => x.eq(1).xor(x.eq(2), x.eq(3)), /xor\(\[a, b, c\]\)/],
  [() => new Model().bool().and(x.eq(2), x.eq(3)), /and\(\[a, b, c\]\)/],
  [() => x.eq(1.5), /integer, but is 1\.5/],
  [() => x.eq(Number.NaN), /NaN/],
  [() => x.eq('3'), /Number\(\)/],
  [() => x.eq(stranger), /different models/],
  [() => model.add(stranger.eq(1)), /another model/],
  [() => sum([x, undefined]), /Item 1 of the terms of sum\(\)/],
  [() => model.int(3, 2, 'z'), /minimum of z, 3, is above/],
  [() => model.int(0, 2e15), /within ±10\^15/],
  [() => model.add(x.eq(1), { consistency: 'bounds' }), /'boundsZ'/],
  [() => new Domain(1, 3), /Domain\.range\(min, max\)/],
  [() => new Solver({}), /needs a Model/],
  [() => new Solver(model, { sead: 1 }), /no option "sead"; it takes seed/],
  [() => new Solver(model, { learning: 'no' }), /true or false/],
  [() => new Solver(model, { restarts: { kind: 'luby', scale: 0 } }), /scale of restarts/],
  [() => searchBy({ order: 'first_fail' }), /'firstFail'/],
  [() => searchBy({ order: () => y }), /one of the variables that it is given/],
  [() => searchBy({ value: () => 10 }), /one of x's, \{0\.\.9\}, but is 10/],
  [() => solve({ timeLimit: 5 }), /timeLimitMs/],
  [() => solve({ timeLimitMs: Number.NaN }), /timeLimitMs must be a number/],
  [() => solve({ signal: new AbortController() }), /controller\.signal/],
  [() => solve({ assumptions: [stranger.eq(1)] }), /another model/],
  [() => new Solver(model).solutions({ over: [x.plus(1)] }), /must be a variable/],
  [() => solve().solution.value(stranger), /another model/],
  [() => solve().solution.value(x.div(0)), /undefined in this solution/],
])('%s throws, and leaves the model as it was', (slip, message) => {
  expect(slip).toThrow(message);
  expect([model.variables.length, model.constraints.length]).toEqual([2, 0]);
});

test('a solution gives values in the shape asked for, and refuses a variable made after it', () => {
  const grown = new Model();
  const a = grown.int(4, 4);
  const { solution } = new Solver(grown).solveSync();
  expect(solution.value([[a, a.times(-0)], [a.gt(3)], 7])).toEqual([[4, 0], [1], 7]);
  expect(() => solution.value(a.plus(grown.int(0, 1, 'late')))).toThrow(/late was made after/);
});

test('answers can be logged and sent as JSON', async () => {
  const small = new Model();
  const [a, b] = small.ints(2, 0, 3, 'v');
  small.add(a.lt(b), { name: 'order' });
  small.maximize(a);
  const solver = new Solver(small);
  const result = solver.solveSync();
  expect(JSON.parse(JSON.stringify(result)).solution).toEqual({ values: [2, 3], objectives: [2] });
  expect(inspect([a.lt(b), result.solution])).toBe(
    '[\n  v[0] < v[1],\n  Solution with objective 2\n    v[0] = 2, v[1] = 3\n]',
  );
  const clash = await solver.conflict({ assumptions: [a.eq(3)] });
  expect(JSON.stringify(clash)).toBe('[{"name":"order","constraint":"v[0] < v[1]"},{"constraint":"v[0] = 3"}]');
});
