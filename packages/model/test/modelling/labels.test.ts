import { inspect } from 'node:util';
import {
  allDifferent,
  count,
  element,
  fromDocument,
  globalCardinality,
  ifThenElse,
  lexLess,
  Model,
  max,
  nValues,
  regular,
  Solver,
  table,
} from 'tautline';
import { describe, expect, test } from 'vitest';
import { copyOf, expectMeaning } from './support';

const LABELS = [
  ['red', 'green', 'blue'],
  ['red', 'green', 'blue'],
  ['blue', 'black', 'red'],
];

function palette() {
  const model = new Model();
  for (const [i, labels] of LABELS.entries()) model.choice(labels, 'abc'[i]);
  return model;
}

const byLabel =
  (holds) =>
  (...codes) =>
    holds(...LABELS.map((labels, i) => labels[codes[i]]));
const reds = (...labels) => labels.filter((label) => label === 'red').length;

describe('a choice', () => {
  const noTwoReds = {
    start: 0,
    accepting: [0, 1],
    transitions: [
      [0, 'red', 1],
      [0, 'green', 0],
      [1, 'green', 0],
    ],
  };

  test.each([
    ['is', (a, b) => a.is('green').or(b.eq('blue')), (a, b) => a === 'green' || b === 'blue'],
    ['ne and in', (a, _, c) => a.ne('red').and(c.in(['red', 'blue'])), (a, _, c) => a !== 'red' && c !== 'black'],
    [
      'order',
      (a, b) => a.ge('green').and(b.lt(a)),
      (a, b) => (a === 'green' && b === 'red') || (a === 'blue' && b !== 'blue'),
    ],
    ['eq', (a, b, c) => a.eq(b).or(a.eq(c)), (a, b, c) => a === b || a === c],
    ['ne', (a, _, c) => c.ne(a), (a, _, c) => a !== c],
    ['allDifferent', (...all) => allDifferent(all), (...all) => new Set(all).size === 3],
    ['except', (a, _, c) => allDifferent([a, c], { except: 'red' }), (a, _, c) => a !== c || a === 'red'],
    ['except alike', (a, b) => allDifferent([a, b], { except: ['blue'] }), (a, b) => a !== b || a === 'blue'],
    ['count', (a, b, c) => count([a, b], 'red').lt(count([b, c], 'red')), (a, b, c) => reds(a, b) < reds(b, c)],
    ['globalCardinality', (a, b) => globalCardinality([a, b], ['red'], [1]), (a, b) => reds(a, b) === 1],
    ['regular', (a, b) => regular([a, b], noTwoReds), (a, b) => a !== 'blue' && b !== 'blue' && reds(a, b) < 2],
    ['element', (a) => element([10, 20, 30], a).eq(20), (a) => a === 'green'],
    [
      'table',
      (a, _, c) =>
        table(
          [a, c],
          [
            ['red', '*'],
            ['blue', 'black'],
          ],
        ),
      (a, _, c) => a === 'red' || (a === 'blue' && c === 'black'),
    ],
  ])('goes by its labels in %s', (_, build, holds) => expectMeaning(palette, build, byLabel(holds)));

  test.each([
    [(a) => a.is('pink'), "a has no label 'pink'; its labels are 'red', 'green', 'blue'"],
    [(a) => a.domain.has('red'), 'labelsIn'],
    [(a) => a.plus(1).eq('red'), 'a label belongs to a model.choice()'],
    [(a) => a.eq(new Model().choice(['x'])), 'different models'],
    [(a) => a.is(0), 'a has no label 0'],
    [(a) => a.is('red', 'blue'), 'takes one label'],
    [(a) => a.in(['red', 'pink']), "no label 'pink'"],
    [(a) => table([a], [['pink']]), "no label 'pink'"],
    [(a, _, c) => count([a, c], 'pink'), "no label 'pink'"],
    [(a, _, c) => allDifferent([a, c], { except: 'pink' }), "no label 'pink'"],
    [(a, _, c) => a.lt(c), 'lt() needs choices with the same labels'],
    [(a, b, c) => lexLess([a, b], [b, c]), 'lexLess() needs choices with the same labels'],
    [(a, _, c) => max([a, c]), 'max() needs choices with the same labels'],
    [(a, _, c) => nValues([a, c]), 'same labels'],
    [(a, _, c) => count([a], c), 'same labels'],
    [(a, _, c) => allDifferent([a, c, 1]), 'same labels'],
    [(a, b, c) => ifThenElse(b.is('red'), a, c), 'same labels'],
    [() => new Model().choice([], 'size'), 'labels of size are empty'],
    [() => new Model().choice(['S', 'S']), "'S' twice"],
    [() => new Model().choice(['S', 1]), 'all strings or all integers'],
    [() => new Model().choice([1.5]), 'a string or an integer'],
    [() => new Model().choice('SML'), 'Expected an array'],
  ])('refuses %s', (slip, message) => expect(() => slip(...palette().variables)).toThrow(message));

  test('gives labels in solutions and domains, also after a document', () => {
    const written = new Model();
    const made = [written.choice(['*', 'oak', '__proto__'], 'wood'), written.choice([17, 13, 15], 'size')];
    written.add(
      table(made, [
        ['*', 13],
        ['__proto__', null],
      ]),
    );
    written.add(made[1].ge(15));
    written.minimize(made[1]);
    const solver = new Solver(copyOf(written));
    const [wood, size] = solver.model.variables;
    const domains = solver.propagate();
    expect([wood.labelsIn(domains), size.labelsIn(domains), size.labelsIn(null)]).toEqual([
      ['__proto__'],
      [17, 15],
      [],
    ]);
    expect(inspect(domains)).toBe("Domains\n  wood in {'__proto__'}\n  size in {15, 17}");
    const { solution } = solver.solveSync();
    expect(solution.value({ wood, parts: [{ size, large: size.is(17) }] })).toEqual({
      wood: '__proto__',
      parts: [{ size: 15, large: 0 }],
    });
    expect(() => solution.value({ parts: [{ size: undefined }] })).toThrow(/at parts\.0\.size/);
  });

  test.each([
    [{ labels: ['a', 'a'] }, /variables\[0\]: .* twice/],
    [{ labels: 'ab' }, /variables\[0\]\.labels: expected an array/],
    [{ labels: ['a'], domain: [[0, 0]] }, /no labels beside/],
  ])('stored as %j is refused', (variable, message) => {
    expect(() => fromDocument({ format: 'tautline-model', version: 1, variables: [variable] })).toThrow(message);
  });
});

