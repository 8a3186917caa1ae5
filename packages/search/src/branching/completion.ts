import { type Cell, type Engine, NONE, type Var } from '@tautline/core';
import type { SearchSpace } from '../problem';
import type { Brancher, Decision } from './brancher';
import { type Phase, PhaseBrancher, type VariableOrder } from './phase';
import type { PhaseSaving } from './phase-saving';
import { VALUE_CHOICES, type ValueChoice } from './values';
import type { Weights } from './weights';

/** Keeps a decision's cost from growing with the model. */
const WINDOW = 1024;

/** A phase in the default way, over those of `vars` that are open. */
export function defaultPhase(
  engine: Engine,
  vars: readonly Var[],
  order: VariableOrder,
  phaseSaving: PhaseSaving,
): Phase {
  const value: ValueChoice = (_engine, x, decision) => phaseSaving.steer(x, decision);
  return { vars: vars.filter((x) => !engine.isFixed(x)), order, value, window: WINDOW };
}

/** Fixes whatever is left: the model's variables, then helpers, then those that others decide, then the objective. */
export class Completion implements Brancher {
  private readonly first: Brancher;
  private readonly last: Brancher;
  private readonly isLast: Uint8Array;
  private readonly cursor: Cell;

  constructor(
    { engine, variables, objective, advice, random }: SearchSpace,
    order: VariableOrder,
    private readonly phaseSaving: PhaseSaving,
    weights: Weights,
  ) {
    const last =
      objective === NONE ? advice.deferred : [...advice.deferred.filter((x) => x >> 1 !== objective >> 1), objective];
    this.isLast = new Uint8Array(engine.varEnd >> 1);
    for (const x of last) this.isLast[x >> 1] = 1;
    const derived = new Set(advice.derived);
    const early = [...advice.decisive, ...variables].filter((x) => !this.comesLater(engine, x) && !derived.has(x));
    this.first = new PhaseBrancher(engine, [defaultPhase(engine, early, order, phaseSaving)], weights, random);
    this.last = new PhaseBrancher(engine, [{ vars: last, order: 'input', value: VALUE_CHOICES.min }], weights, random);
    this.cursor = engine.cells.create(0);
  }

  decide(engine: Engine, decision: Decision): boolean {
    if (this.first.decide(engine, decision)) return true;
    const from = engine.cells.get(this.cursor) | 0;
    let x = from;
    while (x < engine.varEnd && (engine.isFixed(x) || this.comesLater(engine, x))) x += 2;
    engine.cells.set(this.cursor, x);
    engine.ticks += (x - from) >> 2;
    return x < engine.varEnd ? this.phaseSaving.steer(x, decision) : this.last.decide(engine, decision);
  }

  /** The literal of a value follows its variable. */
  private comesLater(engine: Engine, x: Var): boolean {
    return engine.holes.subject[x >> 1] !== NONE || (x >> 1 < this.isLast.length && this.isLast[x >> 1] === 1);
  }
}
