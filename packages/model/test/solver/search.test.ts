import { allDifferent, Model, Solver, sum } from '@tautline/model';
import { runLength } from '@tautline/search';
import { describe, expect, test } from 'vitest';
import { longTest } from '../../../../test/length';
import { golomb, pigeonholes, queens } from './puzzles';

const work = ({ stats: { elapsedMs: _, ...counts } }) => counts;

describe.each([true, false, undefined])('learning: %s', (learning) => {
  function expectQueens(size, count) {
    const { model, rows } = queens(size);
    const found = Array.from(new Solver(model, { learning }).solutions(), (solution) => String(solution.value(rows)));
    expect(found).toHaveLength(count);
    expect(new Set(found).size).toBe(count);
  }
  test('8 queens has 92 solutions', () => expectQueens(8, 92));
  longTest('12 queens has 14200 solutions', () => expectQueens(12, 14_200));

  test('a Golomb ruler of 8 marks is 34 long, and bounds and solutions close in on that', () => {
    const solver = new Solver(golomb(8).model, { learning });
    const [objectives, bounds] = [[], []];
    solver.on('solution', ({ objective }) => objectives.push(objective));
    solver.on('bound', (bound) => bounds.push(bound));
    expect(solver.solveSync()).toMatchObject({ status: 'optimal', objective: 34, bound: 34, stopReason: 'complete' });
    expect(objectives).toEqual([...new Set(objectives)].sort((a, b) => b - a));
    expect(bounds).toEqual([...new Set(bounds)].sort((a, b) => a - b));
    expect([objectives.at(-1), bounds.at(-1)]).toEqual([34, 34]);
  });

  test('the same seed gives the same run, sliced or not, stopped and resumed or not', async () => {
    const solver = () => new Solver(golomb(8).model, { learning, seed: 3 });
    const whole = solver().solveSync();
    expect(work(await solver().solve())).toEqual(work(whole));
    const resumed = solver();
    let calls = 1;
    while (resumed.solveSync({ conflictLimit: 37 }).stopReason !== 'complete') calls++;
    expect(calls).toBeGreaterThan(10);
    const { solutions, subsolvers } = whole.stats;
    expect({ ...resumed.stats, solutions, subsolvers }).toEqual(work(whole));
  });

  test.each([
    ['a variable', (x) => x, 1e9],
    ['a sum', (x, y) => x.plus(y), 2e9],
    ['a difference', (x, y) => x.times(3).minus(y), 3e9],
    ['a constant', () => 7, 7],
  ])('%s over 0..10^9 is maximised in few steps', (_, objective, best) => {
    const model = new Model();
    const [x, y] = model.ints(2, 0, 1e9);
    model.maximize(objective(x, y));
    const result = new Solver(model, { learning }).solveSync({ solutionLimit: 200 });
    expect(result).toMatchObject({ status: 'optimal', objective: best });
  });

  test('a given search does not creep over a wide objective either', () => {
    const model = new Model();
    const x = model.int(0, 1e9);
    model.maximize(x);
    const solver = new Solver(model, { learning, search: [{ variables: [x] }] });
    expect(solver.solveSync({ solutionLimit: 200 }).status).toBe('optimal');
  });

  test('helper variables do not repeat a solution', () => {
    const model = new Model();
    model.add(model.bool().implies(sum(model.ints(3, 0, 2), [2, 3, 5]).eq(12)));
    expect([...new Solver(model, { learning }).solutions()]).toHaveLength(29);
  });

  test('solutions are found only when asked for', () => {
    const model = new Model();
    const x = model.int(0, 1e15);
    const [first, second] = new Solver(model, { learning }).solutions();
    expect(first.value(x)).not.toBe(second.value(x));
  });

  test('an empty model has one solution, and an empty domain none', () => {
    const model = new Model();
    const solver = new Solver(model, { learning });
    expect([...solver.solutions()]).toHaveLength(1);
    model.int([]);
    expect(solver.solveSync().status).toBe('infeasible');
    expect(solver.propagate()).toBeNull();
  });

  test('a cycle of strict orders over a wide range fails with no search', () => {
    const model = new Model();
    const [x, y, z] = model.ints(3, 0, 1e9);
    for (const constraint of [x.lt(y), y.le(z), z.le(x)]) model.add(constraint);
    expect(new Solver(model, { learning }).solveSync()).toMatchObject({
      status: 'infeasible',
      stats: { decisions: 0 },
    });
  });

  test('a chain of precedences bounds the distance between its ends, from both sides', () => {
    const model = new Model();
    const [x, y, z] = model.ints(3, 0, 50);
    const distance = model.int(-50, 50);
    for (const constraint of [distance.eq(z.minus(x).plus(1)), x.plus(2).le(y), y.lt(z), z.le(x.plus(7))])
      model.add(constraint);
    const solver = new Solver(model, { learning });
    const distances = Array.from(solver.solutions({ over: [distance] }), (solution) => solution.value(distance));
    expect(distances.sort()).toEqual([4, 5, 6, 7, 8]);
    expect(solver.solveSync({ assumptions: [distance.in([3, 9])] })).toMatchObject({
      status: 'infeasible',
      stats: { decisions: 0 },
    });
  });

  test('a term that is written twice is one term', () => {
    const model = new Model();
    const z = model.int(0, 1e12);
    model.add(z.mod(1000).le(3));
    model.add(z.mod(1000).ge(5));
    expect(new Solver(model, { learning }).propagate()).toBeNull();
  });

  test.each([
    ['min', 1],
    ['max', 20],
    ['median', 3],
    ['middle', 9],
    ['split', 1],
    ['reverseSplit', 20],
    ['excludeMin', 20],
    ['excludeMax', 1],
    [(variable, domains) => (domains.has(variable, 8) ? 8 : domains.min(variable)), 8],
  ])('the value order %s finds %i first, and loses nothing', (value, first) => {
    const model = new Model();
    const x = model.int([1, 2, 3, 8, 9, 20]);
    const solver = new Solver(model, { learning, search: [{ variables: [x], value }] });
    expect(solver.solveSync().solution.value(x)).toBe(first);
    expect(Array.from(solver.solutions(), (solution) => solution.value(x)).sort((a, b) => a - b)).toEqual([
      ...x.domain,
    ]);
  });

  test.each([
    ['input', 0],
    ['firstFail', 1],
    ['antiFirstFail', 2],
    ['smallest', 3],
    ['largest', 4],
    ['maxRegret', 5],
    [(open) => open.at(-1), 5],
  ])('the variable order %s begins with variable %i', (order, index) => {
    const model = new Model();
    const domains = [
      [1, 2, 3],
      [1, 2],
      [1, 2, 3, 4, 5],
      [0, 1, 2],
      [1, 2, 30],
      [1, 9, 10],
    ];
    const variables = domains.map((values) => model.int(values));
    const asked = [];
    const value = (variable, left) => asked.push(variable.index) && left.min(variable);
    new Solver(model, { learning, search: [{ variables, order, value }] }).solveSync();
    expect(asked[0]).toBe(index);
  });

  test('a feasible hint is kept at any time limit, and one that contradicts gives way', () => {
    const { model, marks } = golomb(12);
    const known = [0, 2, 6, 24, 29, 40, 43, 55, 68, 75, 76, 85];
    marks.forEach((mark, i) => {
      model.hint(mark, known[i]);
    });
    expect(new Solver(model, { learning }).solveSync({ timeLimitMs: 0 })).toMatchObject({
      status: 'feasible',
      objective: 85,
    });
    const { solution } = new Solver(model, { learning }).solveSync({ assumptions: [marks[1].eq(1)], solutionLimit: 1 });
    expect(solution.value(marks[1])).toBe(1);
  });

  test('a partial hint is completed', () => {
    const { model, rows } = queens(8);
    model.hint(rows[0], 4);
    model.hint(rows[1], 6);
    expect(new Solver(model, { learning }).solveSync().solution.value(rows.slice(0, 2))).toEqual([4, 6]);
  });
});

