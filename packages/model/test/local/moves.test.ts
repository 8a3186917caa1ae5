import { Clock, Random } from '@tautline/core';
import {
  allDifferent,
  and,
  binPacking,
  circuit,
  count,
  element,
  Model,
  max,
  nValues,
  or,
  regular,
  Solver,
  sum,
  table,
} from '@tautline/model';
import { Portfolio } from '@tautline/search';
import { afterEach, expect, test, vi } from 'vitest';
import { Caps } from '../../../search/src/local/caps';
import { Layout } from '../../../search/src/local/layout';
import { Move } from '../../../search/src/local/moves';
import { Mark } from '../../../search/src/local/state';
import { Walk } from '../../../search/src/local/walk';
import { atOnce } from '../../src/expressions/steps';
import { presolved, skipQuickTry } from '../flat/support';
import { partsOf, range } from './support';

afterEach(() => vi.restoreAllMocks());

const [PEOPLE, DAYS] = [10, 12];

/** Two shifts a day, each for three people. Nobody works the early shift after the late one. */
function roster(spelling: 'Booleans' | 'integers') {
  const model = new Model();
  const transitions = range(9).flatMap((i) => (i === 7 ? [] : [[Math.floor(i / 3), i % 3, i % 3]]));
  const works = range(PEOPLE).map(() => {
    if (spelling === 'integers') {
      const shifts = model.ints(DAYS, 0, 2);
      model.add(regular(shifts, { start: 0, accepting: [0, 1, 2], transitions }));
      return shifts.map((shift) => [shift.eq(1), shift.eq(2)]);
    }
    const days = range(DAYS).map(() => model.bools(2));
    for (const day of days) model.add(sum(day).le(1));
    for (const day of range(DAYS - 1)) model.add(or([days[day][1].not(), days[day + 1][0].not()]));
    return days;
  });
  for (const day of range(DAYS)) for (const shift of [0, 1]) model.add(sum(works.map((own) => own[day][shift])).eq(3));
  model.minimize(
    sum(
      works.flat(2),
      range(2 * PEOPLE * DAYS).map((i) => 1 + ((i * i) % 11)),
    ),
  );
  return model;
}

/** The parts of a search that stands at its first solution. */
function solved(model: Model) {
  const parts = partsOf(presolved(model).flat);
  const walk = new Walk(parts.state, parts.layout, parts.random);
  for (let step = 0; step < 100_000 && parts.state.violated.length > 0; step++) walk.advance();
  expect(parts.state.violated).toEqual([]);
  return parts;
}

/** The most variables that one of many tries at a move has changed without breaking anything. */
function longestSoundMove({ state, layout, moves, random }, move: Move): number {
  const { memory } = state;
  const before = memory.slice();
  const mark = new Mark();
  let longest = 0;
  moves.costWeight = 0;
  state.mark(mark);
  for (let k = 0; k < 2000; k++) {
    moves.proposer.move++;
    state.work = 0;
    const isMade = moves.proposer.trace(random.pick(layout.searched), 0) && moves.make(move, 1e-6);
    state.propagate();
    if (isMade && state.penalty < 1e-6)
      longest = Math.max(longest, layout.searched.filter((v) => memory[v] !== before[v]).length);
    state.undo(mark);
  }
  return longest;
}

test.each(['Booleans', 'integers'] as const)(
  'compound moves keep a roster of %s whole where no change does',
  (spelling) => {
    const parts = solved(roster(spelling));
    expect(parts.layout.searched).toHaveLength(PEOPLE * DAYS);
    expect(longestSoundMove(parts, Move.Change)).toBe(0);
    expect(longestSoundMove(parts, Move.Swap)).toBe(2);
    for (const move of [Move.Chain, Move.CarefulChain]) expect(longestSoundMove(parts, move)).toBeGreaterThan(2);
    for (const move of [Move.SwapBlocks, Move.BlocksAndChain]) expect(longestSoundMove(parts, move)).toBeGreaterThan(8);
  },
);

