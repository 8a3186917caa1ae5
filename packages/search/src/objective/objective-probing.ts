import type { Engine, Var } from '@tautline/core';
import type { Brancher, Decision } from '../branching/brancher';

/** Asks for an objective well below the best. That finds a much better solution, or proves a bound. */
export class ObjectiveProbing implements Brancher {
  private target = Infinity;
  /** Where the target lies in the open range, from the proven bound at 0 to the best solution at 1. */
  private place = 0.5;

  constructor(private readonly objective: Var) {}

  /** Sets the target of a run, at the base level. */
  aim(engine: Engine): void {
    const min = engine.min(this.objective);
    this.target = min + Math.floor((engine.max(this.objective) - min) * this.place);
  }

  /** After a run: a target that was neither met nor refuted gives way to a lower one, which prunes more. */
  judge(engine: Engine, wasMet: boolean): void {
    const min = engine.baseLb[this.objective];
    this.place = wasMet || min >= this.target ? 0.5 : this.place / 4;
  }

  decide(engine: Engine, decision: Decision): boolean {
    const { objective, target } = this;
    return target >= engine.min(objective) && target < engine.max(objective) && decision.atMost(objective, target);
  }
}
