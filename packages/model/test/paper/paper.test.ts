import { Domain, dbnd, dom, isConsistent, rbnd, solv, zbnd } from '@tautline/model';
import { describe, expect, test } from 'vitest';
import {
  compared,
  declare,
  forSeeds,
  LEVELS,
  posted,
  RELATIONS,
  randomComparison,
  randomSets,
  randomWeights,
  weighted,
} from './cases';
import * as paper from './definitions';

const OPERATORS = { domain: dom, boundsD: dbnd, boundsZ: zbnd, boundsR: rbnd };
const cLin = compared(weighted([1, -3, -5]), 'eq', 0);

/** The levels at which `sets` is consistent for c, by Tautline and, in agreement, by the definitions. */
function levelsOf(c, sets) {
  const { vars, D } = declare(sets);
  const levels = LEVELS.filter((level) => isConsistent(c.build(vars), D, level));
  expect(levels).toEqual(LEVELS.filter((level) => paper.isConsistent(c, sets, level)));
  return levels;
}

/** Random domains are seldom consistent, so each is also tried at the fixpoint of every level. */
function withFixpoints(c, sets) {
  const { vars, D, read } = declare(sets);
  const fixpoints = LEVELS.map((level) => read(solv([OPERATORS[level](c.build(vars))], D)));
  return [sets, ...fixpoints.filter((each) => each !== null)];
}

function forCases(count, constraintOf, property, shape = {}) {
  forSeeds(count, (draw) => {
    const arity = shape.arity ?? draw.between(1, 3);
    const c = constraintOf(draw, arity);
    for (const sets of withFixpoints(c, randomSets(draw, arity, shape))) property(c, sets);
  });
}

describe('the examples, on x1 = 3 x2 + 5 x3', () => {
  const D2 = [
    [2, 3, 4, 6, 7],
    [0, 1, 2],
    [0, 1],
  ];
  const D3 = D2.with(0, [3, 4, 6]);
  const D4 = [[3, 4, 6], [1, 2], [0]];

  test('Example 1', () => {
    expect(levelsOf(cLin, D2)).toEqual(['boundsR']);
    expect(levelsOf(cLin, D3)).toEqual(['boundsZ', 'boundsR']);
    expect(levelsOf(cLin, D4)).toEqual(['boundsD', 'boundsZ', 'boundsR']);
  });

  test('Examples 2 and 3: filling the hole of D3 makes it bounds(D) consistent', () => {
    expect(levelsOf(cLin, D3)).not.toContain('boundsD');
    expect(levelsOf(cLin, paper.range(D3))).toEqual(['boundsD', 'boundsZ', 'boundsR']);
  });
});

test('one application of each operator is its formula', () => {
  forSeeds(300, (draw) => {
    const sets = randomSets(draw, draw.between(1, 4));
    const c = randomComparison(draw, sets.length);
    const { vars, D, read } = declare(sets);
    const built = c.build(vars);
    expect(read(dom(built)(D))).toEqual(paper.dom(c.holds, sets));
    expect(read(dbnd(built)(D))).toEqual(paper.dbnd(c.holds, sets));
    expect(read(zbnd(built)(D))).toEqual(paper.zbnd(c.holds, sets));
    expect(read(rbnd(built)(D))).toEqual(paper.rbnd(c, sets));
  });
});

describe('the propositions', () => {
  const linear = (relations) => (draw, arity) =>
    compared(weighted(randomWeights(draw, arity)), draw.pick(relations), draw.between(-4, 4));
  const coincide = (levels) => (c, sets) =>
    expect([0, levels.length]).toContain(levelsOf(c, sets).filter((level) => levels.includes(level)).length);

  test('1: each level implies the next, and none is the same as the next', () => {
    const seen = new Set();
    const property = (c, sets) => {
      const levels = levelsOf(c, sets);
      expect(levels).toEqual(LEVELS.slice(LEVELS.length - levels.length));
      seen.add(levels.length);
    };
    forCases(150, randomComparison, property, { arity: 3 });
    expect(seen.size).toBe(5);
  });

  test('2: D is bounds(Z) consistent iff range(D) is bounds(D) consistent', () => {
    forCases(60, randomComparison, (c, sets) => {
      expect(levelsOf(c, sets).includes('boundsZ')).toBe(levelsOf(c, paper.range(sets)).includes('boundsD'));
    });
  });

  test('3: bounds(Z) and bounds(R) do not depend on holes', () => {
    const ofBounds = (levels) => levels.filter((level) => level === 'boundsZ' || level === 'boundsR');
    forCases(60, randomComparison, (c, sets) => {
      expect(ofBounds(levelsOf(c, sets))).toEqual(ofBounds(levelsOf(c, paper.range(sets))));
    });
  });

  test('5: all levels coincide on monotonic constraints', () => {
    const product = { build: ([x, y, z]) => x.times(y).minus(z), f: ([x, y, z]) => x * y - z };
    forCases(60, linear(RELATIONS.slice(2)), coincide(LEVELS));
    forCases(40, () => compared(product, 'le', 0), coincide(LEVELS), { arity: 3, low: 0, high: 6 });
  });

  test('6: the bounds levels coincide on linear disequations', () => {
    forCases(80, linear(['ne']), coincide(LEVELS.slice(1)), { low: -1, high: 2, most: 3 });
  });

  test('7: the bounds levels coincide on x1 = g(x2) for a monotonic bijection g', () => {
    const square = { build: ([x, y]) => x.minus(y.pow(2).times(2)), f: ([x, y]) => x - 2 * y * y };
    const cubic = {
      build: ([x, y]) => x.minus(y.plus(y.pow(2)).plus(y.pow(3))),
      f: ([x, y]) => x - y - y ** 2 - y ** 3,
    };
    const shape = { arity: 2, low: 0, high: 8, most: 9 };
    forCases(60, linear(['eq']), coincide(LEVELS.slice(1)), { ...shape, low: -4 });
    forCases(30, () => compared(square, 'eq', 0), coincide(LEVELS.slice(1)), shape);
    forCases(30, () => compared(cubic, 'eq', 1), coincide(LEVELS.slice(1)), shape);
  });

  test('8: bounds(Z) is bounds(R) on an equation with one weight that is not 1', () => {
    const equation = (draw) =>
      compared(weighted([draw.between(2, 5), draw.pick([1, -1]), draw.pick([1, -1])]), 'eq', draw.between(-4, 4));
    forCases(80, equation, coincide(LEVELS.slice(2)), { arity: 3 });
  });
});

