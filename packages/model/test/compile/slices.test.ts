import { Engine, Outcome, Random } from '@tautline/core';
import {
  allDifferent,
  and,
  binPacking,
  Compiler,
  circuit,
  count,
  cumulative,
  disjunctive,
  Evaluator,
  element,
  globalCardinality,
  inverse,
  lexLess,
  Model,
  max,
  nonOverlapping,
  nValues,
  or,
  predicate,
  regular,
  sum,
  table,
  xor,
} from '@tautline/model';
import { describe, expect, test } from 'vitest';
import { byLength, seedCount } from '../../../../test/length';
import { list, multipleOf, oneFromEnd } from './large-cases';

function compilerFor(model, learning, slice) {
  const compiler = new Compiler(new Engine({ learning }), slice);
  for (const variable of model.variables) compiler.declare(variable);
  return compiler;
}

/** Whether the engine has a solution with these values for the model's variables. */
function admits({ engine, vars }, values) {
  const complete = () => {
    if (engine.propagate() === Outcome.Failed) return false;
    let x = 0;
    while (x < engine.varEnd && engine.isFixed(x)) x += 2;
    if (x === engine.varEnd) return true;
    const least = engine.min(x);
    return tryWith(() => engine.setMax(x, least)) || tryWith(() => engine.setMin(x, least + 1));
  };
  const tryWith = (decide) => {
    const { level } = engine;
    engine.newLevel();
    const found = decide() && complete();
    engine.backtrack(level);
    return found;
  };
  return engine.propagate() !== Outcome.Failed && tryWith(() => vars.every((x, i) => engine.fix(x, values[i])));
}

/** A random constraint of each kind over `xs`. Some of its operands count as large. */
function drawConstraint(random, xs, depth) {
  const x = () => random.pick(xs);
  const small = () => random.between(0, 2);
  const inner = () => drawConstraint(random, xs, depth - 1);
  const terms = [
    () => x().plus(x()),
    () => x().div(item()),
    () => x().mod(2),
    () => item().pow(x().minus(1)),
    () => sum([item(), ...list(520, () => 0)]),
    () => max([item(), x()]),
    () => element(list(3, small), item()),
    () => element(some(2), item()),
    () => count(some(2), item()),
    () => nValues(some(3)),
    () => (depth > 0 ? inner() : x()),
  ];
  const item = () => (random.below(4) === 0 ? random.pick(terms)() : x());
  const some = (length) => list(length, item);
  const plain = [
    () => item()[random.pick(['eq', 'ne', 'le'])](random.pick([item, small])()),
    () => item().in(list(2, small)),
    () =>
      table(
        some(2),
        list(6, () => list(2, small)),
        { forbidden: random.below(3) === 0 },
      ),
    () =>
      table(
        some(3),
        list(12, () => list(3, small)),
      ),
    () => regular(some(3), { start: 0, accepting: [0, 1], transitions: list(14, () => list(3, small)) }),
    () => allDifferent(some(3), { except: list(random.below(2), small) }),
    () => lexLess(some(2), some(2)),
    () => random.pick([circuit(some(3)), inverse(some(2), some(2))]),
    () => globalCardinality(some(3), [0, 1], some(2), { closed: random.below(2) === 0 }),
    () =>
      binPacking(
        list(2, () => ({ bin: item(), size: random.pick([1, item()]) })),
        some(2),
      ),
    () => disjunctive(list(3, () => ({ start: item(), duration: random.pick([1, item()]) }))),
    () =>
      cumulative(
        list(3, () => ({ start: item(), duration: 1, demand: item() })),
        item(),
      ),
    () => nonOverlapping(list(3, () => ({ x: item(), y: item(), width: 1, height: item() }))),
    () => predicate(some(2), ([a, b]) => a !== b),
  ];
  const joined = [
    () => and(list(3, inner)),
    () => or(list(random.between(2, 3), inner)),
    () => xor(list(2, inner)),
    () => inner().iff(inner()),
    () => inner().not(),
  ];
  return random.pick(depth > 0 && random.below(2) === 0 ? joined : plain)();
}

