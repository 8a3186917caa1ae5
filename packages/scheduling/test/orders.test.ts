import { Random } from '@tautline/core';
import { checkSchedule, formatSchedule, ganttChart, Schedule } from '@tautline/scheduling';
import { describe, expect, it } from 'vitest';
import { seeds } from './random-problem';

function twoOrders(options) {
  const schedule = new Schedule({ horizon: 7 });
  const uses = [schedule.machine('saw')];
  for (const [name, weight] of Object.entries({ small: 1, big: 5 })) {
    const steps = [1, 3, 1].map((duration, i) => schedule.task(`${name} ${i}`, { duration, uses, ...options.task }));
    schedule.chain(steps);
    schedule.order(name, steps, { weight, due: 4, ...options.order });
  }
  schedule.minimize({ absentTasks: 10, tardiness: 1 });
  return schedule;
}

describe('an order', () => {
  it.each([{ order: { optional: true } }, { task: { optional: true } }])(
    'is whole or left out: %j',
    async (options) => {
      const schedule = twoOrders(options);
      const { tasks, orders, objective } = await schedule.solve();
      expect(orders).toEqual([
        { name: 'small', present: false, tardiness: 0 },
        { name: 'big', present: true, start: 0, end: 5, tardiness: 1 },
      ]);
      expect(objective).toBe(10 + 5);
      const torn = [...tasks, { name: 'small 0', start: 5, end: 6, mode: 0 }];
      expect(checkSchedule(schedule.problem, torn)).toContain('order small is scheduled without small 1');
      expect(formatSchedule(schedule.problem, tasks)).toMatch(/small +4 {2}left out\nbig +0 +5 +4 {2}late by 1$/);
    },
  );

  it('is blamed by its dates', async () => {
    const schedule = new Schedule();
    schedule.order('x', [schedule.task('a', { duration: 3 })], { release: 2, deadline: 4 });
    expect((await schedule.conflict()).sort()).toEqual(['deadline of order x', 'release of order x']);
  });

  it('keeps a chain that was stated before it, when it is left out', async () => {
    const schedule = new Schedule();
    const [a, b, c, d] = [...'abcd'].map((name) => schedule.task(name, { duration: 2 }));
    schedule.chain([a, b, c, d]);
    schedule.order('middle', [b, c], { optional: true });
    expect((await schedule.solve()).objective).toBe(4);
  });

  it('keeps the order of any tasks of a chain that can be present together, whenever orders are stated', () => {
    for (const seed of seeds(200)) {
      const random = new Random(seed);
      const schedule = new Schedule();
      const tasks = [...'abcdef'].map((name) => schedule.task(name, { duration: 1, optional: random.below(3) === 0 }));
      const owners = tasks.map(() => random.below(5));
      const chainAt = random.below(4);
      for (const k of [0, 1, 2, 3]) {
        if (k === chainAt) schedule.chain(tasks);
        const members = tasks.filter((_, i) => owners[i] === k);
        if (members.length > 0) schedule.order(`${k}`, members, { optional: random.below(4) > 0 });
      }
      const { problem } = schedule;
      const links = problem.precedences.map(({ from, to }) => `${from} ${to}`);
      expect(new Set(links).size).toBe(links.length);
      for (let subset = 0; subset < 64; subset++) {
        const present = [...tasks.keys()].filter((i) => (subset >> i) & 1);
        const plan = present.map((i) => ({ name: tasks[i].name, start: i, end: i + 1, mode: 0 }));
        if (checkSchedule(problem, plan).length > 0) continue;
        const needed = present.slice(1).map((to, k) => `${present[k]} ${to}`);
        expect(links, `seed ${seed}`).toEqual(expect.arrayContaining(needed));
      }
    }
  });

  it('binds tasks whose expressions are in use, or says why it cannot', async () => {
    const schedule = new Schedule({ horizon: 9 });
    const [a, b, c] = [...'abc'].map((name) => schedule.task(name, { duration: 1, optional: name !== 'c' }));
    schedule.model.add(a.present.and(c.start.ge(1)));
    expect(() => schedule.order('x', [c], { optional: true })).toThrow('before using an expression of "c"');
    schedule.order('x', [a, b]);
    expect(() => schedule.order('y', [b])).toThrow('order "y" lists "b", which belongs to the order "x" already');
    expect(() => schedule.order('x', [c])).toThrow('There is an order named "x" already');
    expect((await schedule.solve()).tasks).toHaveLength(3);
  });

  it('has a row and a due date in a chart, within a window', async () => {
    const schedule = twoOrders({ order: { optional: true } });
    const { tasks } = await schedule.solve();
    const chart = ganttChart(schedule.problem, tasks, { rows: 'orders', from: 1, to: 4 });
    expect(chart.match(/(?<=<title>)big[^<]*/g)).toEqual(['big 1: 1 to 4, due 4', 'big, due 4']);
    expect(chart).not.toContain('>saw<');
    expect(() => ganttChart(schedule.problem, tasks, { from: 4, to: 4 })).toThrow('must come after');
  });
});

