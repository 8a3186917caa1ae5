import { LpStatus } from '@tautline/lp';
import loadHighs from 'highs';
import { describe, expect, test } from 'vitest';
import { byLength, seedCount } from '../../../test/length';
import * as families from '../../bench/src/lp/generate';
import { record, replay } from '../../bench/src/lp/script';
import { highsSolver, ourSolver } from '../../bench/src/lp/solvers';
import { Mirror } from './mirror';
import { type Kind, RandomProgram } from './random-program';

const highs = await loadHighs();

/** Solves a random program after each of a series of edits. */
function* solves(kind: Kind, seeds: number, cutoff = (_: RandomProgram) => Infinity) {
  for (let seed = 0; seed < seedCount(seeds); seed++) {
    const program = new RandomProgram(kind, seed);
    for (let step = 0; step < 15; step++) {
      const limit = cutoff(program);
      const status = program.lp.solve(Infinity, limit);
      yield { program, status, step, fault: program.fault(status, limit), place: `seed ${seed}, step ${step}` };
      for (let edits = program.random.between(1, 3); edits > 0; edits--) program.edit();
    }
  }
}

describe('random programs under edits', () => {
  test.each(['plain', 'degenerate', 'infeasible', 'scaled'] as const)('%s: certified, and as HiGHS says', (kind) => {
    const seen = new Set<LpStatus>();
    for (const { program, status, step, fault, place } of solves(kind, 40)) {
      seen.add(status);
      expect(fault, place).toBeUndefined();
      if (step % 7 !== 0) continue;
      const optimum = status === LpStatus.Optimal ? program.lp.objective : Infinity;
      expect(optimum, place).toBeCloseTo(program.reference(highs), 5);
    }
    expect(seen).toEqual(new Set([LpStatus.Optimal, LpStatus.Infeasible]));
  });

  // Doubles cannot certify all of these: one rounding in a multiplier, times a width of 10^15, is a whole unit.
  test.each(['bigM', 'wide'] as const)('%s: all but one in a hundred are certified', (kind) => {
    const faults = Array.from(solves(kind, 100), ({ fault }) => fault);
    expect(faults.filter(Boolean).length).toBeLessThan(faults.length / 100);
  });

  test('the duals prove a cutoff, and no optimum lies beyond one', () => {
    let cutoffs = 0;
    let limit = 0;
    const near = ({ lp, random }: RandomProgram): number => (limit = Math.round(lp.objective) + random.between(-3, 3));
    for (const { program, status, fault, place } of solves('plain', 60, near)) {
      expect(fault, place).toBeUndefined();
      if (status === LpStatus.Cutoff) cutoffs++;
      if (status === LpStatus.Optimal) expect(program.lp.objective, place).toBeLessThan(limit + 1e-6);
    }
    expect(cutoffs).toBeGreaterThan(byLength(100, 40));
  });

  test('reduced costs and rows of the inverse fit the rows', () => {
    let inverted = 0;
    for (const { program, place } of solves('scaled', 20)) {
      const { lp, columns } = program;
      const duals = program.combine(lp.duals());
      const misfits = columns.filter(
        ({ cost }, k) => Math.abs(cost - duals.coefficients[k] - lp.reducedCost(k)) > 1e-12 * (1 + duals.sizes[k]),
      );
      expect(misfits, place).toEqual([]);
      const basic = [...columns.keys()].filter((column) => lp.isBasic(column));
      if (basic.length === 0) continue;
      const multipliers = lp.inverseRow(basic[0]);
      expect(multipliers.index.slice(0, multipliers.count).some((row) => lp.isSlackBasic(row))).toBe(false);
      const { coefficients } = program.combine(multipliers);
      const errors = basic.map((column) => Math.abs(coefficients[column] - (column === basic[0] ? 1 : 0)));
      expect(Math.max(...errors), place).toBeLessThan(1e-6);
      inverted++;
    }
    expect(inverted).toBeGreaterThan(byLength(100, 20));
  });
});

describe.each([
  ['knapsack', families.knapsack(40, 3)],
  ['assignment', families.assignment(15)],
  ['set cover', families.setCover(60, 150, 5, 1)],
  ['facility location', families.facilityLocation(8, 20)],
  ['lot sizing', families.lotSizing(4, 12)],
  ['tour', families.tour(25)],
  ['roster', families.roster(10, 14)],
  ['transport', families.transport(150, 5)],
])('%s', (_, relaxation) => {
  test('a search finds the optima that HiGHS finds', () => {
    const { root, dives } = record(relaxation, highsSolver(highs, relaxation), 25);
    const { disagreements, pivots } = replay(ourSolver(relaxation), [...root, ...dives]);
    expect(disagreements).toBe(0);
    expect(pivots).toBeGreaterThan(20);
  });

  test('the duals prove the optimum under the true costs', () => {
    const program = new Mirror(relaxation);
    expect(program.lp.solve()).toBe(LpStatus.Optimal);
    expect(program.fault(LpStatus.Optimal)).toBeUndefined();
    expect(program.bound(program.lp.duals()).bound).toBeCloseTo(program.lp.objective, 5);
  });
});
