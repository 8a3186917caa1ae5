import type { Cell, Engine, Var } from '@tautline/core';
import type { Brancher, Decision } from './brancher';

/** The conflicts that a search may spend on completing the hints. */
export const HINT_CONFLICTS = 1000;

/** A value to try first. */
export interface Hint {
  readonly x: Var;
  readonly value: number;
}

/** Follows each hint that can still hold. */
export class HintBrancher implements Brancher {
  private readonly cursor: Cell;

  constructor(
    engine: Engine,
    private readonly hints: readonly Hint[],
  ) {
    this.cursor = engine.cells.create(0);
  }

  decide(engine: Engine, decision: Decision): boolean {
    const { hints } = this;
    let i = engine.cells.get(this.cursor) | 0;
    while (i < hints.length && (engine.isFixed(hints[i].x) || !engine.has(hints[i].x, hints[i].value))) i++;
    engine.cells.set(this.cursor, i);
    return i < hints.length && decision.equal(hints[i].x, hints[i].value);
  }
}
