import { Domain, Engine, Outcome, Priority, Random, Wake } from '@tautline/core';
import { is } from 'immutable';
import { expect, test } from 'vitest';
import { seedCount } from '../../../test/length';

const ascending = (values) => [...new Set(values)].sort((a, b) => a - b);

test('domains behave as sets of values', () => {
  for (let seed = 0; seed < seedCount(200); seed++) {
    const random = new Random(seed);
    const draw = () => Array.from({ length: random.below(12) }, () => random.between(-8, 12));
    const [ours, theirs] = [draw(), draw()];
    const [a, b] = [Domain.of(ours), Domain.of(theirs)];
    expect([...a]).toEqual(ascending(ours));
    expect(a.size).toBe(new Set(ours).size);
    expect([...a.union(b)]).toEqual(ascending([...ours, ...theirs]));
    expect([...a.intersect(b)]).toEqual(ascending(ours.filter((value) => theirs.includes(value))));
    expect([...a.subtract(b)]).toEqual(ascending(ours.filter((value) => !theirs.includes(value))));
    expect(is(a.subtract(b).union(a.intersect(b)), a)).toBe(true);
  }
});

test('a wide domain with a hole is two ranges', () => {
  const domain = Domain.range(-1e15, 1e15).subtract(Domain.of([7]));
  expect(String(domain)).toBe('{-1000000000000000..6, 8..1000000000000000}');
  expect([domain.size, domain.has(7), domain.has(8), domain.has(8.5)]).toEqual([2e15, false, true, false]);
});

test.each([
  [40, true],
  [40, false],
  [1e15, true],
  [1e15, false],
])('the store follows prunings and backtracking (width %i, learning: %s)', (width, learning) => {
  for (let seed = 0; seed < seedCount(50); seed++) {
    const random = new Random(seed);
    const engine = new Engine({ learning });
    const x = engine.newVar(-width, width);
    const history = [Domain.range(-width, width)];
    for (let step = 0; step < 40; step++) {
      if (random.below(4) === 0) history.length = 1 + random.below(history.length);
      engine.backtrack(history.length - 1);
      const low = random.between(-40, 40);
      const high = low + random.below(6);
      const [prune, removed] = random.pick([
        [() => engine.remove(x, low), Domain.of([low])],
        [() => engine.remove(x ^ 1, low), Domain.of([-low])],
        [() => engine.removeRange(x, low, high), Domain.range(low, high)],
        [() => engine.setMin(x, low - 20), Domain.range(-1e15, low - 21)],
        [() => engine.setMax(x, low + 20), Domain.range(low + 21, 1e15)],
      ]);
      const left = history.at(-1).subtract(removed);
      engine.newLevel();
      expect(prune() && engine.propagate() === Outcome.Fixpoint, `seed ${seed}`).toBe(left.size > 0);
      if (left.size === 0) continue;
      history.push(left);
      expect([String(engine.domain(x)), engine.size(x)], `seed ${seed}`).toEqual([String(left), left.size]);
    }
  }
});

test('each event wakes its own subscribers, the cheapest first', () => {
  const engine = new Engine({ learning: false });
  const x = engine.newVar(0, 9);
  const ran = [];
  const subscribers = { hole: Wake.Hole, fixed: Wake.Fixed, max: Wake.Max, min: Wake.Min };
  Object.entries(subscribers).forEach(([name, events], i) => {
    const attach = (setup) => setup.watch(x, events);
    engine.post({
      name,
      scope: [x],
      priority: Priority.Slow - i,
      idempotent: true,
      attach,
      propagate: () => ran.push(name) > 0,
    });
  });
  const wokenBy = (prune) => {
    ran.length = 0;
    prune();
    engine.propagate();
    return [...ran];
  };
  engine.propagate();
  expect(wokenBy(() => engine.remove(x, 5))).toEqual(['hole']);
  expect(wokenBy(() => engine.remove(x, 0))).toEqual(['min']);
  expect(wokenBy(() => engine.setMax(x, 5))).toEqual(['max']);
  expect(wokenBy(() => engine.fix(x, 2))).toEqual(['min', 'max', 'fixed']);
});
