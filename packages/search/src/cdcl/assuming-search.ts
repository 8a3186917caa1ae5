// Answers one question after another on the same problem, each under assumptions of its own, and keeps what it learns
// (Eén and Sörensson, "Temporal induction by incremental SAT solving", 2003).
import type { Engine, Steps, Var } from '@tautline/core';
import { Relation } from '../branching/brancher';
import { Completion } from '../branching/completion';
import { PhaseBrancher } from '../branching/phase';
import { PhaseSaving } from '../branching/phase-saving';
import { type Restarts, runLength } from '../branching/restarts';
import { Weights } from '../branching/weights';
import { Stop } from '../counters';
import type { SearchSpace } from '../problem';
import { Learner } from './learner';

const RESTARTS: Restarts = { kind: 'luby', scale: 100 };

/** The fact x >= bound. */
export interface Assumption {
  readonly x: Var;
  readonly bound: number;
}

export class AssumingSearch {
  /** Called between runs, with the ticks that the last one took. It may propagate, and leave the engine failed. */
  betweenRuns: ((ticks: number) => Steps) | undefined;
  private readonly engine: Engine;
  private readonly learner: Learner;
  private readonly taken: Assumption[] = [];

  /** The problem's phases come before all other decisions. */
  constructor(private readonly problem: SearchSpace) {
    const { engine, counters, advice, phases, random } = problem;
    const phaseSaving = new PhaseSaving(engine, problem.preferences);
    const weights = new Weights();
    this.engine = engine;
    this.learner = new Learner(engine, counters, phaseSaving, weights);
    for (const x of advice.deferred) this.learner.vsids.ignore(x);
    this.learner.branchers = [
      new PhaseBrancher(engine, phases, weights, random),
      this.learner.vsids,
      new Completion(problem, 'firstFail', phaseSaving, weights),
    ];
  }

  /**
   * Gives some of the assumptions that cannot hold together, or null with the engine at a solution. What the last
   * question assumed stays in place up to the first that is not wanted now.
   */
  *refute<Fact extends Assumption>(assumptions: readonly Fact[]): Steps<Fact[] | null> {
    const { engine, learner, taken } = this;
    const { counters } = this.problem;
    this.assume(assumptions);
    for (let run = 1; ; run++) {
      if (engine.isPastDeadline()) yield;
      const { ticks } = engine;
      const stop = yield* learner.runFor(runLength(RESTARTS, run));
      if (stop === Stop.Solution) return null;
      if (stop === Stop.Exhausted) return [];
      if (stop === Stop.Refuted) return learner.core().map((place) => taken[place] as Fact);
      counters.restarts++;
      learner.retract(learner.database.isFull ? 0 : taken.length);
      if (this.betweenRuns) yield* this.betweenRuns(engine.ticks - ticks);
    }
  }

  /** Returns to the base level in the middle of a question, whose assumptions are then taken again. */
  suspend(): void {
    this.learner.retract(0);
  }

  /** Returns to the base level, where constraints can be posted. */
  retract(): void {
    this.assume([]);
  }

  private assume(assumptions: readonly Assumption[]): void {
    const { learner, taken } = this;
    const missing = new Set(assumptions);
    let kept = 0;
    while (kept < taken.length && missing.delete(taken[kept])) kept++;
    learner.retract(kept);
    learner.assumptions.size = taken.length = kept;
    for (const assumption of missing) {
      taken.push(assumption);
      learner.assumptions.push(assumption.x, Relation.AtLeast, assumption.bound);
    }
    this.engine.ticks += 8 * assumptions.length;
  }
}
