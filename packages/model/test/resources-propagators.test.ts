// Small resources get precedence Booleans, which leave little for the other propagators to do. Here they work alone.

import { cumulative, disjunctive, Model, nonOverlapping, Solver } from '@tautline/model';
import { checkPropagator } from '@tautline/testing';
import { describe, expect, it } from 'vitest';
import { seedCount } from '../../../test/length';
import { withoutBooleans } from './without-booleans';

const runs = seedCount(30);

describe('with no precedence Booleans, the harness passes', () => {
  it('a crowded machine', () => {
    checkPropagator(
      (starts, draw) => withoutBooleans(disjunctive(starts.map((start) => ({ start, duration: draw.between(1, 4) })))),
      { arity: [3, 4, 5], values: [0, 10], runs, maxAssignments: 4000 },
    );
  });

  it('a machine with optional tasks, set-ups and a duration that varies', () => {
    checkPropagator(
      ([p, q, length, ...starts], draw) => {
        const tasks = starts.map((start, i) => ({
          start,
          duration: i === 1 ? length : draw.between(0, 4),
          present: draw.pick([p, q, p.not(), undefined, undefined]),
        }));
        const setup = draw.pick([undefined, tasks.map(() => tasks.map(() => draw.between(0, 2)))]);
        return withoutBooleans(disjunctive(tasks, { strict: draw.pick([false, true]), setup }));
      },
      { arity: [5, 6, 7], values: (i) => [0, [1, 1, 3][i] ?? 7], runs },
    );
  });

  it('a crowded renewable', () => {
    checkPropagator(
      ([capacity, present, ...starts], draw) => {
        const tasks = starts.map((start, i) => ({
          start,
          duration: draw.between(1, 3),
          demand: draw.between(1, 3),
          present: i === 0 ? present : undefined,
        }));
        return withoutBooleans(cumulative(tasks, capacity.plus(2)));
      },
      { arity: [5, 6, 7], values: (i) => [0, [2, 1][i] ?? 4], runs },
    );
  });

  it('rectangles', () => {
    checkPropagator(
      ([side, ...corners], draw) => {
        const boxes = corners.flatMap((x, i) =>
          i % 2 === 0 ? [{ x, y: corners[i + 1], width: draw.between(1, 3), height: draw.pick([1, 2, side]) }] : [],
        );
        return withoutBooleans(nonOverlapping(boxes, { strict: draw.pick([false, true]) }));
      },
      { arity: [5, 7], values: [0, 3], runs },
    );
  });
});

/** The domains after propagation, for tasks given as [earliest start, latest end, duration]. */
function propagated(windows, build) {
  const model = new Model();
  const tasks = windows.map(([from, to, duration]) => ({ start: model.int(from, to - duration), duration }));
  const present = model.bool();
  model.add(build(tasks, present));
  const domains = new Solver(model).propagate();
  return domains && { starts: tasks.map(({ start }) => domains.get(start).min), present: [...domains.get(present)] };
}

describe('the rules prune what no pair of tasks shows', () => {
  const machine = (tasks) => disjunctive(tasks);
  const same = (count, window) => Array.from({ length: count }, () => window);

  it('overload checking', () => {
    expect(propagated(same(4, [0, 11, 3]), machine)).toBeNull();
    expect(propagated(same(4, [0, 12, 3]), machine)).not.toBeNull();
  });

  it('edge finding', () => {
    expect(propagated([[0, 30, 2], ...same(3, [0, 10, 3])], machine).starts).toEqual([9, 0, 0, 0]);
  });

  it('detectable precedences', () => {
    const windows = [
      [0, 25, 11],
      [1, 27, 10],
      [14, 35, 5],
    ];
    expect(propagated(windows, machine).starts[2]).toBe(21);
  });

  it('an optional task that would overload a machine is absent', () => {
    const build = ([first, ...rest], present) => disjunctive([{ ...first, present }, ...rest]);
    expect(propagated(same(4, [0, 11, 3]), build).present).toEqual([0]);
  });

  it('energy on a renewable', () => {
    const build = (tasks) =>
      cumulative(
        tasks.map((task) => ({ ...task, demand: 1 })),
        2,
      );
    expect(propagated(same(7, [0, 10, 3]), build)).toBeNull();
  });

  it('tasks that need over half of a renewable form a machine', () => {
    const build = (tasks) =>
      cumulative(
        tasks.map((task, i) => ({ ...task, demand: i < 4 ? 3 : 1 })),
        5,
      );
    expect(propagated(same(5, [0, 11, 3]), build)).toBeNull();
  });

  it('time-tabling passes a stretch of any length at once', () => {
    const build = (tasks) =>
      cumulative(
        tasks.map((task) => ({ ...task, demand: 1 })),
        2,
      );
    expect(propagated([[0, 2e12, 1], ...same(2, [0, 1e12, 1e12])], build).starts[0]).toBe(1e12);
  });
});
