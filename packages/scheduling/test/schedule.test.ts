import { predicate, Solver } from '@tautline/model';
import { Schedule } from '@tautline/scheduling';
import { describe, expect, it } from 'vitest';

const spans = ({ tasks }) => tasks.map(({ name, start, end }) => `${name} ${start}-${end}`);

describe('Schedule', () => {
  it('applies set-ups between direct successors only', async () => {
    const schedule = new Schedule();
    const setups = { black: { white: 50, rinse: 1 }, white: { black: 60 } };
    const uses = [schedule.machine('booth', { setups })];
    schedule.chain(['black', 'white'].map((name) => schedule.task(name, { duration: 2, uses })));
    expect((await schedule.solve()).objective).toBe(54);
    schedule.task('rinse', { duration: 1, uses, optional: true });
    expect(spans(await schedule.solve())).toEqual(['black 0-2', 'white 4-6', 'rinse 3-4']);
  });

  it('keeps the order of a chain across absent tasks', async () => {
    const schedule = new Schedule();
    schedule.chain([...'abcd'].map((name) => schedule.task(name, { duration: 2, optional: 'bc'.includes(name) })));
    expect(spans(await schedule.solve())).toEqual(['a 0-2', 'd 2-4']);
  });

  it('takes names that objects inherit', async () => {
    const schedule = new Schedule();
    const uses = [schedule.machine('m', { setups: { constructor: { other: 1 } } })];
    for (const name of ['constructor', '__proto__', 'name']) schedule.task(name, { duration: 1, uses });
    expect((await schedule.solve()).objective).toBe(3);
  });

  it('avoids a break or stretches over it', async () => {
    const schedule = new Schedule({ horizon: 100 });
    const uses = [schedule.renewable('crew', 2, { breaks: [{ from: 8, to: 24, every: 24 }] })];
    schedule.task('whole', { duration: 6, release: 3, uses });
    schedule.task('paused', { duration: 14, release: 3, uses, stretch: true });
    schedule.minimize('flowTime');
    expect(spans(await schedule.solve())).toEqual(['whole 24-30', 'paused 3-49']);
  });

  it('obeys a year of daily breaks', async () => {
    const schedule = new Schedule({ horizon: 365 * 24 });
    const uses = [schedule.machine('lathe', { breaks: [{ from: 8, to: 24, every: 24 }] })];
    const release = 200 * 24;
    schedule.task('whole', { duration: 6, release: release + 3, uses });
    schedule.task('paused', { duration: 14, release: release + 3, uses, stretch: true });
    const { status, objective } = await new Solver(schedule.compile()).solve();
    expect([status, objective - release]).toEqual(['optimal', 55]);
  });

  it('takes Dates, moving limits between two steps to the safe side', async () => {
    const at = (time) => new Date(`2030-01-07T${time}Z`);
    const schedule = new Schedule({ origin: at('08:00'), unit: 'hour' });
    schedule.task('a', { duration: 2, release: at('09:10'), deadline: at('12:50') });
    expect(schedule.problem.tasks[0]).toMatchObject({ release: 2, deadline: 4 });
    expect((await schedule.solve()).tasks).toMatchObject([{ start: 2, startDate: at('10:00'), endDate: at('12:00') }]);
    expect(() => schedule.task('b', { duration: 1, pinned: at('09:10') })).toThrow('not a whole number of hours');
  });

  it('solves with millisecond timestamps', async () => {
    const now = 1_800_000_000_000;
    const schedule = new Schedule();
    const uses = [
      schedule.machine('m', { breaks: [{ from: now + 90_000, to: now + 100_000 }] }),
      schedule.renewable('r', 1),
    ];
    for (const name of 'abc') schedule.task(name, { duration: 60_000, release: now, deadline: now + 1e9, uses });
    expect(await schedule.solve()).toMatchObject({ status: 'optimal', objective: now + 220_000 });
  });

  it('solves an empty schedule', async () => {
    expect(await new Schedule().solve()).toMatchObject({ status: 'optimal', objective: 0, tasks: [] });
  });

  it('mixes with constraints and objectives of the model', async () => {
    const schedule = new Schedule({ horizon: 1000 });
    const uses = [schedule.machine('m')];
    const a = schedule.task('a', { duration: 3, uses });
    schedule.model.add(a.start.ge(500));
    const b = schedule.task('b', { duration: { min: 1, max: 9 }, uses, release: 500 });
    schedule.model.add(predicate([a.start], ([start]) => start % 7 === 0));
    schedule.model.add(schedule.measure('makespan').le(512));
    schedule.maximize(b.duration);
    const result = await schedule.solve();
    expect([result.objective, ...spans(result)]).toEqual([5, 'a 504-507', 'b 507-512']);
    expect(() => schedule.machine('late')).toThrow('cannot change');
  });

  it('reports improvements with exact values, and stops at a signal', async () => {
    const schedule = new Schedule();
    const uses = [schedule.machine('m')];
    for (const duration of [4, 2, 7]) schedule.task(`t${duration}`, { duration, uses, due: 3 });
    schedule.minimize('tardiness');
    const seen = [];
    await schedule.solve({ onSchedule: ({ objective, measures }) => seen.push([objective, measures.tardiness]) });
    expect(seen.at(-1)).toEqual([13, 13]);
    expect(await schedule.solve({ signal: AbortSignal.abort() })).toMatchObject({ status: 'unknown', tasks: [] });
  });

  it('survives JSON', () => {
    const schedule = new Schedule({ name: 'plan', origin: new Date(0), unit: 'day', horizon: 30 });
    const crew = schedule.renewable('crew', 2, { periods: [{ from: 3, capacity: 1 }] });
    const modes = [{ duration: 1, uses: [{ resource: crew, amount: 2 }] }, { duration: { min: 2, max: 3 } }];
    schedule.precedence(schedule.task('a', { modes }), schedule.task('b', { duration: 1 }), { maxLag: 2 });
    schedule.minimize({ makespan: 2, flowTime: 1 });
    expect(Schedule.from(JSON.parse(JSON.stringify(schedule.problem))).problem).toStrictEqual(schedule.problem);
  });
});

