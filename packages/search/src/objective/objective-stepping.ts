import type { Engine, Var } from '@tautline/core';
import type { Brancher, Decision } from '../branching/brancher';

/** A solution is easy if it took no more conflicts than this, and a leap is given up after as many. */
const FEW_CONFLICTS = 50;

/** While better solutions come easily, asks for twice the last gain, so that a wide objective does not creep. */
export class ObjectiveStepping implements Brancher {
  /** The number of easy solutions in a row. */
  streak = 0;
  private best = Infinity;
  private step = 0;
  private conflictsAtBest = 0;

  /** `patience` is the number of easy solutions in a row that come before the first leap. */
  constructor(
    private readonly objective: Var,
    private readonly patience: number,
    private readonly counters: { readonly conflicts: number },
  ) {}

  noteSolution(value: number): void {
    this.streak = this.isOverdue ? 0 : this.streak + 1;
    this.step = this.streak > this.patience ? 2 * (this.best - value) : 0;
    this.best = value;
    this.conflictsAtBest = this.counters.conflicts;
  }

  /** Shortens a run that begins with a leap. */
  limit(conflicts: number): number {
    return this.isUnderWay ? Math.min(conflicts, FEW_CONFLICTS + 1) : conflicts;
  }

  withdrawIfOverdue(): void {
    if (this.isOverdue) this.step = 0;
  }

  get isUnderWay(): boolean {
    return this.step > 0;
  }

  decide(engine: Engine, decision: Decision): boolean {
    if (this.step === 0 || this.isOverdue) return false;
    const min = engine.min(this.objective);
    const target = Math.max(this.best - this.step, min + Math.floor((this.best - 1 - min) / 2));
    return target >= min && target < engine.max(this.objective) && decision.atMost(this.objective, target);
  }

  private get isOverdue(): boolean {
    return this.counters.conflicts - this.conflictsAtBest > FEW_CONFLICTS;
  }
}
