import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Random } from '@tautline/core';
import { Evaluator } from '@tautline/model';
import { build } from 'esbuild';
import { DocumentError, fromDocument, Model, portable, Solver, toDocument } from 'tautline';
import { describe, expect, test } from 'vitest';
import { byLength, seedCount } from '../../../../test/length';
import { apart, everyConstraint } from './every-constraint';

const text = readFileSync(new URL('version-1.json', import.meta.url), 'utf8');
const later = readFileSync(new URL('version-1-schedule.json', import.meta.url), 'utf8');
const definitions = { apart };
const head = { format: 'tautline-model', version: 1 };
const variables = [{ name: 'x', domain: [[0, 3]] }, { domain: [[0, 3]] }, { bool: true }];

function faultOf(document, options = undefined) {
  try {
    fromDocument(document, options);
  } catch (error) {
    expect(error).toBeInstanceOf(DocumentError);
    return error.message;
  }
  return 'accepted';
}

describe('version 1, which must stay readable for good', () => {
  test('states the same model as the program that it was written from', () => {
    expect(toDocument(fromDocument(text, { definitions }))).toEqual(toDocument(everyConstraint()));
  });

  test('keeps its meaning', () => {
    const [read, made] = [fromDocument(text, { definitions }), everyConstraint()];
    const random = new Random(1);
    for (let i = 0; i < 300; i++) {
      const evaluator = new Evaluator(
        made.variables.map(({ domain }) => [...domain][random.between(0, domain.size - 1)]),
      );
      const truths = ({ constraints }) => constraints.map(({ constraint }) => evaluator.holds(constraint));
      expect(truths(read)).toEqual(truths(made));
    }
  });

  test('has the optimum that trying every assignment gives', () => {
    const { variables, constraints, objectives } = everyConstraint();
    const free = variables.slice(0, 6).map(({ domain }) => [...domain]);
    const scores = free
      .reduce((rows, values) => rows.flatMap((row) => values.map((value) => [...row, value])), [[]])
      .filter(([x, y]) => x + y <= 3)
      .map((row) => {
        const held = constraints.slice(0, -1).map(({ constraint }) => new Evaluator(row).value(constraint.operands[1]));
        return objectives.map(({ expression }) => new Evaluator([...row, ...held]).value(expression));
      })
      .sort((a, b) => b[0] - a[0] || a[1] - b[1] || a[2] - b[2]);
    expect(new Solver(fromDocument(text, { definitions })).solveSync().solution.objectives).toEqual(scores[0]);
  });

  test('keeps the operators that a schedule compiles to', () => {
    expect(toDocument(fromDocument(later))).toEqual(JSON.parse(later));
    expect(new Solver(fromDocument(later)).solveSync()).toMatchObject({ status: 'optimal', objective: 6 + 1 });
  });

  test('has every built-in operator', () => {
    const exported = Object.values(
      import.meta.glob('../../src/{constraints,expressions}/**/*.ts', { eager: true }),
    ).flatMap(Object.values);
    const operators = exported.filter((item) => item?.name && (item.holds || item.range)).map(({ name }) => name);
    const stored = [text, later].flatMap((each) => JSON.parse(each).expressions.flatMap(({ op }) => op ?? []));
    expect(new Set(stored)).toEqual(new Set(operators.filter((name) => name !== 'predicate' && name !== 'custom')));
  });
});

describe('a round trip', () => {
  const copyOf = (model) => fromDocument(JSON.stringify(toDocument(model)), { definitions });

  test('keeps names, domains, levels, objectives and hints', () => {
    const model = new Model();
    const x = model.int([-1e15, 3, 4, 1e15], '"x"\n');
    model.int([]);
    model.add(model.bool('b').implies(x.ge(4)), { name: 'rule', consistency: 'domain' });
    model.minimize(x);
    model.hint(x, 3);
    const copy = copyOf(model);
    expect(copy.variables.map(({ name, domain }) => `${name} ${domain}`)).toEqual([
      '"x"\n {-1000000000000000, 3..4, 1000000000000000}',
      '_1 {}',
      'b {0..1}',
    ]);
    expect(copy.constraints).toMatchObject([{ name: 'rule', consistency: 'domain', structural: false }]);
    expect(copy.objectives).toMatchObject([{ sense: 'minimize', expression: { index: 0 } }]);
    expect([...copy.hints]).toEqual([[copy.variables[0], 3]]);
  });

  test('stores a shared expression once, however deep the nest', () => {
    const model = new Model();
    let nest = model.int(0, 1).abs();
    for (let i = 0; i < 20_000; i++) nest = nest.times(nest);
    model.minimize(nest);
    expect(toDocument(copyOf(model)).expressions).toHaveLength(20_001);
  });

  test('shares no data between the model and its document', () => {
    const model = new Model();
    model.minimize(model.int(0, 9).times(2));
    toDocument(model).expressions[0].data[0] = 7;
    expect(toDocument(model).expressions[0].data).toEqual([2]);
  });
});

