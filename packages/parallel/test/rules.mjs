import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { custom, portable, predicate } from 'tautline';

export const before = portable('before', (x, y, gap) =>
  custom({
    name: 'before',
    scope: [x, y],
    wake: 'bounds',
    holds: ([a, b]) => a + gap <= b,
    propagate: (store) => store.setMax(x, store.max(y) - gap) && store.setMin(y, store.min(x) + gap),
  }),
);

export const multipleOf = portable('multipleOf', (variables, divisor) =>
  predicate(variables, (values) => values.reduce((a, b) => a + b) % divisor === 0),
);

/** Always holds. A worker thread that meets `x` at or below `limit` dies, hangs or throws, until `log` has `times` marks. */
export const mishap = portable('mishap', (x, { kind, limit, log, times }) =>
  custom({
    name: 'mishap',
    scope: [x],
    wake: 'bounds',
    holds: () => true,
    propagate(store) {
      if (isMainThread || store.max(x) > limit || (existsSync(log) && readFileSync(log).length >= times)) return true;
      appendFileSync(log, '!');
      if (kind === 'die') process.exit(3);
      if (kind === 'hang') for (;;) appendFileSync(log, '.');
      throw new Error('out of order');
    },
  }),
);
