import { Random } from '@tautline/core';
import { Model, toDocument } from 'tautline';
import { describe, expect, test } from 'vitest';
import { seedCount } from '../../../test/length';
import { FlatZincError, isFlatZinc, readFlatZinc, solveFlatZinc } from '../src';
import { allSolutions, complete, printed } from './run';

const int = (...domain) => ({ type: 'int', domain });
const call = (id, ...args) => ({ id, args });

const MODEL = {
  variables: {
    x: { ...int([1, 1], [3, 5]), ann: [call('mzn_path', { string: 'a"]}\\é\n' })] },
    type: { type: 'int', introduced: true, defined: true },
    p: { type: 'bool' },
  },
  arrays: {
    weights: { a: [2, -1] },
    pair: { a: ['x', 'type'], ann: [] },
    flags: { a: [true, 'p'] },
    open: { a: ['p'] },
    none: { a: [] },
    sets: { a: [{ set: [] }, { set: [[1, 2]] }] },
  },
  constraints: [
    { ...call('int_lin_eq', 'weights', 'pair', 0), ann: ['domain'], defines: 'type' },
    call(
      'set_in_reif',
      'type',
      {
        set: [
          [2, 2],
          [8, 8],
        ],
      },
      'p',
    ),
    call('bool_clause', ['p', false], []),
  ],
  output: ['x', 'p', 'pair', 'flags', 'open', 'none'],
  solve: { method: 'maximize', objective: 'type' },
  version: '1.0',
};

const ANSWER = `x = 4;
p = true;
pair = array1d(1..2, [4, 8]);
flags = array1d(1..2, [true, true]);
open = array1d(1..1, [true]);
none = array1d(1..0, []);
----------
==========
`;

const reverseKeys = (_, value) =>
  value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
const sortKeys = (_, value) =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

const json = (parts) => JSON.stringify({ variables: {}, constraints: [], solve: { method: 'satisfy' }, ...parts });

test.each([
  ['on one line', JSON.stringify(MODEL)],
  ['with tabs and CRLF', `\r\n${JSON.stringify(MODEL, null, '\t').replaceAll('\n', '\r\n')}\r\n`],
  ['with its keys reversed', JSON.stringify(MODEL, reverseKeys)],
  ['with its keys sorted', JSON.stringify(MODEL, sortKeys)],
  ['with keys of its own', JSON.stringify({ $schema: 'a b', note: [{ solve: null }], ...MODEL })],
  ['in UTF-16', Buffer.from(`\uFEFF${JSON.stringify(MODEL)}`, 'utf16le')],
])('a file is read %s', async (_, source) => {
  expect(isFlatZinc(source)).toBe(true);
  expect(await printed(source)).toBe(ANSWER);
});

test('a stored model is not taken for FlatZinc, whatever the order of its keys', () => {
  const model = new Model();
  model.add(model.int(1, 3, 'solve').ge(2));
  for (const order of [undefined, reverseKeys, sortKeys]) {
    expect(isFlatZinc(JSON.stringify(toDocument(model), order))).toBe(false);
  }
});

test.each([
  ['a later variable', { x: { ...int([1, 5]), rhs: 'y' }, y: int([4, 9]) }, ['x=4', 'x=5']],
  ['a constant', { x: { type: 'bool', rhs: true } }, ['x=true']],
  ['a constant outside its domain', { x: { ...int([1, 5]), rhs: 7 } }, []],
  ['a domain out of order', { x: int([7, 7], [1, 2], [5, 4], [2, 3]) }, ['x=1', 'x=2', 'x=3', 'x=7']],
  ['an empty domain', { x: int() }, []],
])('a variable may be given %s', async (_, variables, solutions) => {
  expect(await allSolutions(json({ variables, output: ['x'] }))).toEqual(complete(solutions));
});

test('a wide domain with a hole is not listed', async () => {
  const source = json({
    variables: { x: int([0, 1e12], [3e12, 9e12]) },
    constraints: [call('int_lt', 1e12, 'x')],
    solve: { method: 'minimize', objective: 'x' },
  });
  expect(await solveFlatZinc(source)).toMatchObject({ status: 'optimal', objective: 3e12 });
});

test('annotations mean what they do in the other notation', () => {
  const search = call('int_search', 'pair', 'first_fail', 'indomain_max', 'complete');
  const ann = [call('seq_search', [call('warm_start', ['x'], [4]), search]), call('restart_geometric', 1.5, 10), 'x'];
  const { model, solverOptions, outputs, warnings } = readFlatZinc(
    JSON.stringify({ ...MODEL, solve: { method: 'satisfy', ann } }, reverseKeys),
  );
  expect(solverOptions).toEqual({
    search: [{ variables: outputs.get('pair'), order: 'firstFail', value: 'max' }],
    restarts: { kind: 'geometric', base: 1.5, scale: 10 },
  });
  expect([...model.hints]).toEqual([[outputs.get('x')[0], 4]]);
  expect(warnings).toEqual(["the unknown search annotation 'x' is ignored"]);
});

