import { custom } from '@tautline/model';

/** x < y in the plain form of a custom constraint, with some options changed. */
export const lessThan = (x, y, changes = {}) =>
  custom({
    name: 'lessThan',
    scope: [x, y],
    wake: 'bounds',
    holds: ([a, b]) => a < b,
    propagate: (store) => store.setMax(x, store.max(y) - 1) && store.setMin(y, store.min(x) + 1),
    ...changes,
  });
