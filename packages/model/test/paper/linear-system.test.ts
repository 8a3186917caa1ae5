import { Outcome, Random } from '@tautline/core';
import { LinearProgram, LpStatus } from '@tautline/lp';
import { and, domainsOf, isConsistent, Model, or, rbnd, Solver, sum } from '@tautline/model';
import { checkPropagator } from '@tautline/testing';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { byLength, seedCount } from '../../../../test/length';
import { forSeeds, posted } from './cases';
import { project } from './fourier-motzkin';

afterEach(() => vi.restoreAllMocks());

const NEGATION = { le: 'gt', lt: 'ge', ge: 'lt', gt: 'le', eq: 'ne', ne: 'eq' };
const times = (length, make) => Array.from({ length }, (_, i) => make(i));
const boxOf = (domains) => domains?.map(({ min, max }) => [min, max]) ?? null;

/** By name: how to draw a weight, and how far the domains reach. */
const KINDS = {
  'small numbers': [(draw) => draw.between(-3, 3), 4],
  'wide domains': [(draw) => draw.between(-9, 9), 1e12],
  'weights up to 10^12': [(draw) => draw.between(-1e6, 1e6) * 10 ** draw.below(7) + draw.between(-2, 2), 100],
  'nearly parallel rows': [(draw) => draw.pick([-1e12, 1e12]) + draw.between(-2, 2), 100],
};

/** Rows that pass near one point, so that many systems are tight or just infeasible. */
function randomRows(draw, point, weight) {
  return times(draw.between(2, 4), () => {
    const weights = point.map(() => (draw.below(5) === 0 ? 0 : weight(draw)));
    const through = weights.reduce((total, each, i) => total + each * point[i], 0);
    const relation = draw.pick(['le', 'lt', 'ge', 'gt', 'le', 'ge', 'eq', 'ne']);
    return { weights, relation, constant: through + draw.pick([0, 0, 1, -1, weight(draw)]) };
  });
}

/** The conjunction, in one of its spellings. */
function spell(draw, rows, vars) {
  const holds = ({ weights, relation, constant }) => sum(vars, weights)[relation](constant);
  const fails = (row) => holds({ ...row, relation: NEGATION[row.relation] });
  return draw.pick([
    () => and(rows.map(holds)),
    () => rows.map((row) => fails(row).not()).reduce((a, b) => a.and(b)),
    () => or(rows.map(fails)).not(),
    () => and(rows.slice(1).map(holds)).implies(fails(rows[0])).not(),
  ])();
}

function randomSystem(draw, [weight, reach]) {
  const point = times(draw.between(2, 4), () => draw.between(-4, 4));
  const stretch = () => (reach / 4) * draw.below(5);
  const box = point.map((value) => [value - stretch(), value + stretch()]);
  const model = new Model();
  const vars = box.map(([min, max]) => model.int(min, max));
  const rows = randomRows(draw, point, weight);
  return { box, vars, rows, c: spell(draw, rows, vars) };
}

function expectExact(seeds, kind) {
  const seen = { failed: 0, beyondRows: 0 };
  forSeeds(seeds, (draw) => {
    const { box, vars, rows, c } = randomSystem(draw, kind);
    const once = rbnd(c)(domainsOf(vars));
    let expected = project(rows, box);
    expect(boxOf(once && vars.map((x) => once.get(x))), `${c}`).toEqual(expected);
    if (expected === null) seen.failed++;
    else if (`${rows.reduce((rest, row) => rest && project([row], rest), box)}` !== `${expected}`) seen.beyondRows++;
    // The oracle takes one step of rounding at a time, and gives up on a long run of them.
    let [before, rounds] = [box, 0];
    for (; expected !== null && `${expected}` !== `${before}` && rounds < 12; rounds++) {
      [before, expected] = [expected, project(rows, expected)];
    }
    const reached = boxOf(posted(vars, c, 'boundsR').settle());
    expect(reached, `${c}`).toEqual(rounds < 12 ? expected : reached && project(rows, reached));
  });
  expect(seen.failed).toBeGreaterThan(byLength(seeds / 20, 0));
  expect(seen.beyondRows).toBeGreaterThan(byLength(seeds / 20, 0));
}

describe('bounds(R) of a conjunction is the real projection', () => {
  test.each(Object.keys(KINDS))('with %s', (name) => expectExact(name === 'small numbers' ? 400 : 100, KINDS[name]));

  test('when floats propose nonsense', () => {
    const random = new Random(1);
    const { prototype } = LinearProgram;
    vi.spyOn(prototype, 'solve').mockImplementation(() =>
      random.pick([LpStatus.Optimal, LpStatus.Infeasible, LpStatus.Failed]),
    );
    for (const name of ['isBasic', 'isSlackBasic']) vi.spyOn(prototype, name).mockImplementation(() => random.below(2));
    for (const name of ['value', 'activity']) vi.spyOn(prototype, name).mockImplementation(() => random.between(-9, 9));
    expectExact(150, KINDS['small numbers']);
    expect(prototype.isBasic).toHaveBeenCalled();
  });
});

