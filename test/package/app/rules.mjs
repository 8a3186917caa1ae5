import { portable, predicate } from 'tautline';

export const multipleOf = portable('multipleOf', (x, divisor) => predicate([x], ([value]) => value % divisor === 0));