describe('names of constraints', () => {
  function overbooked() {
    const schedule = new Schedule();
    const uses = [schedule.renewable('crew', 1)];
    const sand = schedule.task('sand', { duration: 3, uses, pinned: 1 });
    schedule.task('paint', { duration: 2, uses, deadline: 5 });
    schedule.precedence(sand, schedule.task('wax', { duration: 1, release: 2, deadline: 50 }));
    return schedule;
  }

  it('explain a clash', async () => {
    expect((await overbooked().conflict()).sort()).toEqual(['capacity of crew', 'deadline of paint', 'pin of sand']);
    expect(await new Schedule().conflict()).toEqual([]);
  });

  it('say what to drop, and what keeps a task from a time', async () => {
    const schedule = overbooked();
    expect(await schedule.correction()).toEqual([
      expect.stringMatching(/capacity of crew|deadline of paint|pin of sand/),
    ]);
    const roomy = new Schedule();
    const uses = [roomy.machine('booth')];
    roomy.task('sand', { duration: 3, uses, pinned: 1 });
    const paint = roomy.task('paint', { duration: 2, uses, optional: true });
    expect(await roomy.correction()).toEqual([]);
    expect(await roomy.whyNot(paint, 2)).toEqual(['pin of sand', 'capacity of booth']);
    expect(await roomy.whyNot(paint, 1000)).toBeNull();
    await expect(schedule.whyNot(paint, 2)).rejects.toThrow('a task of this schedule');
    const short = new Schedule({ horizon: 5 });
    expect(await short.whyNot(short.task('a', { duration: 2 }), 4)).toEqual(['horizon']);
  });

  it('leave soft constraints to count on top of the makespan', async () => {
    const schedule = new Schedule({ horizon: 20 });
    const { start } = schedule.task('a', { duration: 2 });
    schedule.model.addSoft(start.ge(3), { weight: 10 });
    schedule.model.addSoft(start.ge(9), { weight: 1 });
    expect(await schedule.solve()).toMatchObject({ status: 'optimal', objective: 6, tasks: [{ start: 3 }] });
    expect(() => schedule.toDocument()).toThrow('would lose');
  });

  it('blame the horizon for a task that is longer', async () => {
    const schedule = new Schedule({ horizon: 2 });
    schedule.task('a', { duration: 3 });
    expect(await schedule.conflict()).toEqual(['horizon']);
  });

  it('switch constraints off, and the makespan stays exact', () => {
    const solver = new Solver(overbooked().compile());
    solver.disable('deadline of paint');
    expect(solver.solveSync().objective).toBe(6);
    solver.disable('sand before wax');
    solver.disable('capacity of crew');
    expect(solver.solveSync().objective).toBe(4);
  });
});

