// Checks of times, dates and clocks.
import { instantOf, timeAt, UNIT_MS } from './clock';
import { integer, oneOf, record, reject } from './fields';
import { validOrigin } from './origin';
import type { Clock, TimeUnit } from './types';
import { instantAtWall, validZone, zoneOffset } from './zone';

/**
 * An integer, a Date or an ISO string. A date between two steps goes by `round`, the way that keeps the constraint; or
 * is refused.
 */
export function validTime(value: unknown, place: string, clock?: Clock, round?: (time: number) => number): number {
  const isWritten = typeof value === 'string' && /^\s*\d{4}([-/]\d|\d{4}T)/.test(value);
  if (!(value instanceof Date) && !isWritten) return integer(value, place);
  if (value instanceof Date && Number.isNaN(value.getTime())) reject(place, 'a time', value);
  if (!clock) {
    throw new TypeError(
      `${place} is a ${isWritten ? 'date' : 'Date'}, which needs a clock: new Schedule({ origin, unit }).`,
    );
  }
  const date = value instanceof Date ? value : new Date(validOrigin(value, place, (wall) => instantOf(clock, wall)));
  const time = timeAt(clock, date);
  if (!round && !Number.isInteger(time)) {
    throw new RangeError(`${place} (${date.toISOString()}) is not a whole number of ${clock.unit}s from the origin.`);
  }
  return integer(round ? round(time) : time, place);
}

/** An origin, a unit and perhaps a time zone. */
export function validClock(value: unknown, place: string): Clock {
  const fields = record(value, place, ['origin', 'unit', 'timeZone']);
  const timeZone = fields.timeZone === undefined ? undefined : validZone(fields.timeZone, `${place}.timeZone`);
  const inZone = timeZone && ((wall: number) => instantAtWall((instant) => zoneOffset(timeZone, instant), wall));
  const origin = validOrigin(fields.origin, `${place}.origin`, inZone || undefined);
  const unit = oneOf(fields.unit, `${place}.unit`, Object.keys(UNIT_MS) as TimeUnit[]);
  return { origin, unit, ...(timeZone && { timeZone }) };
}

/** The clock of a problem that may have been written by hand, and so may spell its origin in any way. */
export function clockOf({ clock }: { readonly clock?: Clock }): Clock | undefined {
  return clock && validClock({ origin: clock.origin, unit: clock.unit, timeZone: clock.timeZone }, 'problem.clock');
}