test.each(['small numbers', 'weights up to 10^12', 'nearly parallel rows'])('the harness with %s', (name) => {
  const build = (vars, { between }) => {
    const draw = new Random(between(1, 1e9));
    const point = vars.map(() => draw.between(-1, 2));
    return spell(draw, randomRows(draw, point, KINDS[name][0]), vars);
  };
  const skip = ['negation', 'conditions'];
  checkPropagator(build, { arity: [2, 3, 4], consistency: 'boundsR', exact: true, skip, runs: seedCount(80) });
});

describe('a conjunction at bounds(R)', () => {
  const model = new Model();
  const [x, y, u, v] = model.ints(4, 0, 1e12);
  const settled = (vars, c) => boxOf(posted(vars, c, 'boundsR').settle());
  const small = model.int(0, 10).domain;

  test('prunes what its rows cannot, and says what it posted', () => {
    const c = and([x.plus(y).le(10), x.le(y)]);
    expect(
      isConsistent(
        c,
        domainsOf([x, y]).map((domain) => domain.intersect(small)),
        'boundsR',
      ),
    ).toBe(false);
    expect(settled([x, y], c)).toEqual([
      [0, 5],
      [0, 10],
    ]);
    expect(posted([x, y], c, 'boundsR').notes).toMatchObject([{ name: 'linearSystem', consistency: 'boundsR' }]);
  });

  test('keeps a bound whose only support is fractional', () => {
    const c = and([x.plus(y).plus(u).eq(1), x.eq(y), u.le(1)]);
    expect(boxOf([...rbnd(c)(domainsOf([x, y, u])).values()])).toEqual([
      [0, 0],
      [0, 0],
      [0, 1],
    ]);
  });

  test('drops a bound at which a disequality fails, and fails at once if it does everywhere', () => {
    expect(settled([x, y], and([y.le(x), y.plus(x).le(8), x.ne(y.times(2))]))[0]).toEqual([1, 8]);
    expect(settled([x, y, u], and([x.le(y), y.le(u), u.le(x), x.ne(u)]))).toBe(null);
  });

  test('does not creep where only rounding refutes it', () => {
    const { engine } = posted([x, y, u, v], and([sum([x, y, u, v], [2, -2, 1, -1]).eq(1), u.eq(v)]), 'boundsR');
    engine.clock.turnEnd = 1_000_000;
    expect(engine.propagate()).toBe(Outcome.Failed);
  });

  test('takes a Boolean as a row, and can be switched off', () => {
    const own = new Model();
    const [a, b, on] = [own.int(0, 9), own.int(0, 9), own.bool()];
    own.add(and([on, a.plus(b).plus(on).le(9), a.le(b)]), { name: 'both', consistency: 'boundsR' });
    const solver = new Solver(own);
    expect(solver.propagate().get(a).max).toBe(4);
    solver.disable('both');
    expect(solver.propagate().get(a).max).toBe(9);
    solver.enable('both');
    expect(solver.propagate().get(a).max).toBe(4);
  });

  test('pauses often, and ends as it does without pauses', () => {
    const draw = new Random(1);
    const vars = new Model().ints(16, -1000, 1000);
    const weights = () => vars.map(() => draw.between(-99, 99));
    const c = and(times(40, () => sum(vars, weights()).le(500)));
    const { engine, settle } = posted(vars, c, 'boundsR');
    engine.deadline = 0;
    let longest = 0;
    for (let { ticks } = engine; engine.propagate() === Outcome.Paused; { ticks } = engine) {
      longest = Math.max(longest, engine.ticks - ticks);
    }
    expect(engine.ticks).toBeGreaterThan(1_000_000);
    expect(longest).toBeLessThan(20_000);
    const reached = boxOf(settle());
    expect(reached).toEqual(settled(vars, c));
    expect(reached[0][1]).toBeLessThan(1000);
  });

  test.each([
    [50, 50, 'linearSystem'],
    [50, 51, 'rbnd'],
    [250, 2, 'linearSystem'],
    [251, 2, 'rbnd'],
  ])('over %i variables and %i rows gets %s', (columns, rows, name) => {
    const vars = new Model().ints(columns, 0, 9);
    expect(posted(vars, and(times(rows, (i) => sum(vars).le(20 + i))), 'boundsR').notes[0].name).toBe(name);
  });
});
