import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import {
  allDifferent,
  binPacking,
  circuit,
  count,
  cumulative,
  disjunctive,
  element,
  Model,
  max,
  min,
  regular,
  Solver,
  sum,
  toDocument,
} from 'tautline';
import { readInstance, Schedule } from 'tautline/scheduling';
import { describe, expect, test } from 'vitest';
import { answerFault, claimOf } from '../src/documents/answer';
import { modelFault } from '../src/documents/evaluate';
import { EXTRAS } from '../src/documents/extras';
import { nativeCpSat } from '../src/documents/run';
import { scratchFile } from '../src/files';

const VALUES = [0, 1, 2, 3];
const ASSIGNMENTS = VALUES.flatMap((a) => VALUES.flatMap((b) => VALUES.map((c) => [a, b, c])));
const tasksAt = (starts) => starts.map((start, i) => ({ start, duration: i }));

describe("a model's plain meaning", () => {
  test.each(
    Object.entries({
      arithmetic: ([a, b, c]) => sum([a, b], [2, -3]).abs().le(a.times(c)),
      logic: ([a, b, c]) =>
        a
          .lt(b)
          .implies(c.ge(2).and(a.ne(0)).not())
          .iff(b.gt(c).or(a.eq(3))),
      extremes: (x) => max(x).minus(min(x)).eq(2),
      'an index out of range': ([a, b, c]) => element([b, c, 2], a).ne(2).not(),
      count: ([a, b, c]) => count([a, b, 1], c).eq(2),
      allDifferent: (x) => allDifferent(x, { except: [0] }),
      circuit: (x) => circuit(x),
      regular: (x) =>
        regular(x, {
          start: 0,
          accepting: [1],
          transitions: [
            [0, 0, 0],
            [0, 2, 1],
            [1, 1, 1],
            [1, 3, 0],
          ],
        }),
      binPacking: ([a, b, c]) =>
        binPacking(
          [
            { bin: a, size: 1 },
            { bin: b, size: 2 },
          ],
          [c, 0, 1],
        ),
      cumulative: ([a, b, c]) =>
        cumulative(
          [a, b, 1].map((start) => ({ start, duration: 2, demand: 1 })),
          c,
        ),
      disjunctive: (x) => disjunctive(tasksAt(x)),
      'strict disjunctive': (x) => disjunctive(tasksAt(x), { strict: true }),
    }),
  )('agrees with the solver on %s', (_, constraintOn) => {
    const model = new Model();
    const x = model.ints(3, 0, 3);
    model.add(constraintOn(x));
    const document = toDocument(model);
    const solver = new Solver(model);
    const solutions = ASSIGNMENTS.filter(
      (values) => solver.solveSync({ assumptions: x.map((variable, i) => variable.eq(values[i])) }).solution,
    );
    expect(solutions.length).toBeGreaterThan(0);
    expect(solutions.length).toBeLessThan(ASSIGNMENTS.length);
    expect(ASSIGNMENTS.filter((values) => modelFault(document, values) === undefined)).toEqual(solutions);
  });

  test('covers domains, and the objective with its soft constraints', () => {
    const model = new Model();
    const [x, b] = [model.int(0, 9), model.bool()];
    model.addSoft(b, { weight: 4 });
    expect(modelFault(toDocument(model), [7, 0], 4)).toBeUndefined();
    model.maximize(x);
    const document = toDocument(model);
    expect(modelFault(document, [7, 0], 3)).toBeUndefined();
    expect(modelFault(document, [7, 1], 3)).toBe('its solution has the objective 7, not 3');
    expect(modelFault(document, [7, 2], 7)).toMatch(/domain of variable 1/);
    expect(modelFault(document, [0.5, 1], 0.5)).toMatch(/domain of variable 0/);
    expect(modelFault(document, [7], 7)).toMatch(/1 values for 2/);
  });

  test('is not guessed for an operator that it lacks', () => {
    const model = new Model();
    model.add(model.int(0, 9).pow(2).eq(4));
    expect(() => modelFault(toDocument(model), [2])).toThrow('cannot check the operator pow');
  });
});

function smallest() {
  const model = new Model();
  const x = model.int(0, 9);
  model.add(x.ge(3));
  model.minimize(x);
  return toDocument(model);
}

const known = { sense: 'min', sign: 1, best: 3, optimal: true };

