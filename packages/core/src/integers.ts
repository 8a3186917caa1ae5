/** Variables take values within ±MAX_VALUE, so that a few of them can be added exactly in doubles. */
export const MAX_VALUE = 1e15;

/** The largest integer not above a / b. Exact for safe integers: their quotient never rounds up to a whole number. */
export function floorDiv(a: number, b: number): number {
  return Math.floor(a / b) + 0;
}

/** The smallest integer not below a / b. */
export function ceilDiv(a: number, b: number): number {
  return Math.ceil(a / b) + 0;
}

export function bigFloorDiv(a: bigint, b: bigint): bigint {
  const quotient = a / b;
  return a % b !== 0n && a < 0n !== b < 0n ? quotient - 1n : quotient;
}

export function gcd(a: number, b: number): number {
  let larger = Math.abs(a);
  let smaller = Math.abs(b);
  while (smaller !== 0) {
    const rest = larger % smaller;
    larger = smaller;
    smaller = rest;
  }
  return larger;
}

/** For numbers that are not negative. */
export function bigGcd(a: bigint, b: bigint): bigint {
  let [larger, smaller] = [a, b];
  while (smaller !== 0n) [larger, smaller] = [smaller, larger % smaller];
  return larger;
}

export function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The position of the lowest set bit of a word that is not zero. */
export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** How a value that the user passed reads in an error message. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return `the string ${JSON.stringify(value.slice(0, 40))}`;
  if (typeof value === 'bigint') return `the BigInt ${value}n`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  if (typeof value === 'object' && value !== null) return `an object (${value.constructor?.name ?? 'plain'})`;
  return String(value);
}

/** Returns `value` if it is an integer within ±10^15 (never -0), and throws otherwise, naming `place`. */
export function checkInteger(value: unknown, place: string): number {
  if (typeof value !== 'number') {
    const isNumeric = typeof value === 'bigint' || (typeof value === 'string' && !Number.isNaN(Number(value)));
    const advice = isNumeric ? '; convert it with Number()' : '';
    throw new TypeError(`${place} must be an integer, but is ${describeValue(value)}${advice}`);
  }
  if (!Number.isInteger(value)) {
    const advice = Number.isFinite(value) ? '; scale it to a whole number (cents for euros, say) or round it' : '';
    throw new RangeError(`${place} must be an integer, but is ${value}${advice}`);
  }
  if (Math.abs(value) > MAX_VALUE) throw new RangeError(`${place} must be within ±10^15, but is ${value}`);
  return value + 0;
}

/** `Math.max` without a branch, for hot loops in which either is as likely. Exact for integers within ±2^52. */
export function larger(a: number, b: number): number {
  return (a + b + Math.abs(a - b)) / 2;
}
