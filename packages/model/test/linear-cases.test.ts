import { Model, Solver } from '@tautline/model';
import { describe, expect, test } from 'vitest';

describe.each([true, false])('with learning %s', (learning) => {
  /** Every solution of one constraint over `count` variables from `low` to `high`, in order and as text. */
  function solutionsOf(count, low, high, build) {
    const model = new Model();
    const vars = model.ints(count, low, high);
    model.add(build(...vars));
    return Array.from(new Solver(model, { learning }).solutions(), (solution) => solution.value(vars).join()).sort();
  }

  test('sums do not wrap at 32 bits', () => {
    expect(solutionsOf(2, 1, 10, (x, y) => x.times(214748365).minus(y).ge(2147483650))).toEqual([]);
    expect(solutionsOf(2, 1, 10, (x, y) => x.times(214748365).minus(y).ge(2147483649))).toEqual(['10,1']);
    expect(solutionsOf(2, 0, 46500, (x, y) => y.eq(x.times(46500)))).toEqual(['0,0', '1,46500']);
  });

  test('a timestamp is a number like any other', () => {
    const deadline = 1_800_000_000_000;
    expect(solutionsOf(1, 0, deadline, (x) => x.plus(1).ge(deadline))).toEqual([`${deadline - 1}`, `${deadline}`]);
  });

  test.each([(x) => x.plus(x).eq(5), (x) => x.gt(x), (x, y) => x.times(2).minus(y.times(2)).eq(5)])(
    '%s fails on wide domains with no search',
    (build) => {
      const model = new Model();
      model.add(build(...model.ints(2, 0, 1e9)));
      const { status, stats } = new Solver(model, { learning }).solveSync();
      expect([status, stats.decisions]).toEqual(['infeasible', 0]);
    },
  );

  test('a reified constraint is decided by what no integer makes, and by holes', () => {
    expect(solutionsOf(2, 0, 1, (p, a) => p.eq(a.times(3).ne(1)))).toEqual(['1,0', '1,1']);
    expect(solutionsOf(2, 0, 2, (b, x) => b.eq(x.in([0, 2])))).toEqual(['0,1', '1,0', '1,2']);
  });
});
