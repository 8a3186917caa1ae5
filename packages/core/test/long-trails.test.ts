import {
  BY_DECISIONS,
  Cause,
  Engine,
  Explainer,
  NONE,
  Order,
  Outcome,
  PERMANENT,
  Priority,
  Random,
  Wake,
} from '@tautline/core';
import { expect, test } from 'vitest';

const list = (n, make) => Array.from({ length: n }, (_, i) => make(i));

/** Propagates with the deadline in the past, and counts the pauses. */
function settleWithPauses(engine) {
  let pauses = 0;
  engine.clock.deadline = 0;
  while (engine.propagate() === Outcome.Paused) pauses++;
  return pauses;
}

test('past bounds are found along long chains, also after backtracking', () => {
  const random = new Random(1);
  const engine = new Engine({ learning: true });
  const vars = list(3, () => engine.newVar(0, 1e9));
  for (let round = 0; round < 60; round++) {
    engine.backtrack(Math.max(0, engine.level - random.below(3)));
    engine.newLevel();
    for (let i = random.below(400); i >= 0; i--) {
      const x = random.pick(vars);
      engine.setMin(x, engine.min(x) + random.between(1, 3));
    }
    for (const x of vars) {
      const entries = list(engine.top, (at) => at).filter((at) => engine.entryVar[at] === x);
      const position = random.below(engine.top + 1);
      const bound = random.below(engine.min(x) + 1);
      const before = entries.findLast((at) => at < position);
      expect(engine.minBefore(x, position)).toBe(before === undefined ? 0 : engine.entryNew[before]);
      expect(engine.entryOf(x, bound)).toBe(bound === 0 ? NONE : entries.find((at) => engine.entryNew[at] >= bound));
    }
  }
});

test('a past bound costs a few reads of the trail however long its chain is', () => {
  const engine = new Engine({ learning: true });
  const x = engine.newVar(0, 1e9);
  engine.newLevel();
  for (let bound = 1; bound <= 100_000; bound++) engine.setMin(x, bound);
  let reads = 0;
  engine.entryOld = new Proxy(engine.entryOld, {
    get(target, key) {
      reads++;
      return target[key];
    },
  });
  expect([engine.minBefore(x, 777), engine.entryOf(x, 778)]).toEqual([777, 777]);
  expect(reads).toBeLessThan(400);
});

test('a backtrack over many gaps keeps those of earlier levels', () => {
  const random = new Random(1);
  const engine = new Engine({ learning: false });
  const x = engine.newVar(0, 10_000);
  const domains = list(8, () => {
    const domain = engine.domain(x);
    engine.newLevel();
    for (let i = random.pick([2, 5, 300]); i > 0; i--) engine.remove(x, random.below(10_000));
    return domain;
  });
  for (const level of [7, 6, 3, 2, 0]) {
    engine.backtrack(level);
    expect(engine.domain(x).ranges()).toEqual(domains[level].ranges());
  }
});

test('a level of very many holes is not folded again and again', () => {
  const engine = new Engine({ learning: false });
  const vars = list(600, () => engine.newVar(0, 2000));
  let folds = 0;
  let next = 0;
  engine.beforeRewrite = () => folds++;
  engine.post({
    scope: vars,
    priority: Priority.Linear,
    attach() {},
    propagate(store) {
      for (let value = 1; value < 1000; value++) store.remove(vars[next], value);
      return ++next === vars.length || store.runAgain();
    },
  });
  expect(engine.propagate()).toBe(Outcome.Fixpoint);
  expect(folds).toBe(1);
});

test('a long chain of clauses pauses, and so does watching them anew', () => {
  const engine = new Engine({ learning: true });
  const bools = list(20_000, () => engine.newBool());
  const imply = (a, b) => engine.clauses.add([a ^ 1, b], [0, 1], 2, PERMANENT, 0);
  for (let i = 2; i < bools.length; i++) imply(bools[i - 1], bools[i]);
  engine.clauses.compact(0, 0);
  imply(bools[0], bools[1]);
  expect(settleWithPauses(engine)).toBeGreaterThan(10);
  engine.setTrue(bools[0]);
  expect(settleWithPauses(engine)).toBeGreaterThan(10);
  expect(bools.filter((b) => !engine.isTrue(b))).toEqual([]);
});

test('a failure lasts until backtracking, and the decisions can stand for any reason', () => {
  const engine = new Engine({ learning: true });
  const [x, y, z] = list(3, () => engine.newVar(0, 9));
  engine.post({
    scope: [x, y, z],
    priority: Priority.Linear,
    attach: (setup) => [x, y].map((each) => setup.watch(each, Wake.Min)),
    propagate: (store) => store.setMin(z, store.min(x), BY_DECISIONS) && (store.min(y) < 5 || store.fail(BY_DECISIONS)),
  });
  engine.propagate();
  for (const [each, bound] of [
    [x, 3],
    [y, 5],
  ]) {
    engine.newLevel();
    engine.raise(each, bound, Cause.Decision, 0);
    engine.propagate();
  }
  expect(engine.propagate()).toBe(Outcome.Failed);
  const explainer = new Explainer(engine);
  const { facts } = explainer;
  explainer.addEntry(engine.entryOf(z, 3), 3);
  explainer.addFailure();
  expect(list(facts.size, (i) => [facts.vars[i], facts.bounds[i]])).toEqual([
    [x, 3],
    [x, 3],
    [y, 5],
  ]);
  engine.backtrack(1);
  expect(engine.propagate()).toBe(Outcome.Fixpoint);
});

test.each([1, 200, 70_000, 4e15])('an order is stable and right for keys that spread over %d', (spread) => {
  const random = new Random(1);
  const order = new Order(500);
  for (const changed of [500, 3, 500]) {
    for (let i = 0; i < changed; i++) order.keys[i] = Math.floor((random.fraction() - 0.5) * spread);
    const expected = [...order.items].sort((a, b) => order.keys[a] - order.keys[b]);
    order.sort();
    expect([...order.items]).toEqual(expected);
  }
});
