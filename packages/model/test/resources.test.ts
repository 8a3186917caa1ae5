import { cumulative, disjunctive, Model, nonOverlapping, Solver } from '@tautline/model';
import { checkPropagator } from '@tautline/testing';
import { describe, expect, it } from 'vitest';
import { seedCount } from '../../../test/length';

const runs = seedCount(20);
const chunks = (list, size) => list.flatMap((_, i) => (i % size === 0 ? [list.slice(i, i + size)] : []));
const byPosition = (pools) => (i) => pools[i % pools.length];
const strictness = (draw) => ({ strict: draw.pick([false, true]) });

describe('disjunctive passes the harness', () => {
  it('with fixed durations', () => {
    const build = (starts, draw) =>
      disjunctive(
        starts.map((start) => ({ start, duration: draw.between(0, 3) })),
        strictness(draw),
      );
    checkPropagator(build, { arity: [0, 1, 2, 3, 4, 5], values: [-2, 7], numbers: true, runs });
    checkPropagator(build, { arity: [2, 3], values: [0, 1e9], runs });
  });

  it('with optional tasks and set-ups', () => {
    checkPropagator(
      (vars, draw) => {
        const tasks = chunks(vars, 2).map(([start, present]) => ({ start, present, duration: draw.between(0, 3) }));
        const setup = tasks.map(() => tasks.map(() => draw.between(0, 2)));
        return disjunctive(tasks, { ...strictness(draw), setup: draw.pick([setup, undefined]) });
      },
      {
        arity: [4, 6, 8],
        values: byPosition([
          [0, 5],
          [0, 1],
        ]),
        runs,
      },
    );
  });

  it('with durations that vary, and may be negative', () => {
    checkPropagator(
      ([present, ...vars], draw) =>
        disjunctive(
          chunks(vars, 2).map(([start, duration], i) => ({ start, duration, present: i === 0 ? present.eq(1) : 1 })),
          strictness(draw),
        ),
      { arity: [3, 5, 7], values: (i) => (i === 0 ? [0, 1] : [-1, 3]), runs },
    );
  });

  it('over expressions', () => {
    checkPropagator(
      ([x, y, z], draw) =>
        disjunctive(
          [
            { start: x.plus(1), duration: y.minus(x) },
            { start: x.neg(), duration: 2 },
            { start: 1, duration: z.div(y) },
            { start: z, duration: 1, present: z.lt(2) },
          ],
          strictness(draw),
        ),
      { arity: 3, runs },
    );
  });
});

describe('cumulative passes the harness', () => {
  it('with fixed sizes', () => {
    const build = (starts, draw) =>
      cumulative(
        starts.map((start) => ({ start, duration: draw.between(0, 4), demand: draw.between(0, 3) })),
        draw.between(2, 5),
      );
    checkPropagator(build, { arity: [0, 1, 2, 3, 4, 5], values: [-2, 5], numbers: true, runs: 2 * runs });
    checkPropagator(build, { arity: [2, 3], values: [0, 1e9], runs });
  });

  it('where a task crosses a stretch many times its length', () => {
    checkPropagator(
      ([a, b, c, length], draw) =>
        cumulative(
          [
            { start: a, duration: draw.between(12, 16), demand: 1 },
            { start: b, duration: 14, demand: 1 },
            { start: c, duration: draw.pick([1, length]), demand: 1 },
          ],
          2,
        ),
      {
        arity: 4,
        values: byPosition([
          [0, 3],
          [0, 3],
          [0, 20],
          [0, 2],
        ]),
        runs,
      },
    );
  });

  it('with optional tasks', () => {
    checkPropagator(
      (vars, draw) =>
        cumulative(
          chunks(vars, 2).map(([start, present]) => ({
            start,
            present,
            duration: draw.between(1, 4),
            demand: draw.between(1, 3),
          })),
          draw.between(1, 4),
        ),
      {
        arity: [2, 4, 6, 8],
        values: byPosition([
          [0, 4],
          [0, 1],
        ]),
        runs,
      },
    );
  });

  it('with durations, demands and a capacity that vary', () => {
    checkPropagator(
      ([capacity, ...vars], draw) =>
        cumulative(
          chunks(vars, 2).map(([start, size]) =>
            draw.pick([
              { start, duration: size, demand: draw.between(1, 2) },
              { start, duration: draw.between(2, 4), demand: size },
              { start, duration: size, demand: size, present: start.ne(1) },
            ]),
          ),
          capacity,
        ),
      { arity: [1, 3, 5, 7], values: [-1, 3], runs: 2 * runs },
    );
  });
});

