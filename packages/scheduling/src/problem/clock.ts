import type { Clock, TimeUnit } from './types';
import { instantAtWall, zoneOffset } from './zone';

/** Milliseconds in each unit. */
export const UNIT_MS: Readonly<Record<TimeUnit, number>> = {
  millisecond: 1,
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: 86_400_000,
  week: 604_800_000,
};

/** The instant of a time. */
export function dateAt(clock: Clock, time: number): Date {
  return new Date(Date.parse(clock.origin) + time * UNIT_MS[clock.unit]);
}

/** The time of an instant, with a fraction if it falls between two steps. */
export function timeAt(clock: Clock, date: Date): number {
  return (date.getTime() - Date.parse(clock.origin)) / UNIT_MS[clock.unit];
}

/** A time as people read it: the number, or the date on the wall clock, as finely as the unit asks. */
export function timeLabel(clock: Clock | undefined, time: number): string {
  if (!clock) return String(time);
  const local = new Date(wallOf(clock, Date.parse(clock.origin) + time * UNIT_MS[clock.unit]));
  if (Number.isNaN(local.getTime())) return String(time);
  // Cut from the end, since a year past 9999 is longer.
  const spare = { millisecond: 1, second: 5, minute: 8, hour: 8, day: 14, week: 14 }[clock.unit];
  return local.toISOString().slice(0, -spare).replace('T', ' ');
}

/** What the wall clock reads at an instant. Both are in milliseconds from 1970. */
export function wallOf(clock: Clock, instant: number): number {
  return instant + offsetAt(clock, instant);
}

/** The instant at which the wall clock has a reading. */
export function instantOf(clock: Clock, wall: number): number {
  return instantAtWall((instant) => offsetAt(clock, instant), wall);
}

/** Steps of a day or more are too coarse for summer time, and keep the offset of the origin. */
function offsetAt(clock: Clock, instant: number): number {
  const { timeZone, origin, unit } = clock;
  if (timeZone) return zoneOffset(timeZone, UNIT_MS[unit] < UNIT_MS.day ? instant : Date.parse(origin));
  const offset = /([+-])(\d\d):(\d\d)$/.exec(clock.origin);
  if (!offset) return 0;
  return (offset[1] === '-' ? -1 : 1) * (Number(offset[2]) * UNIT_MS.hour + Number(offset[3]) * UNIT_MS.minute);
}

/** The instant in ISO 8601 with this computer's UTC offset, so that labels show the user's own wall clock. */
export function localIsoString(date: Date): string {
  const ahead = -Math.round(date.getTimezoneOffset());
  if (ahead === 0) return date.toISOString();
  const wall = new Date(date.getTime() + ahead * UNIT_MS.minute).toISOString().slice(0, -1);
  const hoursAndMinutes = new Date(Math.abs(ahead) * UNIT_MS.minute).toISOString().slice(11, 16);
  return `${wall}${ahead < 0 ? '-' : '+'}${hoursAndMinutes}`;
}
