import { Outcome } from '@tautline/core';
import {
  allDifferent,
  circuit,
  count,
  Domain,
  dbnd,
  dom,
  domainsOf,
  element,
  isConsistent,
  Model,
  or,
  predicate,
  rbnd,
  solv,
  sum,
  table,
  zbnd,
} from '@tautline/model';
import { checkPropagator } from '@tautline/testing';
import { describe, expect, test } from 'vitest';
import { seedCount } from '../../../../test/length';
import {
  compared,
  declare,
  forSeeds,
  LEVELS,
  posted,
  RELATIONS,
  randomComparison,
  randomSets,
  randomTerm,
  randomWeights,
  weighted,
} from './cases';
import * as paper from './definitions';

const INTEGER_LEVELS = LEVELS.slice(0, 3);
const check = (build, { runs = 18, ...options }) => checkPropagator(build, { runs: seedCount(runs), ...options });
const arbitrary = (vars, draw) => {
  const salt = draw.between(1, 50);
  return predicate(
    vars,
    (values) => values.reduce((hash, value) => (hash * 7 + value * salt + 99) % 11, salt) % 3 === 0,
  );
};

function expectFixpoint(c, sets, level) {
  const { vars } = declare(sets);
  const step = { domain: paper.dom, boundsD: paper.dbnd, boundsZ: paper.zbnd }[level];
  const expected = paper.fixpoint((D) => (step ? step(c.holds, D) : paper.rbnd(c, D)), sets);
  const fixpoint = posted(vars, c.build(vars), level).settle();
  expect(fixpoint?.map((domain) => [...domain]) ?? null, `${c.build(vars)} at ${level}`).toEqual(expected);
}

describe('a named level is the fixpoint of its definition', () => {
  test.each(LEVELS)('comparisons at %s', (level) =>
    forSeeds(250, (draw) => {
      const sets = randomSets(draw, draw.between(1, 4));
      expectFixpoint(randomComparison(draw, sets.length), sets, level);
    }),
  );

  test.each(LEVELS)('equations with many values at %s', (level) =>
    forSeeds(60, (draw) => {
      const sets = randomSets(draw, 3, { low: -5, high: 7, most: 14 });
      const weights = sets.map(() => draw.pick([1, -1, 2, draw.between(-15, 15)]));
      expectFixpoint(compared(weighted(weights), 'eq', draw.between(-20, 20)), sets, level);
    }),
  );

  test.each(INTEGER_LEVELS)('wide terms with a variable twice at %s', (level) =>
    forSeeds(40, (draw) => {
      const c = compared(randomTerm(draw, [0, 1, 0]), draw.pick(RELATIONS), draw.between(-40, 40));
      expectFixpoint(c, randomSets(draw, 2, { low: -20, high: 25, most: 60 }), level);
    }),
  );

  test('rbnd loses no solution where it is only an outer bound', () =>
    forSeeds(150, (draw) => {
      const sets = randomSets(draw, 2);
      const [a, b] = [0, 1].map(() => compared(randomTerm(draw, [0, 1, 0]), draw.pick(RELATIONS), draw.between(-4, 4)));
      const [name, holds] = draw.pick([
        ['and', (p, q) => p && q],
        ['or', (p, q) => p || q],
        ['implies', (p, q) => !p || q],
        ['iff', (p, q) => p === q],
      ]);
      const { vars, D, read } = declare(sets);
      const kept = read(solv([rbnd(a.build(vars)[name](b.build(vars)))], D));
      const solutionsIn = (within) => paper.tuples(within).filter((values) => holds(a.holds(values), b.holds(values)));
      expect(kept === null ? [] : solutionsIn(kept)).toEqual(solutionsIn(sets));
    }));
});

describe.each(LEVELS)('the harness at %s', (consistency) => {
  const exactly = (build, options) => check(build, { consistency, exact: true, ...options });
  const linear = (relations, scale) => (vars, draw) => {
    const weights = randomWeights(draw, vars.length).map(
      (weight) => weight * scale + (scale > 1 ? draw.between(0, 1) : 0),
    );
    return sum(vars, weights)[draw.pick(relations)](draw.between(-4, 4));
  };

  test('linear constraints', () =>
    exactly(linear([...RELATIONS, 'eq', 'eq', 'eq'], 1), { arity: [0, 1, 2, 3, 3, 4], runs: 40 }));
  test('sums past 2^53', () => exactly(linear(['eq', 'ne'], 1.9e14), { arity: [2, 3], values: [-9, 9], runs: 15 }));
  test('arithmetic', () => exactly((vars, draw) => randomComparison(draw, 3).build(vars), { arity: 3 }));
  if (consistency === 'boundsR') return;
  test('predicates', () => exactly(arbitrary, { arity: [0, 1, 2, 3], numbers: true }));
  test('logic over undefined terms', () =>
    exactly(
      ([x, y, z], draw) => {
        const parts = [x.div(y).eq(z), x.mod(z).ne(y).not(), element([x, 2, y], z).le(y), x.pow(z).in([0, 1, 4])];
        return draw.pick(parts)[draw.pick(['and', 'or', 'implies', 'iff'])](draw.pick(parts));
      },
      { arity: 3 },
    ));
  test('global constraints', () =>
    exactly((vars, draw) => draw.pick([circuit(vars), count(vars, 1).eq(vars[0]), allDifferent(vars).not()]), {
      arity: 4,
      values: [0, 3],
    }));
});