describe('an error', () => {
  const SECTIONS = { variables: '{"x": {"type": "int"}}', constraints: '[]', solve: '{"method": "satisfy"}' };

  // The arrow marks the place that the error must name.
  test.each([
    ['variables', '{→"f": {"domain": [[0.0, 1.5]], "type": "float"}}', /'f' is a float variable/],
    ['variables', '{→"s": {"type": "set of int"}}', /'s' is a set variable/],
    ['variables', '{→"x": {"type": "int", "domain": [[0.5, 2]]}}', /must hold integers/],
    ['variables', '{"x": {"type": "int", "domain": [→1, 2]}}', /expected a range/],
    ['variables', '{"x": {"type": →"integer"}}', /expected the type/],
    ['variables', '{→"x": {}}', /'x' needs the key "type"/],
    ['variables', '{"x": {"type": "int"}, →"x": {"type": "int"}}', /declared twice/],
    ['variables', '{→"\u001b[2Jx": {"type": "int"}}', /letters, digits and underscores but found '"\?\[2Jx"'/],
    ['variables', '{"x": {"type": "int", "rhs": →[1]}}', /declared type/],
    ['variables', '{"→x": {"type": "int", "domain": [[2000000000000000, 3000000000000000]]}}', /'x' needs a value/],
    ['variables', '→[]', /expected '\{'/],
    ['arrays', '{→"a": {}}', /'a' needs the key "a"/],
    ['arrays', '{"a": {"a": [1, →{"set": []}]}}', /one type/],
    ['constraints', '[{"id": "int_le", "args": ["x", →"y"]}]', /'y' is not declared/],
    ['constraints', '[{"id": "int_le", "args": ["x", →9007199254740993]}]', /beyond the limit/],
    ['constraints', '[{"id": "int_le", "args": ["x", →null]}]', /expected a value/],
    ['constraints', '[{"id": "int_le", "args": ["x" →1]}]', /expected ',' or '\]'/],
    ['constraints', '[→{"id": "int_le", "args": ["x"]}]', /takes 2 arguments, not 1/],
    ['constraints', '[→{"id": "int_le"}]', /needs the key "args"/],
    ['constraints', '[{"id": "int_le", "args": [1], →"args": [2]}]', /given twice/],
    ['constraints', '[{"id": "int_le", "args": [1→}]', /expected '\]'/],
    ['arrays', '{"a": {"a": [→NaN]}}', /expected a value but found 'NaN'/],
    ['output', '[→"y"]', /'y' is not declared/],
    ['solve', '{"method": →"minimise"}', /"satisfy", "minimize" or "maximize"/],
    ['solve', '→{"method": "minimize"}', /needs the key "objective"/],
    ['solve', '{"method": "satisfy"}, →"variables": {}', /given twice/],
    ['note', `${'['.repeat(256)}→[`, /nest deeper than the limit/],
  ])('in the %s %s names its cause and place', (key, value, reason) => {
    const lines = Object.entries({ ...SECTIONS, [key]: value }).map(([name, text]) => `"${name}": ${text}`);
    const line = lines.findIndex((text) => text.includes('→'));
    expect(() => readFlatZinc(`{\n${lines.join(',\n').replace('→', '')}}`)).toThrow(
      expect.objectContaining({
        reason: expect.stringMatching(reason),
        line: line + 2,
        column: lines[line].indexOf('→') + 1,
      }),
    );
  });

  test('tells of a missing section, and of a file that was cut short', () => {
    expect(() => readFlatZinc(json({ constraints: undefined }))).toThrow(/needs the key "constraints"/);
    const source = JSON.stringify(MODEL);
    for (let length = 1; length < source.length; length++) {
      expect(() => readFlatZinc(source.slice(0, length))).toThrow(FlatZincError);
    }
  });

  test('or an answer comes of any file with a token changed', async () => {
    const tokens = JSON.stringify(MODEL).match(/"(\\.|[^"])*"|-?\w+|./g);
    let solved = 0;
    for (let seed = 0; seed < seedCount(600, 600); seed++) {
      const random = new Random(seed);
      const source = tokens.with(random.below(tokens.length), random.pick(tokens)).join('');
      try {
        await solveFlatZinc(source, { timeLimitMs: 200 });
        solved++;
      } catch (error) {
        expect(error, `${error.stack}\n${source}`).toBeInstanceOf(FlatZincError);
        expect(error.message, source).not.toMatch(/undefined|NaN|\[object|is not a function/);
      }
    }
    expect(solved).toBeGreaterThan(20);
  });
});