describe('nonOverlapping passes the harness', () => {
  it('with fixed sides', () => {
    checkPropagator(
      (vars, draw) =>
        nonOverlapping(
          chunks(vars, 2).map(([x, y]) => ({ x, y, width: draw.between(0, 3), height: draw.between(0, 3) })),
          strictness(draw),
        ),
      { arity: [0, 2, 4, 6, 8], values: [-1, 2], numbers: true, runs },
    );
  });

  it('with sides that vary', () => {
    checkPropagator(
      (vars, draw) =>
        nonOverlapping(
          chunks(vars, 3).map(([x, y, side]) => ({ x, y, width: side, height: draw.pick([side.neg().plus(3), 2]) })),
          strictness(draw),
        ),
      { arity: [3, 6, 9], values: [-1, 2], runs },
    );
  });
});

const solutionsOf = (model, vars) => [...new Solver(model).solutions()].map((each) => each.value(vars).join()).sort();

describe('corner cases', () => {
  it('a task of no length needs no capacity', () => {
    const model = new Model();
    const start = model.int(0, 5);
    model.add(cumulative([{ start, duration: 0, demand: 2 }], 1));
    expect(solutionsOf(model, [start])).toEqual(['0', '1', '2', '3', '4', '5']);
  });

  const tasks = (start) => [
    { start: 1, duration: 3, demand: 1 },
    { start, duration: 0, demand: 1 },
  ];
  const boxes = (x) => tasks(x).map(({ start, duration }) => ({ x: start, y: 0, width: duration, height: 1 }));
  it.each([
    ['cumulative', (start) => cumulative(tasks(start), 1), '1234'],
    ['disjunctive', (start) => disjunctive(tasks(start)), '1234'],
    ['strict disjunctive', (start) => disjunctive(tasks(start), { strict: true }), '14'],
    ['nonOverlapping', (x) => nonOverlapping(boxes(x)), '1234'],
    ['strict nonOverlapping', (x) => nonOverlapping(boxes(x), { strict: true }), '14'],
  ])('a task of no length inside another, under %s', (_, build, starts) => {
    const model = new Model();
    const start = model.int(1, 4);
    model.add(build(start));
    expect(solutionsOf(model, [start])).toEqual([...starts]);
  });

  it('a resource with no tasks holds', () => {
    const model = new Model();
    const capacity = model.int(-1, 0);
    for (const constraint of [cumulative([], capacity), disjunctive([]), nonOverlapping([])]) model.add(constraint);
    expect(solutionsOf(model, [capacity])).toEqual(['-1', '0']);
  });

  it('a set-up holds between all pairs, in their order', () => {
    const model = new Model();
    const starts = model.ints(2, 0, 3);
    const setup = [
      [0, 2],
      [1, 0],
    ];
    model.add(
      disjunctive(
        starts.map((start) => ({ start, duration: 1 })),
        { setup },
      ),
    );
    expect(solutionsOf(model, starts)).toEqual(['0,3', '2,0', '3,0', '3,1']);
  });

  it.each([
    [() => disjunctive([{ start: 0 }] as never), 'Item 0 of the tasks of disjunctive() has no duration'],
    [() => disjunctive([[0, 1]] as never), 'must be an object with { start, duration, present }, but is an array'],
    [() => disjunctive([{ start: 0, duration: -1 }]), 'its duration must not be negative, but is -1'],
    [() => disjunctive([{ start: 0, duration: 1, present: 2 as never }]), 'its present must be a constraint'],
    [() => disjunctive([{ start: 0, duration: 1 }], { setup: [[0, 1]] }), 'Row 0 of the setup of disjunctive()'],
    [() => disjunctive([{ start: 0, duration: 1 }], { setup: [[-1]] }), 'Item 0 of row 0 of the setup'],
    [() => disjunctive([], { strict: 1 as never }), 'must be true or false'],
    [() => cumulative([{ start: 0.5, duration: 1, demand: 1 }], 1), 'its start must be an integer'],
    [() => cumulative([], undefined as never), 'The capacity of cumulative()'],
    [() => nonOverlapping([], { setup: [] } as never), 'has no option "setup"'],
  ])('bad input is refused by name (%#)', (build, message) => {
    expect(build).toThrow(message);
  });
});
