import { Explainer, Random } from '@tautline/core';
import { and, Model, max, min, Solver, sum } from '@tautline/model';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { byLength } from '../../../../test/length';
import { CycleSums } from '../../../propagators/src/linear/creep/cycle-sums';
import { CreepWatchdog } from '../../../propagators/src/linear/creep/watchdog';
import { forSeeds } from '../paper/cases';
import { checkEagerly, countLeaps, engineOf, settle, solve } from './support';

afterEach(() => vi.restoreAllMocks());

const M = 1_000_000;
const range = (length) => Array.from({ length }, (_, i) => i);

/** Each makes constraints over new variables, and gives the domain that the first is left with; null for a failure. */
const CYCLES = {
  weights: [null, (x, y) => [x.times(2).lt(y.times(3)), y.times(3).le(x.times(2))]],
  'large weights': [null, (x, y) => [x.times(M + 3).lt(y.times(M - 17)), y.times(M - 17).le(x.times(M + 3))]],
  'slow convergence': ['{0}', (x, y) => [x.times(1000).le(y.times(999)), y.le(x)]],
  'very slow convergence': ['{0..7}', (x, y) => [x.times(1e12).le(y.times(1e12 - 1).plus(7)), y.le(x)]],
  'slow divergence': [null, (x, y) => [x.times(M).gt(y.times(M + 1)), y.ge(x)]],
  'two moving terms': [null, (x, y, z) => [x.plus(y).ge(z.times(2).plus(1)), z.ge(x), z.ge(y)]],
  'two moving terms, rising': [null, (x, y, z) => [x.plus(y).lt(z.times(2)), z.le(x), z.le(y)]],
  'two terms that converge': [
    '{0..500}',
    (x, y, z) => [x.times(2 * M + 1).le(y.plus(z).times(M).plus(500)), y.le(x), z.le(x)],
  ],
  equations: [null, (x, y, z) => [x.times(3).eq(y.times(2).plus(z)), y.lt(x), z.le(x)]],
  'a long sum': [null, (x, ...rest) => [sum(rest).gt(x.times(rest.length)), ...rest.map((y) => y.le(x))], 30],
  'a long cycle': [
    null,
    (...v) => v.map((x, i) => x.times(2 + (i % 7)).lt(v[(i + 1) % 70].times(2 + ((i + 1) % 7)))),
    70,
  ],
  'many cycles': [
    '{0}',
    (...v) => range(20).flatMap((i) => [v[i].times(M + i).le(v[20 + i].times(M + i - 1)), v[20 + i].le(v[i])]),
    40,
  ],
  'above a maximum': [null, (x, y, z) => [x.eq(max([y, z]).plus(1)), y.ge(x)]],
  'below a maximum': [null, (x, y, z) => [x.lt(max([y, z])), y.le(x), z.le(x)]],
  'above a minimum': [null, (x, ...rest) => [x.gt(min(rest)), ...rest.map((y) => y.ge(x))], 30],
  'down to the other item': ['{0..76}', (x, y, z) => [x.lt(max([y, z, 77])), y.le(x), z.le(x)]],
  'a maximum that converges': [
    '{0..9}',
    (x, y, z) => [
      x.times(M).le(
        max([y, z])
          .times(M - 1)
          .plus(9),
      ),
      y.le(x),
      z.le(x),
    ],
  ],
  'a maximum whose item follows at a low priority': [
    null,
    (x, y, z) => [x.eq(max([y, z]).plus(1)), y.times(M).lt(z.times(M - 1)), z.plus(2).le(x)],
  ],
  'the only item left': [null, (x, y, z) => [x.lt(max([y, z])), z.le(0), y.le(x), x.ge(1)]],
  'a chain of maxima': [
    null,
    (...v) => range(24).flatMap((i) => [v[i].lt(max([v[(i + 1) % 24], v[24 + i]])), v[24 + i].le(v[(i + 2) % 24])]),
    48,
  ],
  'above abs': [null, (x, y) => [x.minus(3).abs().times(2).lt(y), y.le(x.times(2).minus(6))]],
  'below abs': ['{0..4}', (x, y) => [x.lt(y.minus(5).abs()), y.le(x.plus(5))]],
  'both sides of abs': [null, (x, y) => [x.lt(y.minus(900).abs()), y.le(x.plus(900)), y.plus(x).ge(900)]],
  parity: [null, (x, y, a, b) => [a.eq(x.times(2)), b.eq(y.times(2)), a.eq(b.plus(1))]],
  'parity of a fixed term': [null, (x, y, z) => [x.times(2).eq(y.times(2).plus(z)), z.gt(0), z.lt(2)]],
  remainders: [null, (t, p, q) => [t.eq(p.times(10).plus(3)), t.eq(q.times(14).plus(4))]],
  'a gap between multiples': [
    null,
    (x, y, a, b) => [a.eq(x.times(6)), b.eq(y.times(9)), a.ge(b.plus(1)), a.le(b.plus(2))],
  ],
  'convergence behind rounding': ['{0}', (x, y, z) => [x.times(M).le(y.times(M - 1)), y.le(x), y.eq(z.times(3))]],
};

