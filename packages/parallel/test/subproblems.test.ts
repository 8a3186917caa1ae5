import { Random } from '@tautline/core';
import * as api from 'tautline';
import { expect, test } from 'vitest';
import { seedCount } from '../../../test/length';
import { Searcher } from '../src/cluster/searcher';
import { improves } from '../src/costs';
import { queens, randomModel } from './models';

const seeds = Array.from({ length: seedCount(25) }, (_, seed) => seed);
const { signal } = new AbortController();

/** Two workers take turns with the subproblems, sharing a board in memory. */
async function solveInParts(model, request) {
  const board = {
    state: async () => ({ costs: board.costs, leftMs: Infinity }),
    best: async () => ({ costs: board.costs, values: board.values }),
    async offer({ costs, values }) {
      if (improves(costs, board.costs)) Object.assign(board, { costs, values });
    },
  };
  const searchers = [0, 1].map(() => new Searcher(model, { subproblems: 8, ...request }, board));
  const subproblems = await searchers[0].split();
  let count = 0;
  for (const [i, subproblem] of subproblems.entries()) {
    const tally = await searchers[i % 2].search(subproblem, signal);
    expect(tally.complete).toBe(true);
    count += tally.count;
  }
  return { subproblems, count, ...board };
}

test('each solution lies in exactly one subproblem, and is counted once', async () => {
  for (const seed of seeds) {
    const { model, solutions } = randomModel(api, new Random(seed));
    const { subproblems, count } = await solveInParts(model, { countSolutions: true, learning: seed % 2 === 0 });
    const homes = (row) => subproblems.filter((cuts) => cuts.every(([i, min, max]) => min <= row[i] && row[i] <= max));
    expect(solutions.filter((row) => homes(row).length !== 1)).toEqual([]);
    expect(count).toBe(solutions.length);
  }
});

test('the best of the subproblems is the optimum', async () => {
  for (const seed of seeds) {
    const { model, optimize } = randomModel(api, new Random(seed));
    const optimum = optimize();
    const { costs } = await solveInParts(model, { learning: seed % 2 === 0 });
    expect(costs && (model.objectives[0].sense === 'minimize' ? costs[0] : 0 - costs[0])).toBe(optimum);
  }
});

test('and so it is with objectives in order of priority', async () => {
  for (const seed of seeds) {
    const { model, rank } = randomModel(api, new Random(seed));
    const optimum = rank();
    const { costs } = await solveInParts(model, {});
    expect(costs && [0 - costs[0], costs[1]]).toEqual(optimum);
  }
});

test('a model with room for it is split into as many parts as asked', async () => {
  const { subproblems, count } = await solveInParts(queens(api, 8).model, { countSolutions: true, subproblems: 20 });
  expect([subproblems.length, count]).toEqual([20, 92]);
});
