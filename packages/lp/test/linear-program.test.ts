import { LinearProgram, LpStatus, type Multipliers } from '@tautline/lp';
import { describe, expect, test } from 'vitest';
import { seedCount } from '../../../test/length';
import { facilityLocation, roster, setCover, transport } from '../../bench/src/lp/generate';
import { Stage } from '../src/dual-simplex';
import { Mirror } from './mirror';
import { RandomProgram } from './random-program';

const listed = ({ count, index, value }: Multipliers) =>
  Object.fromEntries(Array.from({ length: count }, (_, k) => [index[k], value[k]]));
const point = ({ lp, columns }: Mirror): number[] => columns.map((_, column) => lp.value(column));

/** Minimise x + 3y with x + y >= 4, x - y <= 2: the optimum is 6, at (3, 1). */
function example(): LinearProgram {
  const lp = new LinearProgram();
  const columns = [lp.addColumn(0, 10, 1), lp.addColumn(0, 10, 3)];
  lp.addRow(columns, [1, 1], 4, Infinity);
  lp.addRow(columns, [1, -1], -Infinity, 2);
  return lp;
}

describe('small programs', () => {
  test('a multiplier is positive for a low side and negative for a high one', () => {
    const lp = example();
    expect(lp.solve()).toBe(LpStatus.Optimal);
    expect([lp.objective, lp.value(0), lp.value(1), lp.activity(1)]).toEqual([6, 3, 1, 2]);
    expect(listed(lp.duals())).toEqual({ 0: 2, 1: -1 });
    expect(listed(lp.inverseRow(1))).toEqual({ 0: 0.5, 1: -0.5 });
    lp.setBounds(1, 0, 0);
    expect(lp.solve()).toBe(LpStatus.Infeasible);
    expect(listed(lp.farkasRay())).toEqual({ 0: 0.5, 1: -0.5 });
  });

  test('a cutoff must be passed, not just met', () => {
    expect(example().solve(Infinity, 6)).toBe(LpStatus.Optimal);
    expect(example().solve(Infinity, 5.999)).toBe(LpStatus.Cutoff);
  });

  test('no columns, empty rows and repeated columns', () => {
    const lp = new LinearProgram();
    expect(lp.solve()).toBe(LpStatus.Optimal);
    const x = lp.addColumn(-5, 5, -1);
    lp.addRow([x, x, x], [1, 1, 7], -Infinity, 3, 2);
    expect([lp.solve(), lp.objective]).toEqual([LpStatus.Optimal, -1.5]);
    const empty = lp.addRow([x, x], [1, -1], 1, 2);
    expect(lp.solve()).toBe(LpStatus.Infeasible);
    expect(listed(lp.farkasRay())).toEqual({ [empty]: 1 });
  });

  test('a big M of 10^12 does not leak', () => {
    const lp = new LinearProgram();
    const [x, y] = [lp.addColumn(0, 1e12, 1), lp.addColumn(0, 1, 100)];
    lp.addRow([x, y], [1, -1e12], -Infinity, 0);
    lp.addRow([x], [1], 5, Infinity);
    expect([lp.solve(), lp.value(x)]).toEqual([LpStatus.Optimal, 5]);
    lp.setBounds(y, 0, 0);
    expect(lp.solve()).toBe(LpStatus.Infeasible);
  });

  test.each([-1, 0, 1])('x < y < z < x over a width of 10^15 is infeasible, with costs of %d', (cost) => {
    const lp = new LinearProgram();
    for (let k = 0; k < 3; k++) lp.addColumn(0, 1e15, cost);
    for (let k = 0; k < 3; k++) lp.addRow([k, (k + 1) % 3], [1, -1], -Infinity, -1);
    expect(lp.solve()).toBe(LpStatus.Infeasible);
    expect(listed(lp.farkasRay())).toEqual({ 0: -1, 1: -1, 2: -1 });
  });

  test('rows keep their numbers, and that of a removed row is used again', () => {
    const lp = example();
    const loose = [lp.addRow([0], [1], 0, 9), lp.addRow([1], [1], 0, 9)];
    lp.solve();
    lp.removeRows([loose[0]]);
    expect([lp.rowCount, lp.solve(), lp.activity(loose[1])]).toEqual([3, LpStatus.Optimal, 1]);
    expect(() => lp.activity(loose[0])).toThrow('there is no row 2');
    expect(lp.addRow([0], [1], 0, 2)).toBe(loose[0]);
    expect([lp.solve(), lp.objective]).toEqual([LpStatus.Optimal, 8]);
  });

  test.each<[(lp: LinearProgram) => unknown, string]>([
    [(lp) => lp.addColumn(0, Infinity), 'column 2 needs finite bounds'],
    [(lp) => lp.addColumn(0, 1, NaN), 'column 2 cannot have the cost NaN'],
    [(lp) => lp.setBounds(0, 2, 1), 'column 0 needs finite bounds in order, not 2 and 1'],
    [(lp) => lp.setCost(2, 1), 'there is no column 2'],
    [(lp) => lp.addRow([0, 5], [1, 1], 0, 1), 'there is no column 5'],
    [(lp) => lp.addRow([0, 1], [1], 0, 1), 'row 2 cannot have the coefficient undefined for column 1'],
    [(lp) => lp.setSides(0, Infinity, Infinity), 'row 0 cannot have the sides'],
    [(lp) => lp.removeRows([1]), 'row 1 cannot be removed: its slack is not basic'],
    [(lp) => lp.solve(NaN), 'NaN'],
  ])('bad input %# is refused and changes nothing', (misuse, message) => {
    const lp = example();
    lp.solve();
    expect(() => misuse(lp)).toThrow(message);
    expect([lp.solve(), lp.objective, lp.columnCount, lp.rowCount]).toEqual([LpStatus.Optimal, 6, 2, 2]);
  });
});

