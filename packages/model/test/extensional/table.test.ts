import { Domain, Model, Solver, sum, table } from '@tautline/model';
import { describe, expect, test } from 'vitest';
import { check, disguised } from '../arithmetic/check';

const rowsOf = (arity, count, pick) => Array.from({ length: count }, () => Array.from({ length: arity }, pick));

describe.each([false, true])('a table with forbidden: %s', (forbidden) => {
  const build = (list, draw) =>
    table(
      list,
      rowsOf(list.length, draw.pick([0, 1, 5, 20, 90]), () => draw.between(-1, 2)),
      { forbidden },
    );
  const options = { arity: [0, 1, 2, 3, 4], values: [-2, 2], numbers: true, consistency: 'domain' };

  test('is exactly domain consistent', () => check(build, { ...options, exact: true, runs: 24 }));
  test('of expressions', () =>
    check(
      (vars, draw) =>
        build(
          vars.map((x) => disguised(x, draw)),
          draw,
        ),
      options,
    ));
  test('of Booleans', () => check(build, { ...options, arity: [2, 3, 4], values: [0, 1] }));

  test('of wide variables', () => {
    const far = [0, 1, 5e8, 1e9 - 1, 1e9];
    const wide = (list, draw) =>
      table(
        list,
        rowsOf(list.length, 20, () => draw.pick(far)),
        { forbidden },
      );
    check(wide, { ...options, arity: [2, 3], values: [0, 1e9], runs: 6 });
    check(wide, { ...options, arity: [2, 3], values: Domain.of(far), runs: 6 });
  });

  test('with many rows and rare values', () => {
    const rows = Array.from({ length: 700 }, (_, i) => [i % 3, (i * i) % 353, (i * 7) % 11]);
    const values = (i) =>
      [
        [0, 2],
        [0, 352],
        [0, 10],
      ][i];
    check((list) => table(list, rows, { forbidden }), { arity: 3, values, consistency: 'domain', runs: 3 });
  });
});

describe('large tables', () => {
  test('prune and explain a column of many values by its bounds', () => {
    const rows = Array.from({ length: 150 }, (_, i) => [i >> 5, i, (i * 7) % 3]);
    const values = (i) => [0, [4, 149, 2][i]];
    const options = { arity: 3, values, consistency: 'domain', runs: 6, maxAssignments: 2500 };
    check((list) => table(list, rows), options);
    check(([a, b, c]) => table([a, b.neg().plus(149), c], rows), options);
  });

  test.each([1, 3, 1000])('find the best rows of one catalogue whose keys are %i apart', (step) => {
    const rows = Array.from({ length: 2500 }, (_, i) => [step * i, i % 4, (i * i) % 2999, (i * 37) % 101]);
    const model = new Model();
    const picks = [0, 1, 2].map((kind) => [model.int(0, 2500 * step), kind, model.int(0, 3000), model.int(0, 100)]);
    model.add(picks[0][0].ne(4 * step));
    for (const pick of picks) model.add(table(pick, rows));
    model.add(sum(picks.map((pick) => pick[2])).le(150));
    model.maximize(sum(picks.map((pick) => pick[3])));
    const [as, bs, cs] = [0, 1, 2].map((kind) =>
      rows.filter((row) => row[1] === kind && row[2] <= 150 && row !== rows[4]),
    );
    const totals = as.flatMap((a) =>
      bs.flatMap((b) => cs.map((c) => (a[2] + b[2] + c[2] <= 150 ? a[3] + b[3] + c[3] : 0))),
    );
    const objective = totals.reduce((a, b) => Math.max(a, b));
    expect(new Solver(model).solveSync()).toMatchObject({ status: 'optimal', objective });
  });

  test('share one list of rows only while it is unchanged', () => {
    const rows = Array.from({ length: 40 }, (_, i) => [i, i]);
    const model = new Model();
    const [x, y, z] = model.ints(3, 0, 99);
    model.add(table([x, y], rows));
    rows[7][1] = 50;
    model.add(table([x, z], rows));
    model.add(x.eq(7));
    expect(new Solver(model).solveSync().solution.value([y, z])).toEqual([7, 50]);
  });

  test('over one list of rows each keep their own offsets and repeated variables', () => {
    const rows = Array.from({ length: 60 }, (_, i) => [i % 10, (i * 3) % 7]);
    for (const offset of [0, 1, 2]) {
      const model = new Model();
      const [x, y] = model.ints(2, -20, 20);
      model.add(table([x, x], rows));
      model.add(table([y, y.plus(offset)], rows));
      model.maximize(x.plus(y));
      const best = (gap) => Math.max(...rows.filter(([a, b]) => b === a + gap).map(([a]) => a));
      expect(new Solver(model).solveSync().objective).toBe(best(0) + best(offset));
    }
  });
});
