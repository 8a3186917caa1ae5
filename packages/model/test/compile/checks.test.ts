import { Random } from '@tautline/core';
import { and, disjunctive, Evaluator, Model, nonOverlapping, predicate, sum, table } from '@tautline/model';
import { describe, expect, test } from 'vitest';
import { list } from './large-cases';

const holds = (constraint) => new Evaluator([]).holds(constraint);
const everyPair = (items, test) => items.every((a, i) => items.every((b, j) => j <= i || test(a, b, i, j)));

/** Expects `draw` to give constraints on numbers that are as true as it says, and both answers often. */
function compare(draw) {
  const random = new Random(1);
  const answers = list(2000, () => {
    const [constraint, expected] = draw(random);
    if (holds(constraint) !== expected) expect.fail(`${constraint.operands} should be ${expected}`);
    return expected;
  });
  for (const answer of [true, false]) expect(answers.filter((each) => each === answer).length).toBeGreaterThan(200);
}

describe('the plain meaning', () => {
  test.each([true, false])('of nonOverlapping is that of each pair (strict: %s)', (strict) =>
    compare((random) => {
      const side = () => random.between(0, 3);
      const boxes = list(5, () => ({ x: side(), y: side(), width: side(), height: side() }));
      const counted = boxes.filter(({ width, height }) => strict || width * height > 0);
      const isBefore = (a, b) => a.x + a.width <= b.x || a.y + a.height <= b.y;
      return [nonOverlapping(boxes, { strict }), everyPair(counted, (a, b) => isBefore(a, b) || isBefore(b, a))];
    }),
  );

  test('of set-ups is that of each pair', () =>
    compare((random) => {
      const tasks = list(4, () => ({ start: random.below(25), duration: random.below(3) }));
      const setup = list(4, () => list(4, () => random.pick([0, 0, 1, 9])));
      const isBefore = (i, j) => tasks[i].start + tasks[i].duration + setup[i][j] <= tasks[j].start;
      return [
        disjunctive(tasks, { setup, strict: true }),
        everyPair(tasks, (_a, _b, i, j) => isBefore(i, j) || isBefore(j, i)),
      ];
    }));

  test('of a long table is the same before, while and after it is indexed', () => {
    const rows = list(10_000, (i) => [i, i % 7]);
    const constraint = table(new Model().ints(2, 0, 10_000), rows);
    for (let round = 0; round < 12; round++) {
      for (const i of [9999, 0, 1365, 1366, 5000]) {
        expect(new Evaluator([i, (i + (round & 1)) % 7]).holds(constraint)).toBe((round & 1) === 0);
      }
    }
  });
});

describe('checking many constraints', () => {
  /** Runs `firstBroken` on values that are all 1, and finds the most values that it reads between two yields. */
  function check(constraints) {
    let reads = 0;
    let ticks = 0;
    let most = 0;
    const values = new Proxy([], { get: () => Math.sign(++reads) });
    const pace = {
      spend: (more) => {
        ticks += more;
        return ticks >= 1000;
      },
    };
    const steps = new Evaluator(values).firstBroken(pace, constraints);
    for (;;) {
      const { done, value } = steps.next();
      most = Math.max(most, reads);
      if (done) return { place: value, most };
      reads = ticks = 0;
    }
  }
  const xs = new Model().ints(5000, 0, 1);

  test.each([
    ['small ones', xs.map((x, i) => x.ne(i === 4321 ? 1 : 0)), 4321],
    ['one long one', [and(xs.map((x) => x.eq(1)))], -1],
    ['one deep one', [xs[0].eq(1), xs.reduce((total, x) => total.plus(x)).lt(5000)], 1],
    ['one with an undefined term', [sum([...xs, xs[0].div(0)]).ge(0)], 0],
  ])('pauses in %s', (_, constraints, place) => {
    const result = check(constraints);
    expect(result.place).toBe(place);
    expect(result.most).toBeLessThan(500);
  });

  test('evaluates a long term that they share once', () => {
    let calls = 0;
    const shared = predicate(xs.slice(0, 100), () => ++calls > 0);
    expect(check(xs.map((x) => x.eq(shared))).place).toBe(-1);
    expect(calls).toBe(1);
  });
});