describe('with no level named', () => {
  test('a small predicate is domain consistent', () =>
    check(arbitrary, { arity: [0, 1, 2, 3], consistency: 'domain', numbers: true, runs: 50 }));
  test('a predicate takes expressions, undefined ones too', () =>
    check(([x, y], draw) => arbitrary([x.plus(y), x.div(y)], draw), { arity: 2 }));
  test('a predicate takes wide variables', () => check(arbitrary, { arity: 2, values: [0, 1e9] }));
});

describe('width costs nothing', () => {
  const model = new Model();
  const [x, y, z] = model.ints(3, 0, 1e9, 'x');
  const vars = [x, y, z];
  const fixpoint = (c, level) => posted(vars, c, level).settle()?.join(' ') ?? null;

  test.each(LEVELS)('at %s', (level) => {
    const all = '{0..1000000000}';
    expect(fixpoint(x.plus(y).eq(z.minus(7)), level)).toBe('{0..999999993} {0..999999993} {7..1000000000}');
    expect(fixpoint(x.times(2).eq(y.times(2).plus(1)), level)).toBe(null);
    expect(fixpoint(x.plus(x).eq(5), level)).toBe(null);
    expect(fixpoint(x.gt(x), level)).toBe(null);
    expect(fixpoint(x.plus(1).times(y.plus(2)).le(z), level)).toBe('{0..499999999} {0..999999998} {2..1000000000}');
    expect(fixpoint(x.times(x).eq(1e14), level)).toBe(`{10000000} ${all} ${all}`);
  });

  test('dom keeps two far parts of a domain', () => {
    expect(`${dom(or([x.lt(5), x.gt(9e8)]))(domainsOf([x])).get(x)}`).toBe('{0..4, 900000001..1000000000}');
  });

  test('an element is decided by its index first', () => {
    const list = new Model().ints(21, 0, 40);
    const [index, result] = [list.pop(), list.pop()];
    const c = element(
      list.map((entry) => entry.times(2)),
      index,
    ).eq(result);
    expect(dom(c)(domainsOf([...list, index, result])).get(result).size).toBe(21);
  });

  test('a total keeps wide terms within the budget', () => {
    expect(fixpoint(sum(vars, [3, 5, 7]).eq(13), 'domain')).toBe('{1..2} {0, 2} {0..1}');
  });

  test('an expression may be deeper than the stack', () => {
    let deep = x.plus(0);
    for (let i = 0; i < 20_000; i++) deep = deep.abs();
    expect(`${zbnd(deep.le(3))(domainsOf([x])).get(x)}`).toBe('{0..3}');
  });
});

describe('dispatch', () => {
  const { vars } = declare([0, 1, 2].map(() => paper.between(0, 9)));
  const [x, y, z] = vars;
  const namesOf = (c) =>
    LEVELS.map((level) =>
      posted(vars, c, level)
        .notes.map(({ name }) => name)
        .join('+'),
    ).join(' ');

  test.each([
    [sum(vars, [2, 3, 4]).le(9), 'linearLessEqual linearLessEqual linearLessEqual linearLessEqual'],
    [sum(vars, [2, 3, 4]).eq(9).not(), 'linearNotEqual linearNotEqual linearNotEqual linearNotEqual'],
    [x.times(2).eq(y.times(3)), 'reachableSums linearEqual linearEqual linearEqual'],
    [x.eq(y), 'equal linearEqual linearEqual linearEqual'],
    [sum(vars, [2, 2, 6]).eq(18), 'reachableSums reachableSums linearEqual linearEqual'],
    [sum(vars, [1, -3, -5]).eq(0), 'reachableSums reachableSums reachableSums linearEqual'],
    [x.times(y).eq(z.plus(x)), 'dom dbnd zbnd rbnd'],
  ])('%s', (c, names) => {
    expect(namesOf(c)).toBe(names);
    for (const level of LEVELS) expect(posted(vars, c, level).notes[0].consistency).toBe(level);
  });
});

