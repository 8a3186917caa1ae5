import { describe, expect, test } from 'vitest';
import { judge } from '../src/challenge/run';
import { challengePoints, standings } from '../src/challenge/standings';
import { BY_GAP, checkedForLateness } from '../src/documents/run';
import { boundGap, claimFault, objectiveGap, points } from '../src/points';

const least = { sign: 1, best: 200, optimal: false };
const most = { sign: -1, best: 200, optimal: false };

describe('a gap', () => {
  test.each([
    [least, 250, 25],
    [most, 150, 25],
    [least, 190, 0],
    [most, 210, 0],
    [least, 900, 100],
    [least, undefined, 100],
    [{ ...least, best: -200 }, -150, 25],
    [{ ...least, best: 0 }, 5, 10],
    [{ ...least, best: null }, 5, 0],
  ])('to %o of %s is %d%%', (known, objective, percent) => {
    expect(objectiveGap(known, { objective })).toBe(percent);
  });

  test('of a bound lies on the other side', () => {
    expect(boundGap(least, { bound: 150 })).toBe(25);
    expect(boundGap(most, { bound: 250 })).toBe(25);
    expect(boundGap(least, { objective: 200 })).toBe(100);
  });
});

describe('a point', () => {
  test.each([
    ['the lesser value', 1, { objective: 3 }, { objective: 4 }],
    ['the greater value when maximising', -1, { objective: 4 }, { objective: 3 }],
    ['any solution', 1, { objective: 5 }, {}],
    ['any solution, over a run that failed', -1, { objective: -5 }, undefined],
    ['the only proof', 1, { objective: 3, provedAt: 9 }, { objective: 3 }],
    ['a refutation', 1, { provedAt: 9 }, {}],
  ])('goes to %s', (_, sign, winner, loser) => {
    expect([points(sign, 0.5, winner, loser), points(sign, 0.5, loser, winner)]).toEqual([1, 0]);
  });

  test('is halved between equal answers, whatever their bounds', () => {
    expect(points(1, 0.5, { objective: 3, bound: 2 }, { objective: 3, bound: 0 })).toBe(0.5);
  });

  test('is shared between proofs by their times, shifted for documents only', () => {
    const [quick, slow] = [{ provedAt: 0.5 }, { provedAt: 3.5 }];
    expect(BY_GAP.comparison.onCase(least, { claim: quick }, { claim: slow })).toBe(0.8);
    expect(challengePoints(least, quick, slow)).toBe(0.875);
  });

  test('that neither answers is halved for documents, and left out in the Challenge', () => {
    expect(BY_GAP.comparison.onCase(least, {}, { claim: { bound: 1 } })).toBe(0.5);
    expect(challengePoints(least, undefined, {})).toBeUndefined();
  });
});

test('a suite of documents is summed up by its gaps and proofs', () => {
  const outcomes = [
    { claim: { objective: 200, bound: 200, provedAt: 1 } },
    { claim: { objective: 160, bound: 300 } },
    {},
  ];
  expect(BY_GAP.summary([least, most, least], outcomes)).toBe(
    'mean gap 40.0%, worst 100.0%, bounds 50.0% off, 1 of 3 proved, 1 unanswered',
  );
});

test('the standings count each entrant on the cases that it ran, under any of its names', () => {
  const entered = (entrants, parallel) => ({ ...least, entrants: new Map(Object.entries(entrants)), parallel });
  const cases = [
    entered({ 'or-tools': { objective: 5, provedAt: 3 }, chuffed: { objective: 6 }, other: {} }, { provedAt: 1 }),
    entered({ 'or-tools_cp-sat': { objective: 7 }, other: {} }, {}),
  ];
  expect(standings(cases, [[{ objective: 5, provedAt: 1 }, undefined]])).toEqual([
    ['all entrants', 2, '-', '69%'],
    ['OR-Tools', 2, '100%', '38%'],
    ['Chuffed', 1, '50%', '100%'],
    ['OR-Tools, parallel', 2, '-', '50%'],
  ]);
});

describe('a fault', () => {
  test('is a value beyond the optimum, or a proof or bound that cuts off the best known', () => {
    expect(claimFault(least, { objective: 190, bound: 190, provedAt: 1 })).toBeUndefined();
    expect(claimFault(most, { objective: 150, bound: 200 })).toBeUndefined();
    expect(claimFault({ ...most, optimal: true }, { objective: 201 })).toMatch(/beyond the optimum 200/);
    expect(claimFault(least, { objective: 201, provedAt: 1 })).toMatch(/nothing beats 201/);
    expect(claimFault(most, { bound: 199 })).toMatch(/nothing beats 199/);
  });

  test('is an answer more than half a second late', () => {
    expect(checkedForLateness({ seconds: 10.5 }, 10).fault).toBeUndefined();
    expect(checkedForLateness({ seconds: 10.7 }, 10).fault).toBe('answers 0.7 s late');
    expect(checkedForLateness({ seconds: 12, fault: 'wrong' }, 10).fault).toBe('wrong');
  });

  test('in the Challenge is also the wrong word on feasibility', () => {
    const feasible = { ...least, kind: 'min', infeasible: false };
    const infeasible = { ...feasible, best: null, infeasible: true };
    expect(judge(feasible, 'sat', 210, 3)).toEqual({ claim: { objective: 210 } });
    expect(judge({ ...feasible, kind: 'sat', best: null }, 'sat', undefined, 3)).toEqual({ claim: { provedAt: 3 } });
    expect(judge(infeasible, 'unsat', undefined, 3)).toEqual({ claim: { provedAt: 3 } });
    expect(judge(infeasible, 'unknown', undefined, 3)).toEqual({ claim: {} });
    expect(judge(feasible, 'optimal', 210, 3).fault).toMatch(/nothing beats 210/);
    expect(judge(feasible, 'unsat', undefined, 3).fault).toMatch(/no solution/);
    expect(judge(infeasible, 'sat', 1, 3).fault).toMatch(/there is none/);
  });
});
