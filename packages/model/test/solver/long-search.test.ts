// Clause deletion, dives and the depth-first engine begin only after much work. Here work is counted dearly and room for
// clauses is scarce, so that models small enough for brute force reach them.

import { Engine, Random } from '@tautline/core';
import { Model, Solver, sum } from '@tautline/model';
import { DepthFirstSubsolver, LearningSearch } from '@tautline/search';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { seedCount } from '../../../../test/length';
import { Database } from '../../../search/src/cdcl/database';

const ITEMS = 13;
const { propagate, setMin } = Engine.prototype;

beforeEach(() => {
  Engine.prototype.propagate = function () {
    this.ticks += 200_000;
    return propagate.call(this);
  };
  Engine.prototype.setMin = function (x, bound, reason) {
    if (Number.isNaN(bound)) expect.fail('a bound was set to NaN');
    return setMin.call(this, x, bound, reason);
  };
  vi.spyOn(Database.prototype, 'isFull', 'get').mockImplementation(function () {
    return this.count > 30;
  });
});

afterEach(() => {
  Engine.prototype.propagate = propagate;
  Engine.prototype.setMin = setMin;
  vi.restoreAllMocks();
});

/** The heaviest choice of items that fits in half their weight. */
function subsetSum(seed: number) {
  const random = new Random(seed);
  const model = new Model();
  const taken = model.bools(ITEMS);
  const weights = taken.map(() => random.between(1e6, 2e6));
  const loads = weights.reduce((sums, weight) => sums.flatMap((load) => [load, load + weight]), [0]);
  const capacity = Math.floor(Math.max(...loads) / 2);
  model.add(sum(taken, weights).le(capacity));
  model.maximize(sum(taken, weights));
  return { model, taken, optimum: Math.max(...loads.filter((load) => load <= capacity)) };
}

// Depth-first solutions have no values for helper variables, which a search over expressions branches on.
test.each(['the default search', 'a free search over expressions'])('%s stays right in a long run', (kind) => {
  const reached = [
    vi.spyOn(Database.prototype, 'reduce'),
    vi.spyOn(LearningSearch.prototype, 'dive'),
    vi.spyOn(DepthFirstSubsolver.prototype, 'step'),
  ];
  for (let seed = 0; seed < seedCount(6); seed++) {
    const { model, taken, optimum } = subsetSum(seed);
    const search = [{ variables: taken.map((each) => each.plus(1)), value: 'max' as const }];
    const solver = new Solver(model, kind === 'the default search' ? { seed } : { seed, search, freeSearch: true });
    let result = solver.solveSync({ conflictLimit: 1 });
    while (result.stopReason !== 'complete') {
      expect(result.bound ?? optimum, `seed ${seed}`).toBeGreaterThanOrEqual(optimum);
      result = solver.solveSync({ conflictLimit: 97 });
    }
    expect(result, `seed ${seed}`).toMatchObject({ status: 'optimal', objective: optimum });
  }
  for (const step of reached) expect(step).toHaveBeenCalled();
});