function modelOf([, build, arity = build.length], width, guarded = false) {
  const model = new Model();
  const rules = build(...model.ints(arity, 0, width));
  const guard = guarded && model.bool();
  for (const rule of rules) model.add(guard ? guard.implies(rule) : rule);
  return { model, guard };
}

describe.each(Object.entries(CYCLES))('a cycle: %s', (_, cycle) => {
  const [left] = cycle;
  const mostTicks = cycle[2] ? 2_000_000 : 200_000;

  test('ends where plain propagation does, in ticks that do not grow with the width', () => {
    const { model } = modelOf(cycle, 3000);
    expect(settle(engineOf(model))).toEqual(settle(engineOf(model, { plain: true })));
    for (const width of [1e6, 1e9, 1e12]) {
      expect(settle(engineOf(modelOf(cycle, width).model), mostTicks)?.[0] ?? null).toBe(left);
    }
  });

  test.each([true, false])('does not hold up a search, with learning %s', (learning) => {
    const { model } = modelOf(cycle, 1e12);
    expect(solve(model, { learning })[0]).toBe(left === null ? 'infeasible' : 'feasible');
    const guarded = modelOf(cycle, 1e12, true);
    guarded.model.maximize(guarded.guard);
    const search = [{ variables: [guarded.guard], value: 'max' }];
    expect(solve(guarded.model, { learning, search })).toEqual(['optimal', left === null ? 0 : 1]);
  });
});

/** A ring of random rows, maxima and magnitudes, each of which passes a bound on at a slope near 1. */
function randomRing(draw, vars, guards, factors) {
  const scales = vars.map(() => draw.pick([1, 1, 1, 2, 3]));
  const scaled = (i) => vars[i].times(scales[i]);
  const rules = vars.flatMap((_, i) => {
    const [x, y, z] = [scaled(i), scaled((i + 1) % vars.length), scaled(draw.below(vars.length))];
    const [gap, factor] = [draw.between(-2, 2), draw.pick(factors)];
    return draw.pick([
      () => [x.plus(gap).le(y)],
      () => [x.plus(gap).eq(y)],
      () => [x.plus(gap).le(y), y.le(x.plus(gap + draw.below(2)))],
      () => [x.times(factor).le(y.times(factor + draw.pick([-1, 1])).plus(gap * draw.pick([1, 100])))],
      () => [x.times(factor + 1).le(y.times(factor).plus(z).plus(gap))],
      () => [x.plus(z).plus(gap).le(y.times(2))],
      () => [x.plus(gap).plus(draw.pick(guards).times(2)).le(y)],
      () => [x.plus(gap)[draw.pick(['le', 'eq'])](max([y, z, draw.between(-50, 50)]))],
      () => [x.plus(gap)[draw.pick(['le', 'eq'])](draw.pick([min, max])([y, z]))],
      () => [draw.pick([min, max])([x, z]).plus(gap).le(y)],
      () => [x.plus(gap)[draw.pick(['le', 'eq'])](y.minus(draw.between(0, 30)).abs())],
      () => [x.abs().plus(gap).le(y)],
    ])();
  });
  return rules.map((rule) => (draw.below(3) === 0 ? draw.pick(guards).implies(rule) : rule));
}

