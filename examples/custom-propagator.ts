// A constraint of our own, |x - y| >= gap, and a use of it: radio masts whose channels must lie apart.
// docs/propagators.md shows how to test such a constraint with checkPropagator.
import { type Constraint, custom, type IntVar, Model, max, type PropagatorStore, Solver } from 'tautline';

function apart(x: IntVar, y: IntVar, gap: number): Constraint {
  // A value of `to` is lost when it is too near to both ends of `from`, and so to all between them.
  const prune = (store: PropagatorStore, from: IntVar, to: IntVar): boolean => {
    const reason = store.because().atLeast(from, store.min(from)).atMost(from, store.max(from));
    const last = store.min(from) + gap - 1;
    for (let value = store.max(from) - gap + 1; value <= last; value++) {
      if (!store.remove(to, value, reason)) return false;
    }
    return true;
  };
  return custom({
    name: 'apart',
    scope: [x, y],
    wake: 'bounds',
    holds: ([a, b]) => Math.abs(a - b) >= gap,
    propagate: (store) => prune(store, x, y) && prune(store, y, x),
  });
}

// gaps[i][j] is the distance that the channels of masts i and j must keep.
const gaps = [[], [3], [2, 3], [0, 2, 4], [1, 0, 2, 3], [3, 1, 0, 2, 3]];

const model = new Model();
const channels = model.ints(gaps.length, 1, 30, 'channel');
for (const [i, row] of gaps.entries()) {
  for (const [j, gap] of row.entries()) model.add(apart(channels[i], channels[j], gap));
}
model.minimize(max(channels));

const { status, objective, solution } = new Solver(model).solveSync();
console.log(`${status}: ${objective} channels, used as ${solution?.value(channels).join(' ')}`);
