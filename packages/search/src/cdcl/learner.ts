import { Cause, type Engine, Outcome, type Steps, threshold, withRoom } from '@tautline/core';
import { type Brancher, Decision, decideBy, Relation } from '../branching/brancher';
import { Path } from '../branching/path';
import type { PhaseSaving } from '../branching/phase-saving';
import type { Weights } from '../branching/weights';
import { type Counters, Stop } from '../counters';
import { Analysis } from './analysis';
import { Database } from './database';
import { Vsids } from './vsids';

/** The loop of a search that learns a clause from each conflict. It works in the engine's last frame. */
export class Learner {
  readonly vsids: Vsids;
  readonly analysis: Analysis;
  database: Database;
  /** Asked for decisions, in turn. Between them they must fix every variable. */
  branchers: readonly Brancher[] = [];
  /** Decisions that are taken before all others. Call `retract` for any step that is changed. */
  readonly assumptions = new Path();
  /** How many of the assumptions hold. After Refuted, the next one is false. */
  assumed = 0;
  /** `run` returns Spent at this count of conflicts, and when the database is full. */
  conflictBudget = Infinity;
  onLearned: (() => void) | null = null;

  private assumedOnLevel = new Int32Array(64);
  private readonly decision = new Decision();

  constructor(
    private readonly engine: Engine,
    private readonly counters: Counters,
    private readonly phaseSaving: PhaseSaving,
    private readonly weights: Weights,
  ) {
    this.vsids = new Vsids(engine, phaseSaving);
    this.analysis = new Analysis(engine, this.vsids);
    this.database = new Database(engine, this.analysis);
  }

  run(): Stop {
    const { engine, counters, decision } = this;
    for (;;) {
      if (counters.conflicts >= counters.pauseAt) return Stop.Paused;
      const outcome = engine.propagate();
      if (outcome === Outcome.Paused) return Stop.Paused;
      if (outcome === Outcome.Failed) {
        if (!engine.infeasible && !this.analysis.analyse((counters.conflicts + 1) & 0x7fffffff)) return Stop.Paused;
        if (!this.learn()) return Stop.Exhausted;
      } else if (this.database.isFull && engine.level === engine.baseLevel) this.database.reduce();
      else if (counters.conflicts >= this.conflictBudget || this.database.isFull) {
        return Stop.Spent;
      } else if (this.assumed < this.assumptions.size) {
        if (!this.assume()) return Stop.Refuted;
      } else if (decideBy(this.branchers, engine, decision)) {
        this.asFact(decision);
        this.branch();
      } else return Stop.Solution;
    }
  }

  /** Runs for so many conflicts of its own, whatever others add to the count while it waits. */
  *runFor(conflicts: number, goesOn: () => boolean = () => true): Steps<Stop> {
    const { counters } = this;
    for (let left = conflicts; goesOn(); ) {
      const before = counters.conflicts;
      this.conflictBudget = before + left;
      const stop = this.run();
      if (stop !== Stop.Paused) return stop;
      left -= counters.conflicts - before;
      yield;
    }
    return Stop.Spent;
  }

  backtrack(level: number): void {
    const { engine } = this;
    if (level >= engine.level) return;
    this.phaseSaving.save(engine.levelStart[level + 1]);
    this.vsids.backtrack(level);
    engine.backtrack(level);
    while (this.assumed > 0 && this.assumedOnLevel[this.assumed - 1] > level) this.assumed--;
  }

  /** Goes back to where only the first `count` assumptions have been taken. */
  retract(count: number): void {
    this.assumed = Math.min(this.assumed, count);
    this.backtrack(this.assumedLevel);
  }

  /** The last level that an assumption opened. */
  get assumedLevel(): number {
    return this.assumed === 0 ? this.engine.baseLevel : this.assumedOnLevel[this.assumed - 1];
  }

  /** Makes an assumption of the decision that opened the level after `assumedLevel`. */
  assumeNextDecision(): void {
    const { engine } = this;
    const level = this.assumedLevel + 1;
    const at = engine.levelStart[level];
    this.assumptions.push(engine.entryVar[at], Relation.AtLeast, engine.entryNew[at]);
    this.noteAssumed(level);
  }

  /** After Refuted: the places of some assumptions that cannot hold together. */
  core(): number[] {
    const { engine, decision } = this;
    this.assumptions.read(this.assumed, decision);
    this.asFact(decision);
    const entries = this.analysis.decisionsBehind(decision.x ^ 1, 1 - decision.value);
    const levels = new Set(entries.map((at) => engine.entryLevel[at]));
    const core: number[] = [];
    for (let i = 0; i < this.assumed; i++) if (levels.delete(this.assumedOnLevel[i])) core.push(i);
    return [...core, this.assumed];
  }

  private learn(): boolean {
    const { engine, counters, analysis } = this;
    const now = ++counters.conflicts & 0x7fffffff;
    if (engine.infeasible) return false;
    this.weights.noteFailure(engine);
    if (analysis.size === 0) {
      this.backtrack(engine.baseLevel);
      engine.infeasible = true;
      return false;
    }
    this.vsids.age();
    this.backtrack(analysis.backjumpLevel);
    counters.learnedClauses++;
    const ref = this.database.addLearned(now);
    engine.raise(analysis.vars[0], analysis.bounds[0], analysis.size > 1 ? Cause.Clause : Cause.Decision, ref);
    this.onLearned?.();
    return true;
  }

  private assume(): boolean {
    const { engine, decision } = this;
    this.assumptions.read(this.assumed, decision);
    this.asFact(decision);
    if (engine.max(decision.x) < decision.value) return false;
    if (engine.min(decision.x) < decision.value) this.branch();
    this.noteAssumed(engine.level);
    return true;
  }

  private noteAssumed(level: number): void {
    this.assumedOnLevel = withRoom(this.assumedOnLevel, this.assumed + 1);
    this.assumedOnLevel[this.assumed++] = level;
  }

  /** Restates a decision as one bound, since analysis takes a level to begin with a single entry. */
  private asFact(decision: Decision): void {
    const { engine } = this;
    const { x, relation, value } = decision;
    if (relation === Relation.AtLeast) return;
    const isEqual = relation === Relation.Equal;
    if (value === engine.min(x) && isEqual) decision.atMost(x, value);
    else if (value === engine.max(x) && isEqual) decision.atLeast(x, value);
    else {
      const literal = engine.equalsLiteral(x, value) ^ (isEqual ? 0 : 1);
      decision.atLeast(literal, threshold(literal));
    }
  }

  private branch(): void {
    const { engine, decision } = this;
    this.counters.decisions++;
    engine.ticks += 8;
    engine.newLevel();
    engine.raise(decision.x, decision.value, Cause.Decision, 0);
  }
}