test('a stretch of neighbours is filled or shifted as one', () => {
  const model = new Model();
  const days = model.bools(20);
  // No run of either value is shorter than three.
  for (const day of range(18)) model.add(or([days[day], days[day + 1].not(), days[day + 2]]));
  for (const day of range(18)) model.add(or([days[day].not(), days[day + 1], days[day + 2].not()]));
  const parts = solved(model);
  expect(longestSoundMove(parts, Move.Fill)).toBeGreaterThan(4);
  for (const v of parts.layout.searched) parts.state.set(v, (v >> 1) & 1);
  parts.state.propagate();
  parts.state.commit();
  expect(parts.state.violated).toEqual([]);
  expect(longestSoundMove(parts, Move.Shift)).toBeGreaterThan(2);
});

test('a facility is opened for many customers, and closed to all, in one move', () => {
  const model = new Model();
  const sites = model.ints(8, 0, 1 + 1);
  const loads = model.ints(3, 0, 8);
  model.add(
    binPacking(
      sites.map((bin) => ({ bin, size: 1 })),
      loads,
    ),
  );
  model.minimize(
    sum([...sites.map((site) => element([9, 1, 20], site)), ...loads.map((load) => load.ge(1).times(30))]),
  );
  const { state, layout, moves } = solved(model);
  const { proposer } = moves;
  const values = () => layout.searched.map((v) => state.memory[v]);
  moves.costWeight = 1;
  proposer.trace(layout.searched[0], 1);
  moves.make(Move.Gather, 0);
  state.commit();
  expect(values()).toEqual(range(8).map(() => 1));

  const mark = new Mark();
  state.mark(mark);
  const stayed = range(100).map(() => {
    proposer.move++;
    state.work = 0;
    moves.clear(0);
    const left = values().filter((site) => site === 1).length;
    state.undo(mark);
    return left;
  });
  expect(stayed).toContain(0);
});

test('penalties that only inequalities bound are computed, and not searched', () => {
  const model = new Model();
  const x = model.ints(4, 0, 3);
  const [shortage, worst, under, over] = model.ints(4, 0, 20);
  const [isOpen, isGranted] = model.bools(2);
  model.add(allDifferent(x));
  model.add(shortage.ge(count(x.slice(1), 2).plus(x[0]).neg().plus(3)));
  for (const each of x.slice(0, 2)) model.add(worst.ge(each.times(2).plus(x[3])));
  model.add(sum([x[0], x[1], under, over], [1, 2, 1, -1]).eq(4));
  for (const each of x.slice(2)) model.add(each.eq(1).implies(isOpen));
  model.add(isGranted.implies(x[0].plus(x[2]).le(2)));
  model.minimize(sum([shortage, worst, under, over, isOpen, isGranted], [5, 1, 3, 2, 7, -4]));
  const { flat, postsolve } = ((done) => ({ flat: done.flat, postsolve: done.postsolve.bind(done) }))(presolved(model));
  const { state, layout, random } = partsOf(flat);
  expect(layout.searched).toHaveLength(4);
  for (let step = 0; step < 100; step++) {
    state.set(random.pick(layout.searched), random.below(4));
    state.propagate();
    const [a, b, c, d, ...computed] = model.variables.map(({ index }) => postsolve(state.memory, 2 * index + 2));
    expect(computed).toEqual([
      Math.max(0, 3 - a - [b, c, d].filter((each) => each === 2).length),
      2 * Math.max(a, b) + d,
      Math.max(0, 4 - a - 2 * b),
      Math.max(0, a + 2 * b - 4),
      Number(c === 1 || d === 1),
      Number(a + c <= 2),
    ]);
  }
});

test.each(['Booleans', 'integers'])('the values of %s are ranked by what they cost', (spelling) => {
  const costs = range(12).map((value) => (5 * value) % 12);
  const model = new Model();
  const bools = spelling === 'Booleans' ? model.bools(12) : [];
  if (spelling === 'Booleans') model.add(sum(bools).eq(1));
  model.minimize(spelling === 'Booleans' ? sum(bools, costs) : element(costs, model.int(0, 11)));
  const { state, layout } = partsOf(presolved(model).flat);
  const [v] = layout.searched;
  const ranked = Array.from(layout.rankings[v], (value) => {
    state.set(v, value);
    state.propagate();
    return state.cost;
  });
  expect(ranked.map((cost) => cost - ranked[0])).toEqual(range(12));
});

