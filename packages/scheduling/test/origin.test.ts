import { formatSchedule, Schedule } from '@tautline/scheduling';
import { expect, it } from 'vitest';

const originOf = (origin) => new Schedule({ origin, unit: 'hour' }).problem.clock.origin;

it.each([
  ['2030-01-07 08:00+0100', '2030-01-07T08:00+01:00'],
  ['2030-01-07 08:00:00+01', '2030-01-07T08:00:00+01:00'],
  ['2030-01-07 08:00:00 -0530', '2030-01-07T08:00:00-05:30'],
  ['2030-01-07 08:00:00 +0100 CET', '2030-01-07T08:00:00+01:00'],
  ['2030-01-07 08:00:00 UTC', '2030-01-07T08:00:00Z'],
  [' 2030/1/7 8:00 GMT+1\n', '2030-01-07T08:00+01:00'],
  ['2030-01-07t08:00:00,25z', '2030-01-07T08:00:00.25Z'],
  ['20300107T080000Z', '2030-01-07T08:00:00Z'],
  ['2030-01-07T08\u221203', '2030-01-07T08:00-03:00'],
  ['2030-01-07T08:00+01:00[Europe/Paris]', '2030-01-07T08:00+01:00'],
  ['2030-01-07T08:00:00.000000+01:00', '2030-01-07T08:00:00.000000+01:00'],
  ['2032-02-29', '2032-02-29'],
])('reads the origin %j', (given, kept) => {
  expect(originOf(given)).toBe(kept);
});

it.each([
  ['2030-01-07 08:00', 'has no UTC offset'],
  ['2030-02-30', 'a day that the calendar has'],
  ['2030-13-01T08:00Z', 'a day that the calendar has'],
  ['2030-01-07T08:61Z', 'a time that the day has'],
  ['2030-01-07T08:00+25:00', 'an offset of less than a day'],
  ['2030-01-07 08:00 CET', 'with its UTC offset'],
  ['2030-01-07 8:00 +0100 PM', 'with its UTC offset'],
  ['01/07/2030', 'such as "2030-01-07T08:00+01:00"'],
])('refuses the origin %j', (given, cause) => {
  expect(() => originOf(given)).toThrow(cause);
});

it('gives dates and labels in the offset of such an origin', async () => {
  const clock = { origin: '2030-01-07 08:00+0100', unit: 'hour' };
  const problem = { clock, resources: [], tasks: [{ name: 'a', modes: [{ duration: 2, uses: [] }] }], precedences: [] };
  const { tasks } = await Schedule.fromDocument({ format: 'tautline-schedule', version: 1, problem }).solve();
  expect(tasks[0].endDate).toEqual(new Date('2030-01-07T09:00Z'));
  expect(formatSchedule(problem, tasks)).toContain('2030-01-07 08:00  2030-01-07 10:00');
});
