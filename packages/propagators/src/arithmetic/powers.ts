import { MAX_VALUE } from '@tautline/core';

/** Past every value, yet exact in a double. */
export const BEYOND = 2 * MAX_VALUE;

/** base^exponent for a base and an exponent that are not negative; BEYOND if it is larger. */
export function cappedPower(base: number, exponent: number): number {
  if (base <= 1) return exponent === 0 ? 1 : base;
  let power = 1;
  for (let i = 0; i < exponent && power < BEYOND; i++) power *= base;
  return Math.min(power, BEYOND);
}

/** The greatest integer whose power is at most `value`, which is not negative. */
export function floorRoot(value: number, exponent: number): number {
  const nearest = Math.round(exponent === 2 ? Math.sqrt(value) : value ** (1 / exponent));
  return cappedPower(nearest, exponent) > value ? nearest - 1 : nearest;
}