describe('a long search', () => {
  const { vars } = declare([0, 1, 2, 3, 4].map(() => paper.between(0, 5)));

  test.each(INTEGER_LEVELS)('pauses at a deadline and goes on where it was, at %s', (level) => {
    const callsWith = (deadline) => {
      let calls = 0;
      let pauses = 0;
      const c = predicate(vars, (values) => ++calls > 0 && values.every((value) => value === 4));
      const { engine, settle } = posted(vars, c, level);
      engine.deadline = deadline;
      while (engine.propagate() === Outcome.Paused) pauses++;
      expect(settle().join('')).toBe('{4}'.repeat(5));
      return { calls, pauses };
    };
    const paused = callsWith(0);
    expect(paused.calls / paused.pauses).toBeLessThan(200);
    expect(paused.calls).toBe(callsWith(Infinity).calls);
  });

  test.each(INTEGER_LEVELS)('is cut short by the propagator of a global constraint, at %s', (level) => {
    // Three nodes lead only to each other, which enumeration would find out after some 10^10 tuples.
    const next = declare(paper.between(0, 12).map((i) => paper.between(0, i < 3 ? 2 : 12))).vars;
    expect(posted(next, circuit(next), level).settle()).toBe(null);
  });

  test.each(INTEGER_LEVELS)('is not repeated while its supports last, at %s', (level) => {
    let calls = 0;
    const c = predicate(vars.slice(0, 2), ([a, b]) => ++calls > 0 && (a === 0 || b === 0 || a === 5 || b === 5));
    const { engine, scope, settle } = posted(vars, c, level);
    settle();
    const callsWithout5 = () => {
      engine.newLevel();
      engine.setMax(scope[0], 4);
      calls = 0;
      settle();
      engine.backtrack(0);
      return calls;
    };
    callsWithout5();
    expect(callsWithout5()).toBe(0);
  });
});

describe('refusals and slips', () => {
  const model = new Model();
  const [x, y] = model.ints(2, 0, 9, 'x');
  const D = domainsOf([x, y]);

  test.each([
    [predicate([x], ([a]) => a > 1), 'predicate'],
    [x.mod(3).eq(y), 'mod'],
    [x.lt(3).or(x.div(y).eq(2)), 'div'],
    [x.pow(y).eq(8), 'pow with a variable or negative exponent'],
    [table([x, y], [[1, 2]]), 'table'],
    [allDifferent([x, y], { except: 0 }), 'allDifferent with exceptions'],
  ])('%s has no bounds(R)', (c, name) => {
    const message = new RegExp(`'boundsR' is refused for .*: ${name} has no meaning over the real numbers`);
    expect(() => model.add(c, { consistency: 'boundsR' })).toThrow(message);
    expect(() => rbnd(c)).toThrow(message);
    for (const narrowing of [dom, dbnd, zbnd]) expect(narrowing(c)(domainsOf([x, y]))).not.toBeNull();
    expect(model.constraints).toEqual([]);
  });

  test.each(INTEGER_LEVELS)('a hard equation is past the budget of %s', (consistency) => {
    const items = model.bools(40);
    const weights = items.map((_, i) => 1e9 + i ** 5);
    const c = sum(items, weights).eq(2e10);
    expect(() => model.add(c, { consistency })).toThrow(new RegExp(`'${consistency}' is refused.*budget is 4000000`));
    expect(() => isConsistent(c, domainsOf(items), consistency)).toThrow(/budget/);
    expect(isConsistent(c, domainsOf(items), 'boundsR')).toBe(true);
  });

  test.each([
    [() => dom(x), /argument of dom\(\) must be a constraint/],
    [() => dbnd(x.lt(y))(new Map()), /dbnd\(c\) needs Domains.*domainsOf/],
    [() => zbnd(x.lt(y))(D.delete(y)), /lack x\[1\]/],
    [() => rbnd(x.lt(y))(D.set(y, [1, 2])), /domain of x\[1\] must be a Domain/],
    [() => solv([x.lt(y)], D), /Item 0 of the propagators of solv\(\) must be a function/],
    [() => isConsistent(x.lt(y), D, 'bounds'), /must be one of 'domain'/],
    [() => domainsOf([x, 3]), /Item 1 of the variables of domainsOf\(\)/],
    [() => predicate([x], true), /test of predicate\(\) must be a function/],
    [() => dom(predicate([x], () => x.gt(1)))(D), /predicate on \[\d\] must return true or false/],
    [() => dom(predicate([x], ([a]) => a.b.c))(D), /predicate on \[\d\] threw: Cannot read/],
  ])('%s', (slip, message) => expect(slip).toThrow(message));

  test('an empty domain is a failure, and other variables are left alone', () => {
    for (const f of [dom, dbnd, zbnd, rbnd]) {
      expect(f(x.lt(y))(D.set(x, Domain.of([])))).toBe(null);
      expect(f(x.lt(3))(D).get(y)).toBe(y.domain);
    }
  });
});