describe('pauses', () => {
  test.each([
    ['set cover', setCover(120, 300, 6, 1)],
    ['roster', roster(10, 14)],
  ])('do not alter the path on a %s, and come inside factorisations too', (_, relaxation) => {
    const whole = new Mirror(relaxation);
    whole.lp.solve();
    for (const budget of [1, 3000]) {
      const sliced = new Mirror(relaxation);
      let inside = 0;
      while (sliced.lp.solve(budget) === LpStatus.Paused) if (sliced.lp.simplex.stage === Stage.Eliminate) inside++;
      expect([sliced.lp.ticks, sliced.lp.pivots]).toEqual([whole.lp.ticks, whole.lp.pivots]);
      expect(point(sliced)).toEqual(point(whole));
      if (budget === 1) expect(inside).toBeGreaterThan(50);
    }
  });

  test('leave duals that prove about the objective so far', () => {
    const program = new Mirror(facilityLocation(8, 20));
    const bounds = new Set<number>();
    while (program.lp.solve(500) === LpStatus.Paused) {
      const { bound } = program.bound(program.lp.duals());
      expect(bound).toBeCloseTo(program.lp.objective, 0);
      bounds.add(Math.round(bound));
    }
    expect(bounds.size).toBeGreaterThan(20);
  });

  test('allow any edit, and the return to any saved basis', () => {
    for (let seed = 0; seed < seedCount(150); seed++) {
      const program = new RandomProgram(seed % 2 ? 'degenerate' : 'scaled', seed);
      const { lp, random } = program;
      const saved = [lp.saveBasis()];
      for (let step = 0; step < 40; step++) {
        const status = lp.solve(random.pick([1, 100, 300, 1000, Infinity]));
        if (status !== LpStatus.Paused) expect(program.fault(status), `seed ${seed}, step ${step}`).toBeUndefined();
        if (random.below(5) === 0) saved.push(lp.saveBasis());
        if (random.below(5) === 0) lp.restoreBasis(random.pick(saved));
        if (random.below(2) === 0) program.edit();
      }
    }
  });
});

describe('warm starts', () => {
  test('a restored basis is optimal with no pivot', () => {
    const program = new Mirror(roster(10, 14));
    const { lp } = program;
    lp.solve();
    const [saved, before] = [lp.saveBasis(), point(program)];
    const column = before.findIndex((value) => value > 0.1 && value < 0.9);
    lp.setBounds(column, 1, 1);
    lp.solve();
    const { pivots } = lp;
    lp.setBounds(column, 0, 1);
    lp.restoreBasis(saved);
    expect([lp.solve(), lp.pivots]).toEqual([LpStatus.Optimal, pivots]);
    expect(point(program)).toEqual(before.map((value) => expect.closeTo(value, 8)));
  });

  test('a small edit of a large program costs less than a pass over it', () => {
    const program = new Mirror(transport(2000, 10));
    const { lp } = program;
    lp.solve();
    const used = [...point(program).entries()].filter(([, value]) => value > 1).slice(0, 40);
    const [ticks, pivots] = [lp.ticks, lp.pivots];
    for (const [column, value] of used) {
      if (column % 2) program.setBounds(column, 0, value / 2);
      else program.addRow({ columns: [column], coefficients: [2], low: -Infinity, high: value });
      lp.solve();
    }
    expect(lp.pivots - pivots).toBeGreaterThan(30);
    expect((lp.ticks - ticks) / used.length).toBeLessThan(lp.columnCount / 8);
    expect(program.fault(lp.solve())).toBeUndefined();
  });
});

describe('recovery', () => {
  test('a singular basis is repaired', () => {
    const lp = example();
    const twin = lp.addColumn(0, 10, 2);
    lp.solve();
    const saved = lp.saveBasis();
    lp.setSides(1, -Infinity, 100);
    lp.solve();
    // Without the row, the two saved columns are parallel.
    lp.removeRows([1]);
    lp.restoreBasis(saved);
    expect([lp.solve(), lp.objective, lp.value(twin)]).toEqual([LpStatus.Optimal, 4, 0]);
  });

  test('a solve with corrupt values fails, and the next one starts afresh', () => {
    const lp = example();
    lp.solve();
    lp.basis.objective = NaN;
    expect(lp.solve()).toBe(LpStatus.Failed);
    expect(listed(lp.duals())).toEqual({});
    expect([lp.solve(), lp.objective]).toEqual([LpStatus.Optimal, 6]);
  });
});