describe('the theorems', () => {
  const greatest = (level, apply) => () =>
    forSeeds(60, (draw) => {
      const sets = randomSets(draw, draw.between(2, 3), { low: -2, high: 3, most: 4 });
      const c = randomComparison(draw, sets.length);
      const { vars, D, read } = declare(sets);
      expect(read(apply(OPERATORS[level](c.build(vars)), D))).toEqual(paper.greatestConsistent(c, sets, level));
    });
  const once = (f, D) => f(D);
  const toFixpoint = (f, D) => solv([f], D);

  test('dom gives the greatest domain consistent domain at once', greatest('domain', once));
  test('1: dbnd gives the greatest bounds(D) consistent domain at once', greatest('boundsD', once));
  test('2: zbnd implements bounds(Z) consistency', greatest('boundsZ', toFixpoint));
  test('3: rbnd implements bounds(R) consistency', greatest('boundsR', toFixpoint));
});

describe('what the paper leaves out', () => {
  test('zbnd is not idempotent: a bound falls into a hole', () => {
    const { vars, D, read } = declare([
      [0, 3, 4],
      [1, 2, 3, 4],
    ]);
    const f = zbnd(vars[0].eq(vars[1]));
    expect(read(f(D))).toEqual([
      [3, 4],
      [1, 2, 3, 4],
    ]);
    expect(read(f(f(D)))).toEqual([
      [3, 4],
      [3, 4],
    ]);
  });

  test('rbnd is not idempotent even without holes: a bound is rounded', () => {
    const { vars, D, read } = declare([paper.between(0, 5), paper.between(0, 9)]);
    const f = rbnd(vars[0].times(2).eq(vars[1].times(3)));
    expect(read(f(D))).toEqual([paper.between(0, 5), [0, 1, 2, 3]]);
    expect(read(f(f(D)))).toEqual([paper.between(0, 4), [0, 1, 2, 3]]);
  });

  test('on an open set rbnd follows Definition 4', () => {
    const { vars, D } = declare([[3, 4, 5]]);
    const [x] = vars;
    for (const c of [x.ne(3), x.gt(3), x.le(3).not()]) expect(rbnd(c)(D).get(x)).toEqual(Domain.range(4, 5));
    expect(rbnd(x.ne(4))(D)).toBe(D);
  });
});

describe('Proposition 3 in the engine', () => {
  const nonlinear = ([x, y, z]) => x.eq(y.pow(2).plus(z.times(5)));
  const runsAfter = (build, level, change, options = {}) => {
    const { vars } = declare([paper.between(0, 9), [0, 1, 2], [0, 1]]);
    const { engine, scope, settle } = posted(vars, build(vars), level, options);
    settle();
    const { runs } = engine;
    const { wakeUps } = engine.queue;
    change(engine, scope[0]);
    settle();
    expect(engine.queue.wakeUps > wakeUps).toBe(engine.runs > runs);
    return engine.runs - runs;
  };
  const hole = (engine, x) => engine.remove(x, 5);

  test.each([cLin.build, nonlinear])('a hole wakes dom and dbnd, and neither zbnd nor rbnd (%#)', (build) => {
    expect(LEVELS.filter((level) => runsAfter(build, level, hole) > 0)).toEqual(['domain', 'boundsD']);
    for (const level of LEVELS) {
      expect(runsAfter(build, level, (engine, x) => engine.setMin(x, 1))).toBeGreaterThan(0);
      expect(runsAfter(build, level, hole, { wakeOnEveryChange: true })).toBeGreaterThan(0);
    }
  });
});
