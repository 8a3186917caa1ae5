import { reject } from './fields';

const DATE = /^(\d{4})(?:[-/](\d\d?)[-/](\d\d?)|(\d\d)(\d\d))/;
const TIME = /^(?:T| +)(\d\d?)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d{1,9})\d*)?)?)?/i;
/** The name of a zone may follow, as in "+01:00[Europe/Paris]", "+0100 CET" or "GMT+0100 (CET)". */
const OFFSET =
  /^ *(?:Z|UTC|GMT|(?:UTC|GMT)?([+\u2212-])(\d\d?)(?::?(\d\d))?)(?: ?\[[^\]]+\]| \([^)]+\)| [A-Z]{3,5})?$/i;

const EXPECTED = 'a date, or a date and time with its UTC offset, such as "2030-01-07T08:00+01:00"';

/**
 * An instant as ISO 8601, RFC 3339 and databases write it, in the one spelling that `Date.parse` reads alike
 * everywhere. A date alone is midnight in UTC, unless there is a wall clock, whose `instantOf` reads all that has no offset.
 */
export function validOrigin(value: unknown, place: string, instantOf?: (wall: number) => number): string {
  const onWall = (wall: string): string | undefined => instantOf && new Date(instantOf(Date.parse(wall))).toISOString();
  const text = typeof value === 'string' ? value.trim() : '';
  const date = DATE.exec(text) ?? reject(place, EXPECTED, value);
  const day = `${date[1]}-${twoDigits(date[2] ?? date[4])}-${twoDigits(date[3] ?? date[5])}`;
  // `Date` alone would take 30 February for a day in March.
  if (new Date(day).getUTCDate() !== Number(day.slice(-2))) reject(place, 'a day that the calendar has', value);
  const afterDate = text.slice(date[0].length);
  if (afterDate === '') return onWall(day) ?? day;

  const [time, hour, minute, second, fraction] = TIME.exec(afterDate) ?? reject(place, EXPECTED, value);
  const afterTime = afterDate.slice(time.length);
  const wall = `${day}T${twoDigits(hour)}:${twoDigits(minute)}${second ? `:${second}` : ''}${fraction ? `.${fraction}` : ''}`;
  if (Number.isNaN(Date.parse(`${wall}Z`))) reject(place, 'a time that the day has', value);
  if (afterTime === '' && instantOf) return onWall(`${wall}Z`) as string;
  if (afterTime === '') {
    throw new TypeError(
      `${place} has no UTC offset, so it is no one instant. Write "${wall}Z" or "${wall}+01:00", say, or give a timeZone.`,
    );
  }

  const [, sign, hours, minutes] = OFFSET.exec(afterTime) ?? reject(place, EXPECTED, value);
  const origin = sign ? `${wall}${sign === '+' ? '+' : '-'}${twoDigits(hours)}:${twoDigits(minutes)}` : `${wall}Z`;
  return Number.isNaN(Date.parse(origin)) ? reject(place, 'a time with an offset of less than a day', value) : origin;
}

function twoDigits(digits = '0'): string {
  return digits.padStart(2, '0');
}