describe('slips', () => {
  it.each([
    [(s) => s.task('b', {}), 'task "b".duration must be an integer, not undefined'],
    [(s) => s.task('b', { duration: 1.5 }), 'task "b".duration must be an integer, not 1.5'],
    [(s) => s.task('b', { duration: '3' }), 'must be an integer, not "3"'],
    [(s) => s.task('b', { duration: -1 }), 'must be at least 0'],
    [(s) => s.task('b', { duration: { min: 3, max: 2 } }), 'duration.max must be at least 3'],
    [(s) => s.task('b', { duration: 1, dealine: 3 }), 'has no option "dealine"'],
    [(s) => s.task('b', { modes: [] }), 'one mode or more'],
    [(s) => s.task('b', { modes: [{ duration: 1 }, {}] }), 'task "b".modes[1].duration'],
    [(s) => s.task('b', { duration: 1, due: new Date() }), 'needs a clock'],
    [(s) => s.task('b', { duration: 1, uses: ['saw'] }), 'uses[0] must be a resource of this schedule'],
    [(s) => s.task('b', { duration: 1, uses: [new Schedule().machine('saw')] }), 'a resource of this schedule'],
    [(s) => s.task('b', { duration: 1, uses: [...s.resources, ...s.resources] }), 'uses "saw" twice'],
    [(s) => s.task('b', { duration: 1, uses: [{ resource: s.resources[0], amount: 2 }] }), 'at most 1'],
    [(s) => s.task('b', { duration: 0, uses: s.resources }), 'since "saw" has set-up times'],
    [(s) => s.task('a', { duration: 1 }), 'a task named "a" already'],
    [(s) => s.machine('m', { breaks: [{ from: 1, to: 2, every: 5 }] }), 'needs a horizon'],
    [(s) => s.machine('m', { breaks: [{ from: 3, to: 2 }] }), 'before it begins'],
    [(s) => s.renewable('r', Number.NaN), 'renewable "r".capacity must be an integer, not NaN'],
    [(s) => s.precedence(s.tasks[0], 'a'), 'a task of this schedule'],
    [(s) => s.precedence(s.tasks[0], s.tasks[0], { minLag: 2, maxLag: 1 }), 'at least minLag'],
    [(s) => s.minimize('lateness'), 'one of makespan, tardiness'],
    [(s) => s.tasks[0].start, 'needs a horizon'],
    [(s) => Schedule.from({ ...s.problem, precedences: [{ from: 0, to: 1 }] }), 'problem.precedences[0].to'],
    [() => new Schedule({ unit: 'hour' }), 'Schedule.origin must be'],
  ])('get their cause and leave the schedule usable: %#', async (slip, message) => {
    const schedule = new Schedule();
    schedule.task('a', { duration: 2, uses: [schedule.machine('saw', { setups: {} })] });
    expect(() => slip(schedule)).toThrow(message);
    expect(spans(await schedule.solve())).toEqual(['a 0-2']);
  });
});