describe('an answer', () => {
  test('to a model must come with its solution, and fit the known values', () => {
    const fault = (answer, extra) =>
      answerFault({ ...known, ...extra }, smallest(), { status: 'feasible', seconds: 1, ...answer });
    expect(fault({ objective: 5, bound: 3, values: [5] })).toBeUndefined();
    expect(fault({ status: 'unknown', objective: null, values: null })).toBeUndefined();
    expect(fault({ objective: 2, values: [2] })).toMatch(/breaks constraint 0/);
    expect(fault({ objective: 5 })).toMatch(/gives none/);
    expect(fault({ status: 'infeasible' })).toMatch(/no solution/);
    expect(fault({ objective: 5, bound: 4, values: [5] })).toMatch(/nothing beats 4/);
    expect(fault({ objective: 5, bound: 4, values: [5] }, { approximate: true })).toBeUndefined();
    expect(fault({ objective: 5, bound: 6, values: [5] }, { approximate: true })).toMatch(/its own solution/);
  });

  test('counts as a proof where any solution will do', () => {
    const claim = (values) => claimOf({ sense: 'any' }, { status: 'feasible', seconds: 2, values });
    expect(claim([1])).toEqual({ objective: 0, bound: 0, provedAt: 2 });
    expect(claim(null)).toEqual({});
  });

  const flowShop = () => Schedule.from({ ...readInstance('2 2\n0 1 1 5\n0 3 1 1\n'), horizon: 20 });

  test('to a schedule must be valid, keep the extra rules and have its value', () => {
    const document = flowShop().toDocument();
    const fault = (objective, starts, extra) => {
      const tasks = document.problem.tasks.map(({ name, modes }, i) => ({
        name,
        mode: 0,
        start: starts[i],
        end: starts[i] + modes[0].duration,
      }));
      return answerFault({ ...known, extra }, document, { status: 'feasible', seconds: 1, objective, tasks });
    };
    expect(fault(7, [0, 1, 1, 6], 'sameOrder')).toBeUndefined();
    expect(fault(6, [0, 1, 1, 6])).toBe('its schedule has the objective 7, not 6');
    expect(fault(7, [0, 1, 0, 6])).toMatch(/overlap/);
    expect(fault(10, [0, 5, 1, 4])).toBeUndefined();
    expect(fault(10, [0, 5, 1, 4], 'sameOrder')).toBe('two jobs change their order');
  });

  test('cannot overtake once the same order is stated', async () => {
    const solve = (extra) => {
      const overtaking = flowShop();
      const [a1, a2, b1, b2] = overtaking.tasks;
      overtaking.model.add(a1.end.le(b1.start).and(b2.end.le(a2.start)));
      extra?.add(overtaking);
      return overtaking.solve();
    };
    expect((await solve(undefined)).objective).toBe(10);
    expect((await solve(EXTRAS.sameOrder)).status).toBe('infeasible');
  });

  test("to a plant must keep its owner's rules", () => {
    const tasks = Array.from({ length: 500 }, (_, i) => ({ start: 15 * i, end: 15 * i + 10 }));
    expect(EXTRAS.own.fault({}, tasks)).toBeUndefined();
    expect(EXTRAS.own.fault({}, tasks.with(405, { start: 7, end: 9 }))).toMatch(/task 405/);
    expect(EXTRAS.own.fault({}, tasks.with(99, tasks[94]))).toBe('tasks 94 and 99 overlap');
  });
});

describe("a peer's command", () => {
  /** Runs a peer that gives `answers[WORKERS]`. */
  function runPeer(answers) {
    const [file, script] = [scratchFile('a model.json.gz'), scratchFile('peer.cjs')];
    writeFileSync(file, gzipSync(JSON.stringify(smallest())));
    writeFileSync(script, `console.log(JSON.stringify(${JSON.stringify(answers)}[process.argv[4]]));`);
    return nativeCpSat(`"${process.execPath}" "${script}"`, 1).run({ ...known, file });
  }
  const found = (value, status, seconds) => ({ status, objective: value, values: [value], seconds });

  test('is run with 8 workers and with 1, and the better answer counts', async () => {
    expect((await runPeer({ 8: found(3, 'optimal', 0.9), 1: found(3, 'optimal', 0.2) })).claim.provedAt).toBe(0.2);
    expect((await runPeer({ 8: found(4, 'feasible', 1.2), 1: found(5, 'feasible', 1) })).answer).toBe(4);
  });

  test('is reported if either answer is wrong or malformed', async () => {
    const wrong = { ...found(5, 'feasible', 1), values: [6] };
    expect((await runPeer({ 8: found(3, 'optimal', 1), 1: wrong })).fault).toMatch(/objective 6, not 5/);
    await expect(runPeer({ 8: { status: 'unknown' } })).rejects.toThrow(/lacks/);
  });
});
