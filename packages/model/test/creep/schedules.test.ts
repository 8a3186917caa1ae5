import { Random } from '@tautline/core';
import { and, cumulative, disjunctive, Model, workingTime } from '@tautline/model';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { byLength, seedCount } from '../../../../test/length';
import { checkEagerly, countLeaps, solve } from './support';

const HOUR = 3_600_000;

describe('looking every few runs', () => {
  afterEach(() => vi.restoreAllMocks());

  /** Returns how many cycles were found. */
  function check(build, values, runs) {
    const counts = countLeaps();
    checkEagerly(build, values, runs);
    return counts.sums + counts.repetition;
  }

  it('gives sound reasons for cycles through sums', () => {
    const build = ([start, end, length, tight], draw) => {
      const [weight, factor] = [draw.between(1, 2), draw.between(1, 3)];
      const [reach, limit] = [start.times(weight).plus(length.times(factor)), end.times(weight)];
      const span = draw.pick([reach.eq(limit), reach.le(limit)]);
      return and([span, tight.implies(end.le(start.plus(draw.between(0, 2))))]);
    };
    expect(
      check(
        build,
        [
          [0, 30],
          [0, 30],
          [0, 6],
          [0, 1],
        ],
        40,
      ),
    ).toBeGreaterThan(5);
  });

  it('gives sound reasons for leaps through calendars', () => {
    const build = ([start, end, tight], draw) => {
      const spans = [
        [0, draw.between(10, 14)],
        [draw.between(15, 17), draw.between(28, 31)],
        [33, 45],
      ];
      const work = draw.between(7, 12);
      const [before, after] = [workingTime(start, spans), workingTime(end.plus(draw.between(-1, 1)), spans)];
      const rules = draw.pick([
        [before.plus(work).le(after), end.le(start.plus(work))],
        [after.le(before), start.plus(draw.between(1, 2)).le(end)],
      ]);
      return and([rules[0], tight.implies(rules[1])]);
    };
    expect(
      check(
        build,
        [
          [0, 45],
          [0, 45],
          [0, 1],
        ],
        120,
      ),
    ).toBeGreaterThan(byLength(5, 0));
  });
});

describe('bounds do not creep', () => {
  it('round a cycle that a length closes', () => {
    const model = new Model();
    const [start, end] = model.ints(2, 0, 1e12);
    const length = model.int(1, 9 * HOUR);
    const [short, next] = [model.bool(), model.int(0, 1e12)];
    model.add(end.eq(start.plus(length)));
    model.add(end.le(next));
    model.add(short.implies(next.le(start.plus(HOUR))));
    model.add(length.gt(HOUR));
    model.maximize(short);
    expect(solve(model)).toEqual(['optimal', 0]);
  });

  it('up to a break that work cannot span', () => {
    const model = new Model();
    const [start, end] = [model.int(HOUR, 99 * HOUR), model.int(0, 99 * HOUR)];
    const spans = [
      [0, 8 * HOUR],
      [9 * HOUR, 99 * HOUR],
    ];
    model.add(
      workingTime(start, spans)
        .plus(8 * HOUR)
        .le(workingTime(end, spans)),
    );
    model.add(end.lt(start.plus(9 * HOUR)));
    model.minimize(start);
    expect(solve(model)).toEqual(['optimal', 8 * HOUR + 1]);
  });

  it.each(['equation first', 'equation last', 'no equation'])('on a resource with lengths to choose: %s', (form) => {
    for (let seed = 1; seed <= seedCount(4); seed++) {
      const optimum = (unit) => {
        const random = new Random(seed);
        const model = new Model();
        const makespan = model.int(0, 40 * unit);
        const tasks = Array.from({ length: 4 }, () => {
          const least = random.between(2, 6);
          const duration = model.int(least * unit, (least + random.between(1, 4)) * unit);
          return { start: model.int(0, 40 * unit), duration, demand: random.between(1, 2), present: model.bool() };
        });
        const resource = seed % 2 ? disjunctive(tasks) : cumulative(tasks, 2);
        if (form !== 'equation first') model.add(resource);
        for (const { start, duration, present } of tasks) {
          const end = form === 'no equation' ? start.plus(duration) : model.int(0, 50 * unit);
          if (form !== 'no equation') model.add(end.eq(start.plus(duration)));
          model.add(present.implies(end.le(makespan)));
        }
        if (form === 'equation first') model.add(resource);
        model.minimize(tasks.reduce((cost, { present }) => cost.plus(present.not().times(5 * unit)), makespan));
        return solve(model);
      };
      expect(optimum(HOUR), `seed ${seed}`).toEqual(['optimal', optimum(1)[1] * HOUR]);
    }
  });
});
