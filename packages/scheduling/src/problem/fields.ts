// Checks of single values. `place` says where the value stands, for the error message.

/** The greatest time, duration or amount. */
export const MAX_NUMBER = 1e15;

/** Throws the error for a value that is not what its place needs. */
export function reject(place: string, expected: string, value: unknown): never {
  throw new TypeError(`${place} must be ${expected}, not ${describe(value)}.`);
}

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'an invalid Date' : 'a Date';
  if (Array.isArray(value)) return value.length === 0 ? 'an empty array' : 'an array';
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** A plain object. With `keys`, any other key is refused, so that a misspelt option is never ignored. */
export function record(value: unknown, place: string, keys?: readonly string[]): Record<string, unknown> {
  if (Object.prototype.toString.call(value) !== '[object Object]') reject(place, 'an object', value);
  const fields = value as Record<string, unknown>;
  const stray = keys && Object.keys(fields).find((key) => !keys.includes(key));
  if (stray !== undefined) throw new TypeError(`${place} has no option "${stray}". It takes ${keys?.join(', ')}.`);
  return fields;
}

/** An array, each item mapped with its own place. */
export function list<T>(value: unknown, place: string, item: (value: unknown, place: string) => T): T[] {
  if (!Array.isArray(value)) reject(place, 'an array', value);
  return Array.from(value, (entry, i) => item(entry, `${place}[${i}]`));
}

/** An integer within bounds. */
export function integer(value: unknown, place: string, min = -MAX_NUMBER, max = MAX_NUMBER): number {
  if (typeof value !== 'number' || !Number.isInteger(value)) reject(place, 'an integer', value);
  if (value < min) reject(place, `at least ${min}`, value);
  if (value > max) reject(place, `at most ${max}`, value);
  return value + 0; // Turns -0 into 0.
}

/** An integer from 0. */
export function natural(value: unknown, place: string): number {
  return integer(value, place, 0);
}

/** A string that is not empty. */
export function text(value: unknown, place: string): string {
  return typeof value === 'string' && value !== '' ? value : reject(place, 'a string that is not empty', value);
}

/** A boolean. */
export function flag(value: unknown, place: string): boolean {
  return typeof value === 'boolean' ? value : reject(place, 'true or false', value);
}

/** One of some strings. */
export function oneOf<T extends string>(value: unknown, place: string, choices: readonly T[]): T {
  return choices.find((choice) => choice === value) ?? reject(place, `one of ${choices.join(', ')}`, value);
}

/** Reads those of the fields that are set, each by its own check, and leaves the others out. */
export function optionalFields<T extends object>(
  fields: Record<string, unknown>,
  place: string,
  checks: { readonly [Key in keyof T]: (value: unknown, place: string) => T[Key] },
): Partial<T> {
  const result: Partial<T> = {};
  for (const key in checks) {
    if (fields[key] !== undefined) result[key] = checks[key](fields[key], `${place}.${key}`);
  }
  return result;
}
