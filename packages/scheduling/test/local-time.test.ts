import { checkSchedule, formatSchedule, ganttChart, Schedule } from '@tautline/scheduling';
import { describe, expect, it } from 'vitest';
import { breaksWithShifts } from '../src/problem/shifts';

const berlin = (origin, more = {}) =>
  new Schedule({ origin, unit: 'hour', timeZone: 'Europe/Berlin', horizon: 24 * 14, ...more });
const iso = (date) => date.toISOString().slice(0, 16);

describe('shifts', () => {
  it('are written out once for resources that work alike', () => {
    const schedule = berlin('2030-03-25');
    for (const name of 'ab') schedule.machine(name, { shifts: [{ from: '06:00', to: '14:00' }] });
    const { problem } = schedule;
    const [a, b] = problem.resources.map((resource) => breaksWithShifts(resource, problem, 0));
    expect(a).toHaveLength(15);
    expect(b).toBe(a);
  });

  it('lose no time to one that begins in the skipped hour', async () => {
    const schedule = berlin('2030-03-31', { unit: 'minute' });
    const shifts = ['02:30', '03:00'].map((from) => ({ from, to: '10:00' }));
    schedule.task('a', { duration: 10, uses: [schedule.machine('saw', { shifts })] });
    expect(iso((await schedule.solve()).tasks[0].startDate)).toBe('2030-03-31T01:00');
  });

  it.each([
    ['Europe/Berlin', '2030-03-25'],
    ['Europe/Berlin', '2030-10-21'],
    ['America/New_York', '2030-03-04'],
    ['Australia/Lord_Howe', '2030-04-01'],
    ['Asia/Kathmandu', '2030-01-07'],
  ])('leave open just what the wall clock of %s shows, in the weeks from %s', (timeZone, origin) => {
    const schedule = new Schedule({ origin, unit: 'minute', timeZone, horizon: 14 * 1440 });
    const holiday = new Date(Date.parse(origin) + 9 * 864e5).toISOString().slice(0, 10);
    const shifts = [
      { days: ['mon', 'wed'], from: '6:00', to: '14:30' },
      { days: ['tue', 'wed', 'sat'], from: '22:00', to: '05:00' },
    ];
    schedule.machine('m', { shifts, holidays: [holiday] });
    const { problem } = schedule;
    const breaks = breaksWithShifts(problem.resources[0], problem, 0);
    const wall = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'short' });
    for (let time = 0; time < problem.horizon; time += 15) {
      const [day, hour] = wall.format(Date.parse(problem.clock.origin) + time * 60_000).split(' ');
      const began = new Date(Date.parse(day) - (hour < '05:00' ? 864e5 : 0));
      const isDay = [1, 3].includes(began.getUTCDay()) && hour >= '06:00' && hour < '14:30';
      const isNight = [2, 3, 6].includes(began.getUTCDay()) && (hour >= '22:00' || hour < '05:00');
      const isOpen = (isDay || isNight) && ![day, iso(began).slice(0, 10)].includes(holiday);
      expect(!breaks.some(({ from, to }) => from <= time && time < to), `${day} ${hour}`).toBe(isOpen);
    }
  });

  it('make the night in which the clocks go back an hour longer', async () => {
    const schedule = berlin('2030-10-21');
    const uses = [schedule.machine('kiln', { shifts: [{ from: '22:00', to: '06:00' }] })];
    schedule.task('fire', { duration: 9, uses });
    const { tasks, status } = await schedule.solve();
    expect([status, iso(tasks[0].startDate)]).toEqual(['optimal', '2030-10-26T20:00']);
    expect(formatSchedule(schedule.problem, tasks)).toContain('2030-10-26 22:00  2030-10-27 06:00');
    const early = [{ ...tasks[0], start: tasks[0].start - 24, end: tasks[0].end - 24 }];
    expect(checkSchedule(schedule.problem, early)).toEqual(['fire runs during a break']);
  });

  it('count whole days across summer time, and survive a document', async () => {
    const schedule = berlin('2030-03-25', { unit: 'day', horizon: 30 });
    const shifts = [{ days: ['mon', 'tue', 'wed', 'thu', 'fri'] }];
    const crew = schedule.renewable('crew', 1, { shifts, holidays: [new Date('2030-04-01T23:00Z')] });
    schedule.task('build', { duration: 8, uses: [crew], stretch: true });
    const copy = Schedule.fromDocument(JSON.stringify(schedule.toDocument()));
    expect(copy.problem).toEqual(schedule.problem);
    expect(formatSchedule(copy.problem, (await copy.solve()).tasks)).toContain('2030-03-25  2030-04-05');
  });

  it('count the breaks before the origin for a task that is under way', async () => {
    const schedule = berlin('2030-01-08T08:00');
    const uses = [schedule.machine('lathe', { shifts: [{ from: '06:00', to: '14:00' }] })];
    schedule.task('shaft', { duration: 5, uses, stretch: true, pinned: '2030-01-07T12:00' });
    expect((await schedule.solve()).tasks).toMatchObject([{ start: -20, end: 1 }]);
  });

  it.each([
    [{ shifts: [{ days: ['monday'] }] }, 'shifts[0].days[0] must be one of sun, mon'],
    [{ shifts: [{ from: '25:00' }] }, 'shifts[0].from must be a time of day such as "06:00", not "25:00"'],
    [{ shifts: [{ from: '06:00', to: '06:30' }] }, 'shifts[0] is shorter than one hour'],
    [{ shifts: [] }, 'shifts must be from 1 to 100 shifts'],
    [{ holidays: ['2030-02-30'] }, 'holidays[0] must be a day that the calendar has'],
    [{ holidays: [3] }, 'holidays[0] must be a day such as "2030-12-25", not 3'],
  ])('refuse %j', (options, message) => {
    expect(() => berlin('2030-01-07').machine('m', options)).toThrow(message);
  });

  it('need a clock and a horizon of bounded length', () => {
    const add = (schedule) => () => schedule.machine('m', { shifts: [{}] });
    expect(add(new Schedule({ horizon: 9 }))).toThrow('new Schedule({ origin, unit })');
    expect(add(berlin('2030-01-07', { horizon: undefined }))).toThrow('needs a horizon');
    expect(add(berlin('2030-01-07', { horizon: 1e9 }))).toThrow('at most 3700 days');
    expect(() => berlin('2030-01-07', { timeZone: 'Berlin' })).toThrow('Schedule.timeZone must be a time zone');
  });
});

it.each([
  ['2030-03-31T01:00', 1],
  ['2030-03-31T02:00', 2],
  ['2030-03-31 04:00', 3],
  ['2030-03-31T04:00Z', 5],
  ['2030-04-01', 23],
])('the string %s stands for a time on the wall clock', (release, time) => {
  const schedule = berlin('2030-03-31');
  schedule.task('a', { duration: 1, release });
  expect(schedule.problem.tasks[0].release).toBe(time);
});

it('a chart has round times and weekdays on both sides of the change', async () => {
  const schedule = berlin('2030-03-30');
  schedule.task('a', { duration: 60 });
  const chart = ganttChart(schedule.problem, (await schedule.solve()).tasks);
  expect(new Set(chart.match(/(?<=>)\d\d:\d\d(?=<)/g))).toEqual(new Set(['00:00', '06:00', '12:00', '18:00']));
  expect(chart).toContain('Sun <tspan>2030-03-31');
});
