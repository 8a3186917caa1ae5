import type { Engine, Random, Var } from '@tautline/core';
import { type Decision, Relation } from './brancher';

/**
 * What is tried first for a variable: one value (`middle` is nearest the mean of the bounds), its lower or upper half,
 * its first run of consecutive values, or all but one value.
 */
export type ValueOrder =
  | 'min'
  | 'max'
  | 'median'
  | 'middle'
  | 'random'
  | 'split'
  | 'reverseSplit'
  | 'interval'
  | 'excludeMin'
  | 'excludeMax'
  | 'excludeMedian'
  | 'excludeRandom';

export type ValueChoice = (engine: Engine, x: Var, decision: Decision, random: Random) => true;

/** The last value of the lower half, which is below the maximum. */
export function midpoint(engine: Engine, x: Var): number {
  return engine.min(x) + Math.floor((engine.max(x) - engine.min(x)) / 2);
}

/** The value with `rank` values below it. */
function valueAt(engine: Engine, x: Var, rank: number): number {
  if ((x & 1) === 1) return 0 - valueAt(engine, x ^ 1, engine.size(x) - 1 - rank);
  let rest = rank;
  for (let low = engine.min(x); ; ) {
    const high = engine.endOfRun(x, low);
    if (low + rest <= high) return low + rest;
    rest -= high - low + 1;
    low = engine.next(x, high);
  }
}

function median(engine: Engine, x: Var): number {
  return valueAt(engine, x, Math.floor((engine.size(x) - 1) / 2));
}

function middle(engine: Engine, x: Var): number {
  const lower = midpoint(engine, x);
  const above = engine.next(x, lower);
  const below = 0 - engine.next(x ^ 1, -1 - lower);
  return below + above < engine.min(x) + engine.max(x) ? above : below;
}

function firstRun(engine: Engine, x: Var): number {
  const end = (x & 1) === 0 ? engine.endOfRun(x, engine.min(x)) : engine.domain(x).ranges()[0][1];
  return end < engine.max(x) ? end : midpoint(engine, x);
}

export const VALUE_CHOICES: Readonly<Record<ValueOrder, ValueChoice>> = {
  min: (engine, x, decision) => decision.atMost(x, engine.min(x)),
  max: (engine, x, decision) => decision.atLeast(x, engine.max(x)),
  median: (engine, x, decision) => decision.equal(x, median(engine, x)),
  middle: (engine, x, decision) => decision.equal(x, middle(engine, x)),
  random: (engine, x, decision, random) => decision.equal(x, valueAt(engine, x, random.below(engine.size(x)))),
  split: (engine, x, decision) => decision.atMost(x, midpoint(engine, x)),
  reverseSplit: (engine, x, decision) => decision.atLeast(x, midpoint(engine, x) + 1),
  interval: (engine, x, decision) => decision.atMost(x, firstRun(engine, x)),
  excludeMin: (engine, x, decision) => decision.atLeast(x, engine.min(x) + 1),
  excludeMax: (engine, x, decision) => decision.atMost(x, engine.max(x) - 1),
  excludeMedian: (engine, x, decision) => decision.set(x, Relation.NotEqual, median(engine, x)),
  excludeRandom: (engine, x, decision, random) =>
    decision.set(x, Relation.NotEqual, valueAt(engine, x, random.below(engine.size(x)))),
};