describe('shop rules', () => {
  it('keep two tasks on one machine, whatever else they use', async () => {
    const schedule = new Schedule();
    const [m1, m2, m3] = ['m1', 'm2', 'm3'].map((name) => schedule.machine(name));
    const crew = schedule.renewable('crew', 2);
    const on = (name, ...machines) =>
      schedule.task(name, { duration: 2, uses: [crew], modes: machines.map((each) => ({ uses: [each] })) });
    const [a, b, c] = [on('a', m1, m2), on('b', m2, m3), on('c', m3)];
    expect(() => schedule.sameResource(a, c)).toThrow('"a" and "c" have no machine in common');
    schedule.sameResource(a, b);
    const { tasks } = await schedule.solve();
    expect(tasks.map(({ resources }) => resources[1])).toEqual(['m2', 'm2', 'm3']);
  });

  it('let a task wait for what another produces', async () => {
    const schedule = new Schedule();
    const dough = schedule.consumable('dough', 1);
    schedule.task('bake', { duration: 2, uses: [{ resource: dough, amount: 3 }] });
    schedule.task('knead', { duration: 4, produces: [{ resource: dough, amount: 2 }] });
    expect((await schedule.solve()).tasks.map(({ start }) => start)).toEqual([4, 0]);
    const produces = [schedule.machine('oven')];
    expect(() => schedule.task('x', { duration: 1, produces })).toThrow('must be consumable, but "oven" is not');
  });

  it.each([
    [false, 5],
    [true, 8],
  ])('with setupsInWorkingTime %s, start the first task at %i', async (setupsInWorkingTime, start) => {
    const schedule = new Schedule();
    const options = { setups: { red: { blue: 4 } }, initialFamily: 'red', breaks: [{ from: 1, to: 5 }] };
    schedule.task('blue', { duration: 1, uses: [schedule.machine('booth', { ...options, setupsInWorkingTime })] });
    expect(await schedule.solve()).toMatchObject({ tasks: [{ start }], measures: { setupTime: 4 } });
  });

  it.each([
    [false, 9],
    [true, 6],
  ])('with freesInBreaks %s, end at %i', async (freesInBreaks, objective) => {
    const schedule = new Schedule();
    const uses = [schedule.renewable('crew', 1)];
    schedule.task('long', { duration: 3, uses, pinned: 0, breaks: [{ from: 1, to: 4 }], stretch: true, freesInBreaks });
    schedule.task('short', { duration: 3, uses });
    expect((await schedule.solve()).objective).toBe(objective);
  });

  it('warn of a family that set-ups miss by its spelling', async () => {
    const schedule = new Schedule();
    const uses = [schedule.machine('booth', { setups: { 'dark red': { white: 9 } } })];
    for (const family of ['DarkRed ', 'white', 'green']) schedule.task(family, { duration: 1, uses });
    expect((await schedule.solve()).warnings).toEqual([
      'The family "DarkRed " needs no set-up on "booth", whose set-ups list it as "dark red".',
    ]);
  });

  it.each([
    [['white', 'black'], ['The set-ups of "booth" list the family "white" also as "White", which no task has.']],
    [['white', 'White'], []],
  ])('with the families %j, warn of set-ups that spell one in two ways: %j', async (families, warnings) => {
    const schedule = new Schedule();
    const uses = [schedule.machine('booth', { setups: { black: { White: 5 }, white: { black: 5 } } })];
    for (const family of families) schedule.task(family, { duration: 1, uses });
    expect((await schedule.solve()).warnings).toEqual(warnings);
  });

  it('refuse more pairs of modes on the same resource than the memory holds', () => {
    const schedule = new Schedule();
    const modes = Array.from({ length: 300 }, (_, duration) => ({ duration }));
    const uses = [schedule.machine('saw')];
    const [a, b] = [...'ab'].map((name) => schedule.task(name, { uses, modes }));
    const sameResource = Array(56).fill([0, 1]);
    expect(() => Schedule.from({ ...schedule.problem, sameResource })).toThrow('sameResource[55] takes at most');
    for (let i = 0; i < 55; i++) schedule.sameResource(a, b);
    expect(() => schedule.sameResource(a, b)).toThrow('5000000 pairs of modes in all');
  });

  it('prove the least set-ups of a dozen tasks over a wide horizon', async () => {
    const schedule = new Schedule({ horizon: 1e6 });
    const setups = { a: { b: 5, c: 9 }, b: { a: 7, c: 2 }, c: { a: 3, b: 8 } };
    const uses = [schedule.machine('booth', { setups })];
    for (let i = 0; i < 12; i++) schedule.task(`t${i}`, { duration: 10, uses, family: 'abc'[i % 3] });
    schedule.minimize('setupTime');
    expect(await schedule.solve({ conflictLimit: 20_000 })).toMatchObject({ status: 'optimal', objective: 5 });
  });
});