describe('work that pauses at every chance, while other constraints narrow its domains,', () => {
  test.each([true, false])('gives the solutions of the plain meaning (learning: %s)', (learning) => {
    let solutions = 0;
    for (let seed = 0; seed < seedCount(150); seed++) {
      const random = new Random(seed);
      const model = new Model();
      const xs = model.ints(4, 0, 2);
      const compiler = compilerFor(model, learning, random.pick([1, 1, 150, 400, 1000]));
      const narrowing = random.pick(xs)[random.pick(['eq', 'ne', 'ge'])](random.between(0, 2));
      const constraints = [...list(random.between(1, 2), () => drawConstraint(random, xs, 2)), narrowing];
      for (const constraint of constraints) compiler.require(constraint);
      compiler.finishNow();
      for (let code = 0; code < 81; code++) {
        const values = list(4, (i) => Math.floor(code / 3 ** i) % 3);
        const holds = constraints.every((constraint) => new Evaluator(values).holds(constraint));
        if (admits(compiler, values) !== holds) expect.fail(`seed ${seed}: ${constraints} is ${holds} at ${values}`);
        solutions += Number(holds);
      }
    }
    expect(solutions).toBeGreaterThan(byLength(500, 100));
  });
});

describe('unfinished work', () => {
  function halfCompiled(inFrame) {
    const model = new Model();
    const xs = model.ints(300, 0, 3);
    const compiler = compilerFor(model, true, 5000);
    compiler.engine.deadline = 0;
    if (inFrame) compiler.engine.push();
    compiler.require(regular(xs, multipleOf(7)));
    expect(compiler.finish().next().done).toBe(false);
    return compiler;
  }
  const addingUpTo = (total) => list(300, (i) => Number(i < total));

  test('survives a generator that is abandoned', () => {
    const compiler = halfCompiled(false);
    let calls = 0;
    while (!compiler.finish().next().done) calls++;
    expect(calls).toBeGreaterThan(10);
    compiler.engine.deadline = Infinity;
    expect([14, 15].map((total) => admits(compiler, addingUpTo(total)))).toEqual([true, false]);
  });

  test('is dropped with its frame', () => {
    const compiler = halfCompiled(true);
    compiler.engine.pop();
    compiler.finishNow();
    compiler.engine.deadline = Infinity;
    expect(admits(compiler, addingUpTo(15))).toBe(true);
  });

  test('is not done in a later frame', () => {
    const compiler = halfCompiled(false);
    compiler.engine.push();
    expect(() => compiler.finishNow()).toThrow(/before compiling had finished/);
  });
});

describe('a large automaton', () => {
  test.each([
    ['cut into pieces', 3, multipleOf(90), 400],
    ['with too many subsets', 1, oneFromEnd(25), 60],
  ])('%s is posted, negated and reified', (_, most, automaton, length) => {
    const random = new Random(2);
    const model = new Model();
    const word = regular(model.ints(length, 0, most), automaton);
    const verdict = model.bool();
    const words = new Map();
    while (words.size < 2) {
      const values = list(length, () => random.between(0, most));
      words.set(new Evaluator(values).holds(word), values);
    }
    for (const constraint of [word, word.not(), verdict.iff(word), verdict.implies(word)]) {
      const compiler = compilerFor(model, false);
      compiler.require(constraint);
      compiler.finishNow();
      for (const values of [...words.values()].flatMap((each) => [0, 1].map((bit) => [...each, bit]))) {
        expect(admits(compiler, values)).toBe(new Evaluator(values).holds(constraint));
      }
    }
  });
});

test('undefined terms that are nested under a condition cost no more than their number squared', () => {
  const model = new Model();
  const last = list(40, () => model.ints(3, 0, 3)).reduce((at, row) => element(row, at), model.int(0, 3));
  const constraint = model.bool().implies(last.eq(1));
  const compiler = compilerFor(model, true);
  compiler.require(constraint);
  compiler.finishNow();
  expect(compiler.engine.ticks).toBeLessThan(2_000_000);
});
