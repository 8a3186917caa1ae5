import { Clock, Engine, NONE, Random, threshold } from '@tautline/core';
import {
  addBestCuts,
  buildProgram,
  cliqueCuts,
  gomoryCuts,
  impliedBoundCuts,
  pathCuts,
  subtourCuts,
  zeroHalfCuts,
} from '@tautline/propagators';
import { afterEach, expect, test, vi } from 'vitest';
import { seedCount } from '../../../../test/length';
import { Aggregate } from '../../src/relaxation/cuts/aggregate';
import { coverCut } from '../../src/relaxation/cuts/covers';
import { corruptMultipliers, finish, randomProgram, satisfies } from './support';

afterEach(() => vi.restoreAllMocks());

/** All that each literal implies, by brute force. */
function implicationsOf(columns, solutions) {
  const implications = new Map();
  for (const [j, { x, min, max }] of columns.entries()) {
    for (const literal of min === 0 && max === 1 ? [x, x ^ 1] : []) {
      const cases = solutions.filter((point) => point[j] === threshold(literal));
      const bounds = columns.flatMap((other, k) => [
        [other.x, Math.min(...cases.map((point) => point[k]))],
        [other.x ^ 1, 0 - Math.max(...cases.map((point) => point[k]))],
      ]);
      if (cases.length > 0) implications.set(literal, new Map(bounds));
    }
  }
  return implications;
}

function* coverCuts(program) {
  const aggregate = new Aggregate(program);
  for (const row of program.rows) {
    aggregate.clear();
    if (aggregate.add(row, 1))
      for (const direction of [1, -1]) yield coverCut(aggregate, aggregate.knapsack(direction));
  }
}

test.each([
  [1, 'honest'],
  [1e11, 'honest'],
  [1, 'corrupted'],
])('no cut removes a solution, with coefficients in units of %d and %s floats', (scale, how) => {
  if (how === 'corrupted') corruptMultipliers(new Random(2));
  const violated = { gomory: 0, paths: 0, covers: 0, zeroHalf: 0, cliques: 0, impliedBounds: 0 };
  for (let seed = 0; seed < seedCount(300, 100); seed++) {
    const { random, engine, columns, solutions, program, relaxation, id } = randomProgram(seed, scale);
    const implications = implicationsOf(columns, solutions);
    for (let round = 0; round < 4; round++) {
      relaxation.isSolved = false;
      engine.schedule(id);
      engine.propagate();
      program.narrow();
      if (how === 'corrupted') program.point[random.below(program.size)] += 2 * random.fraction() - 1;
      const kinds = {
        gomory: gomoryCuts(program, random),
        paths: pathCuts(program, random),
        covers: coverCuts(program),
        zeroHalf: zeroHalfCuts(program, random),
        cliques: cliqueCuts(program, engine, implications),
        impliedBounds: impliedBoundCuts(program, engine, implications),
      };
      const found = Object.entries(kinds).flatMap(([kind, steps]) => {
        const cuts = [...steps].filter((cut) => cut !== undefined);
        if (!cuts.every((cut) => solutions.every((point) => satisfies(cut, point))))
          expect.fail(`seed ${seed}: ${kind}`);
        violated[kind] += cuts.filter((cut) => cut.efficacyAt(program.point) > 1e-3).length;
        return cuts;
      });
      addBestCuts(program, found, 30);
    }
  }
  expect(Object.keys(violated).filter((kind) => violated[kind] === 0)).toEqual([]);
});

const permutations = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item) => permutations(items.filter((each) => each !== item)).map((rest) => [item, ...rest]));

test.each([false, true])(
  'subtour cuts keep every tour and cut off every other permutation (optional nodes: %s)',
  (skips) => {
    const nodes = [0, 1, 2, 3, 4, 5];
    const engine = new Engine({ learning: true });
    const tour = nodes.map((from) =>
      nodes.filter((to) => skips || to !== from).map((value) => ({ value, literal: engine.newBool() })),
    );
    const columns = tour.flat().map(({ literal }) => ({ x: literal, min: 0, max: 1, cost: 0 }));
    const program = finish(buildProgram(engine, { columns, rows: [], objective: NONE, constant: 0 }, new Clock()));
    const pointOf = (next) => tour.flatMap((arcs, from) => arcs.map(({ value }) => Number(next[from] === value)));
    const isTour = (next) => {
      const visited = nodes.filter((node) => next[node] !== node);
      const reached = new Set(visited.slice(0, 1));
      for (const node of reached) reached.add(next[node]);
      return reached.size === visited.length;
    };
    const all = permutations(nodes).filter((next) => skips || nodes.every((node) => next[node] !== node));
    const tours = all.filter(isTour).map(pointOf);
    const random = new Random(3);
    for (const next of all.filter((each) => !isTour(each))) {
      const other = pointOf(random.pick(all));
      const share = random.pick([0, 0.2]);
      program.point.set(pointOf(next).map((value, j) => (1 - share) * value + share * other[j]));
      const cuts = [...subtourCuts(program, engine, tour)].filter((cut) => cut !== undefined);
      expect(cuts.some((cut) => cut.efficacyAt(program.point) > 0)).toBe(true);
      expect(cuts.every((cut) => tours.every((point) => satisfies(cut, point)))).toBe(true);
    }
  },
);