test('only a bundle that reads documents carries the operators that they may name', async () => {
  const bundleOf = async (names) => {
    const stdin = {
      contents: `export { ${names} } from './entries/index';`,
      resolveDir: fileURLToPath(new URL('../../../..', import.meta.url)),
    };
    return (await build({ stdin, bundle: true, format: 'esm', write: false })).outputFiles[0].text;
  };
  expect(await bundleOf('Model, Solver, toDocument, portable')).not.toContain('function operatorBuilders');
  expect(await bundleOf('fromDocument')).toContain('function operatorBuilders');
});

describe('a faulty document', () => {
  test.each([
    ['', /^not valid JSON/],
    ['{\n "format": 1,,}', /^not valid JSON: .* line 2, column 14/],
    ['[]', /^expected a JSON object, but found an array/],
    [{}, /^format: expected "tautline-model", but found nothing/],
    [{ ...head, version: '1' }, /^version: expected a whole number/],
    [{ ...head, version: 2, novelty: [] }, /^version: this is version 2, .* up to version 1/],
    [{ ...head, module: './rules.js' }, /^unknown field "module"/],
    [`{"variables": [0, {"domain": ${'['.repeat(1e6)}`, /^variables\[1\]\.domain(\[0\])+: nested too deeply/],
    [{ ...head, variables: new Array(20_000_001) }, /^variables: it has 20000001 items; the limit/],
    [{ ...head, variables: [{}] }, /^variables\[0\]\.domain: expected an array/],
    [{ ...head, variables: [{ domain: [[3, 1]] }] }, /^variables\[0\]\.domain\[0\]: its minimum, 3, is above/],
    [{ ...head, variables: [{ domain: [[0, 1e16]] }] }, /^variables\[0\]\.domain\[0\]: .* within ±10\^15/],
    [{ ...head, variables: [{ bool: true, name: 5 }] }, /^variables\[0\]: A name must be a string/],
    [{ ...head, variables, constraints: [{ constraint: 'v0' }] }, /^constraints\[0\]: .* x is an integer/],
    [{ ...head, variables, constraints: [{ constraint: 'v2', consistency: 'arc' }] }, /^constraints\[0\]: .*'domain'/],
    [{ ...head, variables, constraints: [{ constraint: 'v2', structural: 1 }] }, /^constraints\[0\]\.structural: /],
    [{ ...head, variables, objectives: [{ sense: 'int', expression: 0 }] }, /^objectives\[0\]: .*'minimize'/],
    [{ ...head, variables, hints: [{ variable: 3, value: 1 }] }, /^hints\[0\]: .* must be a variable/],
  ])('is refused with its path and cause (%#)', (document, fault) => {
    expect(faultOf(document)).toMatch(fault);
  });

  test('is refused if it is too long', () => {
    expect(faultOf(' '.repeat(2 ** 28 + 1))).toMatch(/268435457 characters; the limit/);
  });

  test.each([
    ['constructor', [], null, /^\.op: expected the name of a built-in operator/],
    ['custom', ['v0'], { name: 'mine' }, /^\.op: expected the name/],
    ['abs', ['e0'], null, /^\.operands\[0\]: expected one of the 0 expressions so far/],
    ['abs', ['v3'], null, /^\.operands\[0\]: expected one of the 3 variables/],
    ['abs', ['x'], null, /^\.operands\[0\]: expected an integer, or a reference/],
    ['abs', [1.5], null, /^\.operands\[0\]: .* must be an integer, but is 1.5/],
    ['abs', ['v0'], 1, /^\.data: expected no data for abs/],
    ['eq', ['v0'], null, /^\.operands: expected 2 operands, but found 1/],
    ['and', ['v2', 'v0'], null, /^: Operand 1 must be a constraint/],
    ['implies', [1, 'v2'], null, /^: Operand 0 must be a constraint/],
    ['min', [], null, /needs at least one item/],
    ['element', [], null, /expected at least 1 operands/],
    ['sum', ['v0'], [1, 2], /a weight for each term/],
    ['sum', ['v0'], ['1'], /must be an integer/],
    ['in', ['v0'], [1, 2], /^\.data\[0\]: expected a pair/],
    ['workingTime', ['v0'], [[2, 2]], /is empty/],
    ['workingTime', ['v0'], 'v0', /^\.data: expected spans/],
    ['lexLess', ['v0'], 2, /^\.data: expected a whole number from 0 to 1/],
    ['table', ['v0'], { rows: [[1, 2]] }, /has 2 values, but the list has 1/],
    ['table', ['v0'], { rows: [], allowed: true }, /^\.data: unknown field "allowed"/],
    ['regular', ['v0'], { start: 0, accepting: [], transitions: [[0, 1]] }, /must be \[from, symbol, to\]/],
    ['globalCardinality', ['v0'], { values: [1, 2] }, /a count for each value/],
    ['inverse', ['v0', 'v1', 0], null, /two lists of one length/],
    ['binPacking', ['v0', -1, 'v1'], { items: 1 }, /must not be negative/],
    ['binPacking', ['v0', 1, 'v1'], { items: 2 }, /^\.data\.items: /],
    ['cumulative', ['v0', 1, 1, 1], null, /\(start, duration, demand, present\) for each item and 1 more/],
    ['cumulative', ['v0', 1, 1, 'v1', 2], null, /its present must be a constraint/],
    ['disjunctive', ['v0', 1, 1], { setup: [[0, 0]] }, /an entry for each of the 1 tasks/],
    ['nonOverlapping', ['v0', 'v1', 1, 1], { strict: 'yes' }, /must be true or false/],
  ])('gets no further than the public function would with %s %j %j', (op, operands, data, fault) => {
    const message = faultOf({ ...head, variables, expressions: [{ op, operands, data }] });
    expect(message).toMatch(/^expressions\[0\]/);
    expect(message.slice('expressions[0]'.length)).toMatch(fault);
  });

  test('that is made by changing any one value is read as a sound model, or refused', () => {
    const random = new Random(2);
    const values = [null, true, -1, 0, 1, 2.5, 1e300, '', 'v0', 'v4', 'e0', 'e999', [], [[]], {}, 'sum', undefined];
    const holders = (node) => (node && typeof node === 'object' ? [node, ...Object.values(node).flatMap(holders)] : []);
    let refused = 0;
    for (let i = 0; i < seedCount(1000); i++) {
      const document = JSON.parse(text);
      const pick = (list) => list[random.between(0, list.length - 1)];
      const holder = pick(holders(document));
      holder[pick(Object.keys(holder))] = pick(values);
      if (faultOf(document, { definitions }) !== 'accepted') refused++;
      else {
        const model = fromDocument(document, { definitions });
        const evaluator = new Evaluator(model.variables.map(() => 1));
        for (const { constraint } of model.constraints) expect([0, 1]).toContain(evaluator.value(constraint));
      }
    }
    expect(refused).toBeGreaterThan(byLength(500, 60));
  });
});

