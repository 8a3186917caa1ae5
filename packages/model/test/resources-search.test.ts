import { Random } from '@tautline/core';
import { cumulative, disjunctive, Model, max, Solver, sum } from '@tautline/model';
import { describe, expect, it } from 'vitest';
import { seedCount } from '../../../test/length';

const endOf = ({ start, duration }) => start.plus(duration);

/**
 * A shop with a known optimum: each machine's time up to `length` is cut into tasks, which are strung into jobs in an
 * order that this schedule obeys. With `spare`, a task can also run, more slowly, on the next machine.
 */
function packedShop(random: Random, machines: number, length: number, { origin = 0, spare = false } = {}) {
  const model = new Model();
  const tasks = Array.from({ length: machines }, (_, machine) => {
    const row = [];
    for (let at = 0; at < length; at += row.at(-1).duration) {
      row.push({ machine, at, duration: Math.min(length - at, random.between(2, 20)), key: random.fraction() });
    }
    return row;
  })
    .flat()
    .sort((a, b) => a.key - b.key)
    .map((task) => ({ ...task, start: model.int(origin, origin + 20 * length), end: undefined }));
  const claims = Array.from({ length: machines }, () => []);
  for (const task of tasks) {
    const { machine, start, duration } = task;
    const isMoved = spare ? model.bool() : undefined;
    claims[machine].push({ start, duration, present: isMoved?.not() });
    if (isMoved) claims[(machine + 1) % machines].push({ start, duration: duration + 1, present: isMoved });
    task.end = isMoved ? start.plus(duration).plus(isMoved) : endOf(task);
  }
  const jobs = [];
  for (const task of [...tasks].sort((a, b) => a.at - b.at)) {
    const waiting = jobs.filter((job) => job.at(-1).at + job.at(-1).duration <= task.at && job.length < 6);
    if (waiting.length === 0 || random.below(6) === 0) jobs.push([task]);
    else {
      const job = random.pick(waiting);
      model.add(job.at(-1).end.le(task.start));
      job.push(task);
    }
  }
  for (const list of claims) model.add(disjunctive(list));
  const makespan = model.int(origin, origin + 21 * length);
  for (const job of jobs) model.add(job.at(-1).end.le(makespan));
  model.minimize(makespan);
  return model;
}

/** A few tasks on a machine and a renewable, with constraints and an objective that the heuristics may not follow. */
function mixedProblem(random: Random) {
  const model = new Model();
  const tasks = Array.from({ length: 5 }, () => ({
    start: model.int(random.below(3), 14),
    duration: random.below(5) === 0 ? model.int(0, 3) : random.between(0, 4),
    demand: random.between(1, 3),
    present: random.below(5) === 0 ? model.bool() : undefined,
  }));
  const setup = random.pick([undefined, [0, 1, 2].map(() => [0, 1, 2].map(() => random.below(3)))]);
  model.add(disjunctive(tasks.slice(0, 3), { strict: random.below(2) === 0, setup }));
  model.add(random.below(2) === 0 ? cumulative(tasks, 4) : disjunctive(tasks.slice(3)));
  for (let count = random.below(4); count > 0; count--) {
    const [a, b] = [random.pick(tasks), random.pick(tasks)];
    const sides = [endOf(a).le(b.start), a.start.le(b.start.plus(2)), a.start.mod(3).ne(0), a.start.in([1, 4, 5, 9])];
    model.add(random.pick(sides));
  }
  const ends = tasks.map(endOf);
  const absences = sum(tasks.map(({ present }) => present?.not() ?? 0));
  const tardiness = sum(ends.map((end) => max([0, end.minus(random.between(2, 6))])));
  model.minimize(random.pick([max(ends), sum(ends), tardiness, max(ends).plus(absences.times(2)), sum(ends).neg()]));
  return model;
}

describe('the scheduling heuristics', () => {
  it('leave every optimum as depth-first search finds it', () => {
    for (let seed = 0; seed < seedCount(25); seed++) {
      const model = mixedProblem(new Random(seed));
      const [found, expected] = [true, false].map((learning) => new Solver(model, { learning, seed }).solveSync());
      expect([seed, found.status, found.objective]).toEqual([seed, expected.status, expected.objective]);
    }
  });

  it.each([
    ['a job shop', {}],
    ['a job shop in milliseconds since 1970', { origin: 1.8e12 }],
  ])('find the perfect packing of %s with few conflicts', (_, options) => {
    const result = new Solver(packedShop(new Random(1), 4, 300, options)).solveSync({ conflictLimit: 300 });
    expect(result.objective).toBe((options.origin ?? 0) + 300);
  });

  it('come close to the perfect packing of a flexible shop', () => {
    const model = packedShop(new Random(1), 4, 300, { spare: true });
    expect(new Solver(model).solveSync({ conflictLimit: 100 }).objective).toBeLessThan(1.04 * 300);
  });

  it('schedule a machine too large for precedence Booleans, and prove it', () => {
    const result = new Solver(packedShop(new Random(2), 1, 5000)).solveSync({ conflictLimit: 10 });
    expect([result.status, result.objective]).toEqual(['optimal', 5000]);
  });

  it('bound a project by its energy, and come close to that', () => {
    const random = new Random(3);
    const model = new Model();
    const tasks = Array.from({ length: 150 }, () => ({
      start: model.int(0, 2000),
      duration: random.between(1, 9),
      demand: random.between(1, 6),
    }));
    model.add(cumulative(tasks, 14));
    model.minimize(max(tasks.map(endOf)));
    const least = Math.ceil(tasks.reduce((total, { duration, demand }) => total + duration * demand, 0) / 14);
    const { objective, bound } = new Solver(model).solveSync({ conflictLimit: 50 });
    expect(bound).toBe(least);
    expect(objective).toBeLessThan(1.03 * least);
  });

  it('put short tasks first for the sum of the ends', () => {
    const model = new Model();
    const durations = Array.from({ length: 25 }, (_, i) => 1 + ((7 * i) % 25));
    const tasks = durations.map((duration) => ({ start: model.int(0, 1000), duration }));
    model.add(disjunctive(tasks));
    model.minimize(sum(tasks.map(endOf)));
    const least = (25 * 26 * 27) / 6;
    expect(new Solver(model).solveSync({ conflictLimit: 200 }).objective).toBeLessThan(1.01 * least);
  });

  it('take the same path whether or not they are paused', async () => {
    const limits = { conflictLimit: 300 };
    const model = packedShop(new Random(4), 8, 150);
    const [paused, straight] = [await new Solver(model).solve(limits), new Solver(model).solveSync(limits)];
    expect(paused.stats.decisions).toBe(straight.stats.decisions);
    expect(paused.solution.value(model.variables)).toEqual(straight.solution.value(model.variables));
  });
});
