import { circuit, Model, predicate, Solver } from '@tautline/model';
import { expect, test } from 'vitest';
import { LEVELS } from './cases';

test.each(LEVELS.slice(0, 3))('a time limit ends a search for supports at %s', (consistency) => {
  const model = new Model();
  const never = predicate(model.ints(20, 0, 9), () => false);
  model.add(never, { consistency });
  expect(new Solver(model).solveSync({ timeLimitMs: 20 })).toMatchObject({
    status: 'unknown',
    stopReason: 'timeLimit',
  });
});

test.each([undefined, 'domain', 'boundsZ'])('a predicate that throws leaves the solver usable (%s)', (consistency) => {
  const model = new Model();
  const [x, y] = model.ints(2, 0, 9);
  let isBroken = true;
  function product([a, b]) {
    if (isBroken && a === 3) throw new Error('no data');
    return a * b === 21;
  }
  model.add(predicate([x, y], product), { consistency });
  const solver = new Solver(model);
  expect(() => solver.solveSync()).toThrow(/The predicate product on \[3, \d\] threw: no data/);
  isBroken = false;
  expect(Array.from(solver.solutions(), (solution) => `${solution.value([x, y])}`).sort()).toEqual(['3,7', '7,3']);
});

test('a constraint known only by its meaning prunes its last open variable', () => {
  const model = new Model();
  const last = model.int(0, 2);
  model.add(circuit([1, 2, last]).not());
  expect([...new Solver(model).propagate().get(last)]).toEqual([1, 2]);
});

test.each(LEVELS)('a level holds again when its constraint is switched back on, and is described (%s)', (level) => {
  const model = new Model();
  const x = model.int([2, 3, 4, 6, 7]);
  model.add(x.eq(model.int(0, 2).times(3).plus(model.int(0, 1).times(5))), { name: 'cLin', consistency: level });
  const solver = new Solver(model);
  const pruned = solver.propagate().get(x);
  expect(pruned.size).toBe({ domain: 2, boundsD: 3, boundsZ: 3, boundsR: 5 }[level]);
  solver.disable('cLin');
  expect(solver.propagate().get(x)).toEqual(x.domain);
  solver.enable('cLin');
  expect(solver.propagate().get(x)).toEqual(pruned);
  expect(solver.describe('cLin').map(({ consistency }) => consistency)).toEqual([level]);
});