describe('a portable function', () => {
  test('is stored as its name and the arguments that it had at the call', () => {
    const model = new Model();
    const pair = model.ints(2, 0, 9);
    const options = { gap: 2 };
    model.add(apart(pair, options));
    options.gap = 5;
    expect(toDocument(model).expressions).toEqual([
      { call: 'apart', arguments: [[{ ref: 'v0' }, { ref: 'v1' }], { fields: { gap: 2 } }] },
    ]);
  });

  test('may return one of its arguments', () => {
    const same = portable('same', (constraint) => constraint);
    const model = new Model();
    model.add(same(same(model.int(0, 9).eq(3))));
    expect(String(fromDocument(toDocument(model), { definitions: { same } }).constraints[0].constraint)).toBe('_0 = 3');
  });

  test('refuses arguments that a document cannot carry', () => {
    const pair = new Model().ints(2, 0, 9);
    const loop = [];
    loop.push(loop);
    expect(() => apart(pair, { gap: () => 2 })).toThrow(/Argument 1 of apart\(\) holds a function/);
    expect(() => apart(pair, { gap: 2, set: new Set() })).toThrow(/holds an object \(Set\)/);
    expect(() => apart(pair, { gap: 2, loop })).toThrow(/nested more than 12 levels/);
    const expressions = [{ call: 'apart', arguments: [loop] }];
    expect(faultOf({ ...head, expressions }, { definitions })).toMatch(/arguments(\[0\])+: nested too deeply/);
  });

  test('must be among the definitions, where no other function is ever called', () => {
    expect(faultOf(text)).toMatch(/^expressions\[\d+\]: the definition of "apart" is missing \(none was given\)/);
    expect(faultOf(text, { definitions: { apart: () => 0 } })).toMatch(/"apart" was not made by portable\(\)/);
    expect(faultOf(text, { definitions: { default: { renamed: apart } } })).toBe('accepted');
    const expressions = [{ call: 'toString', arguments: [] }];
    expect(faultOf({ ...head, expressions }, { definitions })).toMatch(/is missing \(there are only apart\)/);
  });
});
