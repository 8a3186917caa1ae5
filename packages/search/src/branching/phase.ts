import { type Cell, type Engine, NONE, type Random, type Var } from '@tautline/core';
import type { Brancher, Decision } from './brancher';
import type { ValueChoice } from './values';
import type { Weights } from './weights';

/**
 * Which variable comes next, the first on a tie: by place in the list, fewest or most values, least minimum, greatest
 * maximum, most constraints, fewest values then most constraints, widest gap between the two least values, fewest
 * values per failure, or chance.
 */
export type VariableOrder =
  | 'input'
  | 'firstFail'
  | 'antiFirstFail'
  | 'smallest'
  | 'largest'
  | 'occurrence'
  | 'mostConstrained'
  | 'maxRegret'
  | 'domWDeg'
  | 'random';

/** Variables to branch on, and how. A function for `order` gets the first open place, and returns the chosen one. */
export interface Phase {
  readonly vars: readonly Var[];
  readonly order: VariableOrder | ((engine: Engine, firstOpen: number) => number);
  readonly value: ValueChoice;
  /** How many places from the first open one are looked at; all unless given. */
  readonly window?: number;
}

/** The lowest score wins. */
type Score = (engine: Engine, x: Var, weights: Weights, random: Random) => number;

function degree({ queue }: Engine, x: Var): number {
  const first = 2 * (x & ~1);
  return queue.subscriberCount(first) + queue.subscriberCount(first + 1) + queue.subscriberCount(first + 2);
}

export const SCORES: Readonly<Record<VariableOrder, Score>> = {
  input: () => 0,
  firstFail: (engine, x) => engine.size(x),
  antiFirstFail: (engine, x) => 0 - engine.size(x),
  smallest: (engine, x) => engine.min(x),
  largest: (engine, x) => engine.min(x ^ 1),
  occurrence: (engine, x) => 0 - degree(engine, x),
  mostConstrained: (engine, x) => engine.size(x) + 1 / (2 + degree(engine, x)),
  maxRegret: (engine, x) => engine.min(x) - engine.next(x, engine.min(x)),
  domWDeg: (engine, x, weights) => engine.size(x) / weights.of(x),
  random: (_engine, _x, _weights, random) => random.fraction(),
};

/** Branches by one phase after another. It must be made at the base level. */
export class PhaseBrancher implements Brancher {
  /** Two reversible numbers: the first phase with an open variable, and that variable's place. */
  private readonly cursor: Cell;

  constructor(
    engine: Engine,
    private readonly phases: readonly Phase[],
    private readonly weights: Weights,
    private readonly random: Random,
  ) {
    this.cursor = engine.cells.create(0, 2);
    if (phases.some(({ order }) => order === 'domWDeg')) weights.isUsed = true;
  }

  decide(engine: Engine, decision: Decision): boolean {
    const { cells } = engine;
    let first = cells.get(this.cursor + 1) | 0;
    for (let index = cells.get(this.cursor) | 0; index < this.phases.length; first = 0) {
      const phase = this.phases[index];
      const { vars } = phase;
      while (first < vars.length && engine.isFixed(vars[first])) first++;
      if (first < vars.length) {
        cells.set(this.cursor + 1, first);
        return phase.value(engine, vars[this.select(engine, phase, first)], decision, this.random);
      }
      cells.set(this.cursor, ++index);
    }
    return false;
  }

  private select(engine: Engine, { vars, order, window }: Phase, first: number): number {
    if (order === 'input') return first;
    if (typeof order === 'function') return order(engine, first);
    const score = SCORES[order];
    const unbeatable = order === 'firstFail' ? 2 : -Infinity;
    const end = window === undefined ? vars.length : Math.min(vars.length, first + window);
    let chosen = NONE;
    let least = Infinity;
    let i = first;
    for (; i < end && least > unbeatable; i++) {
      if (engine.isFixed(vars[i])) continue;
      const value = score(engine, vars[i], this.weights, this.random);
      if (value < least) {
        least = value;
        chosen = i;
      }
    }
    engine.ticks += i - first;
    return chosen;
  }
}