function randomModel(draw, width, factors) {
  const model = new Model();
  const vars = model.ints(draw.between(2, 5), draw.pick([0, -width]), width);
  for (const rule of randomRing(draw, vars, model.bools(2), factors)) model.add(rule);
  return model;
}

/** Opens a level on each engine, with the same random bound. The guards are the last two variables. */
function decide(draw, rigs) {
  const [{ engine, vars }] = rigs;
  const open = vars.filter((x) => !engine.isFixed(x));
  if (open.length === 0) return false;
  const x = draw.below(2) === 0 ? open[open.length - 1] : draw.pick(open) ^ draw.below(2);
  const bound = engine.min(x) + Math.ceil(((engine.max(x) - engine.min(x)) * draw.between(1, 9)) / 10);
  for (const rig of rigs) {
    rig.engine.newLevel();
    rig.engine.setMin(x, bound);
  }
  return true;
}

/** From the facts of each reason that the watchdog gave on this level, plain propagation must reach its conclusion. */
function checkReasons({ engine }, hasFailed, twin) {
  const explainer = new Explainer(engine);
  const expectRefuted = (position, denial) => {
    const { vars, bounds, size } = explainer.facts;
    const facts = range(size).map((i) => [vars[i], bounds[i]]);
    for (const [x, bound] of facts) expect(engine.minBefore(x, position)).toBeGreaterThanOrEqual(bound);
    twin.engine.newLevel();
    const isRefuted = ![...facts, ...denial].every(([x, bound]) => twin.engine.setMin(x, bound)) || !settle(twin);
    expect(isRefuted).toBe(true);
    twin.engine.backtrack(0);
    explainer.facts.size = 0;
  };
  for (let entry = engine.levelStart[engine.level]; entry < engine.top; entry++) {
    if (engine.entryCause[entry] !== 4 * engine.watchdog) continue;
    explainer.addEntry(entry, engine.entryNew[entry]);
    expectRefuted(entry, [[engine.entryVar[entry] ^ 1, 1 - engine.entryNew[entry]]]);
  }
  if (!hasFailed || engine.failure.cause !== 4 * engine.watchdog) return;
  explainer.addFailure();
  expectRefuted(engine.top, []);
}

