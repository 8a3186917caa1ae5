import { checkInteger } from '@tautline/core';

/** Returns `value` if it is a whole number from 1 to `most`, and throws otherwise, naming `place`. */
export function checkCount(value: unknown, place: string, most: number): number {
  const count = checkInteger(value, place);
  if (count < 1 || count > most) throw new RangeError(`${place} must be from 1 to ${most}, but is ${count}`);
  return count;
}
