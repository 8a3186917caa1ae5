// Whether what the other entries hand out is made from the main entry's classes.
import { load } from './load.mjs';

const { custom, Model } = await load('tautline');
const { Schedule } = await load('tautline/scheduling');
const { checkPropagator } = await load('tautline/testing');

const IntVar = new Model().int(0, 9).constructor;
const handedOut = [];
await checkPropagator(
  ([x, y]) => {
    handedOut.push(x, y);
    return custom({
      name: 'lessThan',
      scope: [x, y],
      wake: 'bounds',
      holds: ([a, b]) => a < b,
      propagate: (store) => store.setMax(x, store.max(y) - 1) && store.setMin(y, store.min(x) + 1),
    });
  },
  { arity: 2, consistency: 'boundsZ' },
);

console.log(
  JSON.stringify({
    scheduling: new Schedule().model instanceof Model,
    testing: handedOut.some((variable) => variable instanceof IntVar),
  }),
);