describe('random cycles', () => {
  test.each(['sums', 'repetition'])('keep the fixpoint of plain propagation, and their reasons hold: %s', (way) => {
    const counts = countLeaps(way === 'sums' ? 'repetition' : 'sums');
    forSeeds(300, (draw) => {
      const model = randomModel(draw, 2000, [2, 30, 500]);
      const [fast, plain, twin] = [false, true, true].map((plain) => engineOf(model, { plain }));
      let domains = settle(fast);
      expect(domains).toEqual(settle(plain));
      settle(twin);
      while (domains !== null && fast.engine.level < 5 && decide(draw, [fast, plain])) {
        domains = settle(fast);
        expect(domains).toEqual(settle(plain));
        checkReasons(fast, domains === null, twin);
      }
    });
    expect(counts[way]).toBeGreaterThan(byLength(40, 8));
  });

  test('end within a number of ticks on domains of 10^12', () => {
    const counts = countLeaps();
    forSeeds(1000, (draw) => {
      const rig = engineOf(randomModel(draw, 1e12, [2, 30, 500]), { learning: draw.below(2) === 0 });
      while (settle(rig, 5_000_000) !== null && rig.engine.level < 5 && decide(draw, [rig]));
    });
    expect(counts.sums).toBeGreaterThan(byLength(100, 20));
    expect(counts.repetition).toBeGreaterThan(byLength(10, 1));
  });

  test('leave the optimum as it is without leaps', () => {
    const counts = countLeaps();
    forSeeds(150, (draw) => {
      const model = randomModel(draw, 400, [2, 30]);
      const weights = model.variables.map(({ domain }) => (domain.size === 2 ? 500 : draw.between(-2, 2)));
      model.maximize(sum(model.variables, weights));
      const optimum = () => {
        const { status, objective } = new Solver(model, { learning: true }).solveSync();
        return [status, objective];
      };
      const found = optimum();
      const asleep = vi.spyOn(CreepWatchdog.prototype, 'propagate').mockReturnValue(true);
      expect(found).toEqual(optimum());
      asleep.mockRestore();
    });
    expect(counts.sums + counts.repetition).toBeGreaterThan(byLength(30, 10));
  });

  test.each(['sums', 'repetition'])('pass checkPropagator: %s', (way) => {
    const counts = countLeaps(way === 'sums' ? 'repetition' : 'sums');
    const build = ([x, y, guard], draw) => {
      const random = new Random(draw.between(1, 1e9));
      return and(randomRing(random, [x, y], [guard], [2, 9]));
    };
    const wide = [0, 39];
    checkEagerly(build, [wide, wide, [0, 1]], 70);
    expect(counts[way]).toBeGreaterThan(byLength(5, 1));
  });
});

test('a bound that moves often, but not round a cycle, is soon left alone', () => {
  const model = new Model();
  const chain = model.ints(200, 0, 1e12);
  const total = model.int(0, 1e15);
  for (const [i, x] of chain.slice(1).entries()) {
    model.add(chain[i].times(1e6).le(x.times(1e6).plus(model.bool())));
    model.add(x.times(i + 2).le(total));
  }
  const ticksOf = (plain) => {
    const rig = engineOf(model, { plain });
    const { engine, vars } = rig;
    settle(rig);
    const { ticks } = engine;
    for (let bound = 1; bound <= 300; bound++) {
      engine.newLevel();
      engine.setMin(vars[0], 1000 * bound);
      settle(rig);
      expect(engine.min(vars[200])).toBe(200_000 * bound);
      engine.backtrack(0);
    }
    return engine.ticks - ticks;
  };
  countLeaps();
  expect(ticksOf(false)).toBeLessThan(1.05 * ticksOf(true));
  expect(CycleSums.prototype.leap).toHaveBeenCalled();
});

test('a failure is explained by the least gain that causes it', () => {
  const model = new Model();
  const [x, y, gain] = model.ints(3, 0, 1e12);
  model.add(x.times(2).plus(gain).le(y.times(3)));
  model.add(y.times(3).le(x.times(2).plus(1000)));
  const rig = engineOf(model);
  const { engine, vars } = rig;
  settle(rig);
  engine.newLevel();
  engine.setMin(vars[2], 1e6);
  expect(settle(rig, 100_000)).toBe(null);
  const explainer = new Explainer(engine);
  explainer.addFailure();
  const { facts } = explainer;
  const stated = range(facts.size).filter((i) => facts.bounds[i] > engine.rootMin(facts.vars[i]));
  expect(stated.map((i) => [facts.vars[i], facts.bounds[i]])).toEqual([[vars[2], 1001]]);
});

test('propagate() leaps inside frames, and again after the first of them is popped', () => {
  const model = new Model();
  const [x, y] = model.ints(2, 0, 1e12);
  const solver = new Solver(model);
  for (const limit of [5, 9]) {
    solver.push();
    solver.add(x.times(M).le(y.times(M - 1).plus(limit)));
    solver.add(y.le(x));
    expect(solver.propagate().get(x).max).toBe(limit);
    solver.pop();
    expect(solver.propagate().get(x).max).toBe(1e12);
  }
  expect(solver.stats.propagations).toBeLessThan(1000);
});
