// The unit tests have two lengths: short for `npm test`, and full for `npm run test:long` and every other suite.
import { test } from 'vitest';

const isShort = process.env.TAUTLINE_LENGTH === 'short';
const factor = Number(process.env.TAUTLINE_SEEDS ?? 1);
if (!(factor > 0)) throw new RangeError(`TAUTLINE_SEEDS must be above 0, not "${process.env.TAUTLINE_SEEDS}".`);

/** What differs by length, such as how often a random test must have met a case. */
export function byLength<Value>(full: Value, short: Value): Value {
  return isShort ? short : full;
}

/** How many cases a property test draws: `full`, or `short` in the short run; either times TAUTLINE_SEEDS. */
export function seedCount(full: number, short = full / 8): number {
  return Math.ceil(factor * byLength(full, short));
}

/** A test that only the full length runs. */
export const longTest = test.skipIf(isShort);