test.each([
  ['the greatest', (colours) => max(colours.map((colour) => colour.plus(1)))],
  ['their number', (colours) => nValues(colours)],
  ['a literal for each', (colours) => sum(range(20).map((colour) => count(colours, colour).ge(1)))],
])('caps bring the colours of a graph down to those that were planted, counted by %s', (_, countOf) => {
  const random = new Random(1);
  const model = new Model();
  const colours = model.ints(60, 0, 19);
  for (const a of range(60)) {
    for (const b of range(a)) if (a % 5 !== b % 5 && random.below(2) === 0) model.add(colours[a].ne(colours[b]));
  }
  model.minimize(countOf(colours));
  const { flat, scale, constant } = presolved(model);
  const { state, layout } = partsOf(flat);
  const walk = new Walk(state, layout, random);
  atOnce(walk.goTo(undefined, new Clock()));
  const value = () => scale * walk.bestCost + constant;
  for (let ticks = 0; ticks < 30_000_000 && value() > 5; ) ticks += walk.advance();
  expect(value()).toBe(5);
});

test.each([
  ['a table', (x, cost, costs) => table([x, cost], Array.from(costs.entries()))],
  [
    'a table with the cost first',
    (x, cost, costs) =>
      table(
        [cost, x],
        costs.map((each, j) => [each, j]),
      ),
  ],
  ['implications', (x, cost, costs) => and(costs.map((each, j) => x.eq(j).implies(cost.eq(each))))],
])('a cost that is given by %s is computed, and not searched', (_, relate) => {
  const lists = [
    [7, 30, 7, 11],
    [5, 2, 40, 9],
  ];
  const model = new Model();
  const choices = model.ints(2, 0, 3);
  const costs = model.ints(2, 0, 50);
  model.add(choices[0].ne(choices[1]));
  for (const i of [0, 1]) model.add(relate(choices[i], costs[i], lists[i]));
  model.minimize(sum(costs));
  const done = presolved(model);
  const { state, layout, random } = partsOf(done.flat);
  expect(layout.searched).toHaveLength(2);
  for (let step = 0; step < 30; step++) {
    state.set(random.pick(layout.searched), random.below(4));
    state.propagate();
    const [a, b, ...computed] = model.variables.map(({ index }) => done.postsolve(state.memory, 2 * index + 2));
    expect(computed).toEqual([lists[0][a], lists[1][b]]);
  }
});

test('a maximum that is held makes a violation of each step beyond it, until the caps are lifted', () => {
  const model = new Model();
  const x = model.ints(5, 0, 9);
  const loads = x.map((each, i) => each.plus(x[(i + 1) % 5]));
  model.minimize(max(loads).times(20).minus(sum(x)));
  const { state, layout } = partsOf(presolved(model).flat);
  const caps = new Caps(state);
  const violation = () => state.rules.reduce((total, _, r) => total + state.violationOf(r), 0);
  const { cost } = state;
  caps.hold();
  state.set(layout.searched[0], 3);
  state.propagate();
  expect([violation(), state.cost - cost]).toEqual([3 + 3, -3]);
  caps.lift();
  expect([violation(), state.cost - cost]).toEqual([0, 20 * 3 - 3]);
});

test('ranking gives up where each try costs as much as a long constraint', () => {
  const model = new Model();
  const next = model.ints(200, 0, 199);
  model.add(circuit(next));
  model.minimize(
    sum(
      next.map((x, i) =>
        element(
          range(200).map((j) => (i * j) % 97),
          x,
        ),
      ),
    ),
  );
  const clock = new Clock();
  atOnce(Layout.of(partsOf(presolved(model).flat).state, clock));
  expect(clock.ticks).toBeLessThan(130 * 200 * 200);
});

test('it finds solutions in a solve, and both spellings of a roster end alike', () => {
  skipQuickTry();
  const costs = (['Booleans', 'integers'] as const).map((spelling) => {
    const { flat, scale, constant } = presolved(roster(spelling));
    const { state, layout, random } = partsOf(flat);
    const walk = new Walk(state, layout, random);
    for (let ticks = 0; ticks < 6_000_000; ) ticks += walk.advance();
    return scale * walk.bestCost + constant;
  });
  expect(Math.abs(costs[0] - costs[1])).toBeLessThanOrEqual(0.01 * costs[0]);
  // The relaxation would open, and solve it alone.
  vi.spyOn(Portfolio.prototype, 'hasCosts', 'get').mockReturnValue(false);
  const { stats } = new Solver(roster('integers'), { learning: true }).solveSync({ solutionLimit: 3 });
  expect(stats.subsolvers['local search'].solutions).toBeGreaterThan(0);
});
