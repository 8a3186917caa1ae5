import { Domain, table } from '@tautline/model';
import { describe, test } from 'vitest';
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