test('whyNot takes a label', async () => {
  const model = palette();
  const [a] = model.variables;
  model.add(a.ne('blue'), { name: 'no blue' });
  const solver = new Solver(model);
  expect([await solver.whyNot(a, 'blue'), await solver.whyNot(a, 'red')]).toMatchObject([[{ name: 'no blue' }], null]);
});

describe('hints', () => {
  test('come from an earlier solution, also once the model has grown', () => {
    const model = palette();
    const [a, b, c] = model.variables;
    const { solution } = new Solver(model).solveSync({ assumptions: [a.is('blue'), b.is('green'), c.is('black')] });
    const late = model.int(0, 9);
    model.add(late.gt(a));
    model.hint(solution);
    expect(new Solver(model).solveSync().solution.value([a, b, c])).toEqual(['blue', 'green', 'black']);
    model.hint(c, 'red');
    model.add(a.ne('blue'));
    const next = new Solver(model).solveSync().solution.value({ a, b, c });
    expect(next).toEqual({ a: expect.not.stringMatching('blue'), b: 'green', c: 'red' });
  });

  test('from no solution, or one of another model, are refused', () => {
    const model = palette();
    expect(() => model.hint(undefined)).toThrow(/a result's solution, but got undefined/);
    expect(() => model.hint(new Solver(palette()).solveSync().solution)).toThrow(/another model/);
    expect(model.hints.size).toBe(0);
  });
});
