// A reason is tested hardest where domains are declared wide and then narrowed to tight windows, which the general
// harness seldom draws. Each case here lists a small resource's solutions once, and tries many such windows on it.

import { Engine, Explainer, NONE, Outcome, Random, signed, TRUE, type Var } from '@tautline/core';
import { EdgeFinding, LinearEqual, Overload, Tasks, TimeTable } from '@tautline/propagators';
import { expect, it } from 'vitest';
import { seedCount } from '../../../test/length';

const seeds = seedCount(6);
const LAST_START = 7;

/** Four tasks: the first is optional, and the second has a duration that varies. */
function resource(random: Random, capacity: number) {
  const engine = new Engine({ learning: true });
  const free: Var[] = [];
  const choice = (min, max) => free[free.push(engine.newVar(min, max)) - 1];
  const loads = [0, 1, 2, 3].map((i) => {
    const x = choice(0, LAST_START);
    const length = random.between(1, 3);
    const amount = random.between(1, Math.max(1, capacity - 1));
    const duration = i === 1 ? choice(length - 1, length) : engine.newVar(length, length);
    return {
      start: { x, offset: 0 },
      end: i === 1 ? { x: engine.newVar(0, LAST_START + length), offset: 0 } : { x, offset: length },
      duration,
      demand: i === 2 && capacity > 1 ? choice(amount, amount + 1) : engine.newVar(amount, amount),
      present: i === 0 ? choice(0, 1) : TRUE,
    };
  });
  const { start, duration, end } = loads[1];
  engine.post(new LinearEqual({ vars: [start.x, duration, end.x ^ 1], weights: [1, 1, 1] }, 0));
  const limit = engine.newVar(capacity, capacity);
  let rows = [Array.from({ length: engine.varEnd >> 1 }, (_, v) => engine.min(2 * v))];
  for (const x of free) rows = rows.flatMap((row) => [...engine.domain(x)].map((value) => assigned(row, x, value)));
  for (const row of rows) row[end.x >> 1] = row[start.x >> 1] + row[duration >> 1];
  const solutions = rows.filter((row) => loads.every((load) => loadAt(row, loads, row[load.start.x >> 1]) <= capacity));
  return { engine, free, solutions, limit, tasks: new Tasks(loads), demands: Int32Array.from(loads, (l) => l.demand) };
}

function assigned(row: number[], x: Var, value: number) {
  const copy = row.slice();
  copy[x >> 1] = value;
  return copy;
}

function loadAt(row, loads, time) {
  return loads.reduce((total, { start, duration, demand, present }) => {
    const elapsed = time - row[start.x >> 1];
    return total + (elapsed >= 0 && elapsed < row[duration >> 1] ? row[present >> 1] * row[demand >> 1] : 0);
  }, 0);
}

/** Checks that the facts held at the time, and that no solution has them without having x >= bound. */
function checkFacts({ facts }: Explainer, solutions, x: Var, bound: number) {
  const stated = Array.from({ length: facts.size }, (_, k) => [facts.vars[k], facts.bounds[k]]);
  const meets = (row, y, least) => signed(y, row[y >> 1]) >= least;
  expect(stated.filter(([y, least]) => facts.min(y) < least)).toEqual([]);
  const refutes = (row) =>
    stated.every((fact) => meets(row, fact[0], fact[1])) && (x === NONE || !meets(row, x, bound));
  expect(solutions.find(refutes)).toBeUndefined();
  facts.size = 0;
}

it.each([
  ['edge finding', 1, ({ tasks }) => new EdgeFinding(tasks)],
  ['time-tabling', 3, ({ tasks, demands, limit }) => new TimeTable(tasks, demands, limit)],
  ['overload checking', 2, ({ tasks, demands, limit }) => new Overload(tasks, demands, limit, 0)],
])('the reasons of %s imply their conclusions', (_, capacity, create) => {
  let checked = 0;
  for (let seed = 0; seed < seeds; seed++) {
    const random = new Random(seed);
    const parts = resource(random, capacity);
    const { engine, free, solutions } = parts;
    const id = engine.post(create(parts));
    const explainer = new Explainer(engine);
    for (let round = 0; round < 120 && engine.propagate() === Outcome.Fixpoint; round++) {
      engine.newLevel();
      const from = engine.top;
      const centre = random.between(1, LAST_START - 1);
      for (const x of free) {
        const isFlag = engine.max(x) - engine.min(x) <= 1;
        const low = isFlag ? engine.min(x) + random.below(2) : centre - random.below(3);
        engine.setMin(x, Math.min(engine.max(x), low));
        if (!isFlag) engine.setMax(x, engine.min(x) + random.below(6));
      }
      const hasFailed = engine.propagate() === Outcome.Failed;
      for (let entry = from; entry < engine.top; entry++) {
        if (engine.entryCause[entry] >> 2 !== id) continue;
        const bound = random.between(engine.entryOld[entry] + 1, engine.entryNew[entry]);
        explainer.addEntry(entry, bound);
        checkFacts(explainer, solutions, engine.entryVar[entry], bound);
        checked++;
      }
      if (hasFailed) {
        explainer.addFailure();
        checkFacts(explainer, solutions, NONE, 0);
        checked++;
      }
      engine.backtrack(0);
    }
  }
  expect(checked).toBeGreaterThan(seeds);
});