test('an enumeration that turns to learning half way lists each solution once', () => {
  const { model, places } = pigeonholes(8);
  const crowded = new Model();
  const [before, after] = [crowded.int(0, 4), crowded.int(0, 2)];
  const seats = crowded.ints(places.length, 1, 9);
  for (const { constraint } of model.constraints) {
    const [a, b] = constraint.operands;
    crowded.add(seats[a.index].ne(seats[b.index]));
  }
  for (const seat of seats) crowded.add(before.eq(2).implies(seat.le(8)));
  const solutions = new Solver(crowded).solutions({ over: [before, after] });
  const found = Array.from(solutions, (solution) => solution.value([before, after]).join('')).sort();
  expect(found).toEqual([0, 1, 3, 4].flatMap((a) => [0, 1, 2].map((b) => `${a}${b}`)));
  expect(solutions.result.stats.learnedClauses).toBeGreaterThan(0);
});

test('a hole wakes a domain propagator, and no bounds(R) one', () => {
  const wakeUpsByHole = (consistency) => {
    const model = new Model();
    const [x, y, z] = model.ints(3, 0, 20);
    model.add(x.eq(y.times(3).plus(z.times(5))), { consistency });
    const solver = new Solver(model);
    solver.propagate();
    const before = solver.stats.wakeUps;
    solver.add(x.ne(8));
    solver.propagate();
    return solver.stats.wakeUps - before;
  };
  expect(wakeUpsByHole('domain')).toBeGreaterThan(0);
  expect(wakeUpsByHole('boundsR')).toBe(0);
});

test('describe names the propagator, its level and its events', () => {
  const model = new Model();
  const list = model.ints(4, 0, 9);
  const equation = sum(list, [2, 3, 5, 7]).eq(20);
  model.add(equation, { consistency: 'boundsR' });
  model.add(allDifferent(list), { name: 'apart', consistency: 'domain' });
  const solver = new Solver(model);
  expect(solver.describe(equation)).toEqual([
    { name: 'linearEqual', consistency: 'boundsR', events: ['min', 'max'], count: 1 },
  ]);
  expect(solver.describe('apart')).toContainEqual(
    expect.objectContaining({ consistency: 'domain', events: ['min', 'max', 'hole'] }),
  );
});

test("Luby's sequence", () => {
  const lengths = Array.from({ length: 15 }, (_, i) => runLength({ kind: 'luby', scale: 1 }, i + 1));
  expect(lengths).toEqual([1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
});
