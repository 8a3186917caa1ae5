import { Cause, Engine, Outcome, Priority, Wake } from '@tautline/core';
import { expect, test } from 'vitest';
import { Analysis } from '../src/cdcl/analysis';

/**
 * Decides `unrelated` and then `start`, under which x creeps up to `steps`, one entry a step, and fails. Each reason
 * reads a past bound, and claims to cost `reasonTicks`.
 */
function creep(steps, reasonTicks = 0) {
  const engine = new Engine({ learning: true });
  const [unrelated, start, x] = [engine.newBool(), engine.newBool(), engine.newVar(0, steps)];
  engine.post({
    scope: [start, x],
    priority: Priority.Constant,
    attach: (setup) => [start, x].map((each) => setup.watch(each, Wake.Min)),
    propagate: (store) => !store.isTrue(start) || store.setMin(x, store.min(x) + 1, 0),
    explain: (why) => why.holds(start).atLeast(x, why.min(x)).charge(reasonTicks),
  });
  const decide = (literal) => {
    engine.newLevel();
    engine.raise(literal, 1, Cause.Decision, 0);
    return engine.propagate();
  };
  engine.propagate();
  expect([decide(unrelated), decide(start)]).toEqual([Outcome.Fixpoint, Outcome.Failed]);
  const analysis = new Analysis(engine, { bump() {} });
  const clause = () => [...analysis.vars.subarray(0, analysis.size)];
  return { engine, analysis, unrelated, start, x, decide, clause };
}

test('analysis pauses along a long trail, and learns the same for the same work', () => {
  const [plain, paused] = [creep(50_000), creep(50_000)];
  expect(plain.analysis.analyse(1)).toBe(true);
  let pauses = 0;
  paused.engine.clock.deadline = 0;
  while (!paused.analysis.analyse(1)) pauses++;
  expect(pauses).toBeGreaterThan(100);
  expect([plain.clause(), paused.clause()]).toEqual([[plain.start ^ 1], [plain.start ^ 1]]);
  expect(paused.engine.ticks).toBe(plain.engine.ticks);
});

test('a paused analysis is dropped when the search goes back and fails elsewhere', () => {
  const { engine, analysis, start, decide, clause } = creep(5000);
  engine.clock.deadline = 0;
  expect(analysis.analyse(1)).toBe(false);
  engine.clock.deadline = Infinity;
  engine.backtrack(0);
  expect(decide(start)).toBe(Outcome.Failed);
  expect(analysis.analyse(1)).toBe(true);
  expect([clause(), analysis.backjumpLevel]).toEqual([[start ^ 1], 0]);
});

test('reasons that cost too much give way to the decisions', () => {
  const { engine, analysis, unrelated, start, x, clause } = creep(5000, 1e6);
  expect(analysis.analyse(1)).toBe(true);
  expect([clause(), analysis.backjumpLevel]).toEqual([[start ^ 1, unrelated ^ 1], 1]);
  expect(analysis.decisionsBehind(x, 5000).map((at) => engine.entryVar[at])).toEqual([start, unrelated]);
  expect(analysis.decisionsBehind(x, 1).map((at) => engine.entryVar[at])).toEqual([start]);
  expect(engine.ticks).toBeLessThan(1e8);
});
