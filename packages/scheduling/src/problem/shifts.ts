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
const MOST_REMEMBERED = 64;
/** Above what a schedule may have to be solved. */
const MOST_GAPS = 3_000_000;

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

/** Resources often work the same shifts, and then share one list. */
const written = new WeakMap<Clock, Map<string, readonly Period[]>>();

/** A resource's breaks, with its holidays and its time off shift from `since` to the horizon. They round outwards. */
export function breaksWithShifts(
  resource: WorkingTerms,
  { clock, horizon = 0 }: Setting,
  since: number,
): readonly Period[] {
  const { breaks = [], shifts, holidays = [] } = resource;
  if (!clock) return breaks;
  const known = written.get(clock) ?? new Map<string, readonly Period[]>();
  const key = JSON.stringify([horizon, since, shifts, holidays]);
  const off = known.get(key) ?? timeOff(clock, resource, since, horizon);
  if (known.size >= MOST_REMEMBERED) known.clear();
  written.set(clock, known.set(key, off));
  return breaks.length > 0 ? [...breaks, ...off] : off;
}

function timeOff(clock: Clock, { shifts, holidays = [] }: WorkingTerms, since: number, horizon: number): Period[] {
  const [origin, unit] = [Date.parse(clock.origin), UNIT_MS[clock.unit]];
  const timeOf = (wall: number): number => (instantOf(clock, wall) - origin) / unit;
  const gaps: Period[] = [];
  const close = (from: number, to: number): void => {
    if (from < to) gaps.push({ from: Math.floor(from) + 0, to: Math.ceil(to) + 0 });
  };
  const closed = new Set(holidays.map((day) => Date.parse(day)));
  for (const day of closed) close(timeOf(day), timeOf(day + DAY));
  if (!shifts) return gaps;
  const [first, last] = [since, horizon].map((time) => Math.floor(wallOf(clock, origin + time * unit) / DAY) * DAY);
  requireDays((last - first) / DAY / 2, 'Shifts');
  const inOrder = shifts.map((shift) => ({ days: shift.days, hours: hoursOf(shift) }));
  inOrder.sort((a, b) => a.hours[0] - b.hours[0]);
  let free = since;
  for (let day = first - DAY; day <= last; day += DAY) {
    if (closed.has(day)) continue;
    const weekday = WEEKDAYS[new Date(day).getUTCDay()];
    // Reading the zone is slow, and is needed only where the clocks change during the day's shifts.
    const midnight = instantOf(clock, day);
    const isSteady = instantOf(clock, day + 2 * DAY) - midnight === 2 * DAY && wallOf(clock, midnight) === day;
    const at = (hour: number): number => (isSteady ? (midnight + hour - origin) / unit : timeOf(day + hour));
    const spans = inOrder.filter(({ days }) => !days || days.includes(weekday)).map(({ hours }) => hours.map(at));
    // A shift that begins in a skipped hour may fall behind the next.
    for (const [from, to] of isSteady ? spans : spans.sort((a, b) => a[0] - b[0])) {
      close(free, from);
      free = Math.max(free, from, to);
    }
  }
  close(free, horizon);
  return gaps;
}

export function followsWallClock(resource: ResourceData): boolean {
  return resource.kind !== 'consumable' && (resource.shifts !== undefined || resource.holidays !== undefined);
}

/** The same problem with breaks in the place of shifts and holidays. */
export function* withPlainBreaks(problem: ScheduleProblem, since: number): Generator<undefined, ScheduleProblem, void> {
  const resources = [...problem.resources];
  const lists = new Set<readonly Period[]>();
  let count = 0;
  for (const [i, resource] of resources.entries()) {
    if (resource.kind === 'consumable' || !followsWallClock(resource)) continue;
    const breaks = breaksWithShifts(resource, problem, since);
    if (!lists.has(breaks)) count += breaks.length;
    lists.add(breaks);
    if (count > MOST_GAPS) throw new RangeError(`Shifts end over ${MOST_GAPS} times in all. Shorten the horizon.`);
    resources[i] = { ...resource, breaks, shifts: undefined, holidays: undefined };
    yield;
  }
  return { ...problem, resources };
}
