// Shifts and holidays, which follow the wall clock: their checks, and the breaks that they come to.
import { instantOf, UNIT_MS, wallOf } from './clock';
import { list, oneOf, optionalFields, record, reject } from './fields';
import { validOrigin } from './origin';
import type { Clock, Period, ResourceData, ScheduleProblem, Shift, WorkingTerms } from './types';

type Setting = Pick<ScheduleProblem, 'clock' | 'horizon'>;

/** In the order of `Date.getUTCDay`. */
export const WEEKDAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'] as const;
const DAY = UNIT_MS.day;
const MOST_SHIFTS = 100;
const MOST_DAYS = 3700;

function requireClock({ clock }: Setting, place: string): Clock {
  if (!clock) throw new TypeError(`${place} follow the calendar, which needs: new Schedule({ origin, unit }).`);
  if (clock.unit === 'week') throw new TypeError(`${place} need a unit of a day or less, not a week.`);
  return clock;
}

function validTimeOfDay(value: unknown, place: string): string {
  const isTime = typeof value === 'string' && /^(([01]?\d|2[0-3]):[0-5]\d|24:00)$/.test(value);
  return isTime ? value.padStart(5, '0') : reject(place, 'a time of day such as "06:00"', value);
}

function validDays(value: unknown, place: string): Shift['days'] {
  const days = list(value, place, (day, at) => oneOf(day, at, WEEKDAYS));
  return days.length > 0 ? days : reject(place, 'one day or more', value);
}

/** A shift's beginning and end, in milliseconds on the wall clock from the midnight before it. */
function hoursOf({ from = '00:00', to = '24:00' }: Shift): [number, number] {
  const [begin, end] = [from, to].map((time) => {
    const [hours, minutes] = time.split(':').map(Number);
    return hours * UNIT_MS.hour + minutes * UNIT_MS.minute;
  });
  return [begin, end > begin ? end : end + DAY];
}

export function validShifts(value: unknown, place: string, setting: Setting): Shift[] {
  const { unit } = requireClock(setting, place);
  if (setting.horizon === undefined) {
    throw new TypeError(`${place} recur, so the schedule needs a horizon: new Schedule({ horizon }).`);
  }
  requireDays((setting.horizon * UNIT_MS[unit]) / DAY, place);
  const shifts = list(value, place, (item, at): Shift => {
    const checks = { days: validDays, from: validTimeOfDay, to: validTimeOfDay };
    const shift = optionalFields(record(item, at, ['days', 'from', 'to']), at, checks);
    const [from, to] = hoursOf(shift);
    if (to - from >= UNIT_MS[unit]) return shift;
    throw new RangeError(`${at} is shorter than one ${unit}. Take a finer unit.`);
  });
  if (shifts.length === 0 || shifts.length > MOST_SHIFTS) reject(place, `from 1 to ${MOST_SHIFTS} shifts`, value);
  return shifts;
}

function requireDays(days: number, place: string): void {
  if (days > MOST_DAYS) throw new RangeError(`${place} cover at most ${MOST_DAYS} days. Shorten the horizon.`);
}

/** Days as "2030-12-25". A Date stands for its day on the wall clock. */
export function validHolidays(value: unknown, place: string, setting: Setting): string[] {
  const clock = requireClock(setting, place);
  return list(value, place, (item, at) => {
    const isDate = item instanceof Date && !Number.isNaN(item.getTime());
    const day = isDate ? new Date(wallOf(clock, item.getTime())).toISOString().slice(0, 10) : item;
    if (typeof day !== 'string' || !/^\d{4}-\d\d-\d\d$/.test(day)) reject(at, 'a day such as "2030-12-25"', item);
    return validOrigin(day, at);
  });
}

/** A resource's breaks, with its holidays and its time off shift from `since` to the horizon. They round outwards. */
export function breaksWithShifts(resource: WorkingTerms, { clock, horizon = 0 }: Setting, since: number): Period[] {
  const { breaks = [], shifts, holidays = [] } = resource;
  if (!clock) return [...breaks];
  const [origin, unit] = [Date.parse(clock.origin), UNIT_MS[clock.unit]];
  const timeOf = (wall: number): number => (instantOf(clock, wall) - origin) / unit;
  const closed = new Set(holidays.map((day) => Date.parse(day)));
  const gaps = Array.from(closed, (day) => [timeOf(day), timeOf(day + DAY)]);
  if (shifts) {
    const [first, last] = [since, horizon].map((time) => Math.floor(wallOf(clock, origin + time * unit) / DAY) * DAY);
    requireDays((last - first) / DAY / 2, 'Shifts');
    const inOrder = shifts.map((shift) => ({ days: shift.days, hours: hoursOf(shift) }));
    inOrder.sort((a, b) => a.hours[0] - b.hours[0]);
    let free = since;
    for (let day = first - DAY; day <= last; day += DAY) {
      const weekday = WEEKDAYS[new Date(day).getUTCDay()];
      for (const { days, hours } of closed.has(day) ? [] : inOrder) {
        if (days && !days.includes(weekday)) continue;
        const from = timeOf(day + hours[0]);
        if (from > free) gaps.push([free, from]);
        free = Math.max(free, timeOf(day + hours[1]));
      }
    }
    if (free < horizon) gaps.push([free, horizon]);
  }
  return [...breaks, ...gaps.map(([from, to]) => ({ from: Math.floor(from) + 0, to: Math.ceil(to) + 0 }))];
}

export function followsWallClock(resource: ResourceData): boolean {
  return resource.kind !== 'consumable' && (resource.shifts !== undefined || resource.holidays !== undefined);
}

/** The same problem with breaks in the place of shifts and holidays. */
export function withPlainBreaks(problem: ScheduleProblem, since: number): ScheduleProblem {
  const resources = problem.resources.map((resource) =>
    resource.kind !== 'consumable' && followsWallClock(resource)
      ? { ...resource, breaks: breaksWithShifts(resource, problem, since), shifts: undefined, holidays: undefined }
      : resource,
  );
  return { ...problem, resources };
}
