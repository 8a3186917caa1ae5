import { type Engine, NONE, Outcome, type Var, withRoom } from '@tautline/core';
import { type Brancher, Decision, decideBy, Relation } from '../branching/brancher';
import { Path } from '../branching/path';
import type { Weights } from '../branching/weights';
import { type Counters, Stop } from '../counters';

/** A first branch is mostly far harder than its share of the values, since later ones start from tighter bounds. */
const LEAST_FIRST_SHARE = 0.25;

/** The loop of a search that learns nothing. A second branch shares its parent's level, the base level too. */
export class DepthFirst {
  readonly path = new Path();
  /** Asked for decisions, in turn. Between them they must fix every variable. */
  branchers: readonly Brancher[] = [];
  /** `run` returns Spent at this count of conflicts. */
  conflictBudget = Infinity;
  /** The most that the objective may be. */
  ceiling = Infinity;
  /** An estimate of the share of the tree that has been searched. */
  progress = 0;

  private readonly decision = new Decision();
  /** The share of the tree under the current node, and by level, the share under the branch that waits there. */
  private share = 1;
  private waitingShare = new Float64Array(64);
  private mustBacktrack = false;

  constructor(
    private readonly engine: Engine,
    private readonly counters: Counters,
    private readonly weights: Weights,
    private readonly objective: Var,
  ) {}

  /** No solution below the ceiling costs less. */
  get bound(): number {
    return this.objective === NONE ? -Infinity : this.engine.baseLb[this.objective];
  }

  run(): Stop {
    const { engine, counters, decision } = this;
    for (;;) {
      if (counters.conflicts >= counters.pauseAt) return Stop.Paused;
      if (this.mustBacktrack && !this.backtrack()) return Stop.Exhausted;
      const outcome = this.mustBacktrack ? Outcome.Failed : engine.propagate();
      if (outcome === Outcome.Paused) return Stop.Paused;
      if (outcome === Outcome.Failed) {
        counters.conflicts++;
        this.weights.noteFailure(engine);
        this.mustBacktrack = true;
      } else if (counters.conflicts >= this.conflictBudget) return Stop.Spent;
      else if (decideBy(this.branchers, engine, decision)) this.branch();
      else {
        this.mustBacktrack = true;
        return this.isBelowCeiling() ? Stop.Solution : this.run();
      }
    }
  }

  /** Starts again from the top. What was refuted there stays so. */
  restart(): void {
    this.engine.backtrack(this.engine.baseLevel);
    this.path.size = 0;
    this.share = 1;
    this.progress = 0;
    this.mustBacktrack = !this.keepBelowCeiling();
  }

  /** After a solution: gives up the other branches of all steps from `size` on. */
  cutPath(size: number): void {
    const { engine, path } = this;
    let level = engine.level;
    for (; path.size > size; path.size--) if (!path.isSecond(path.size - 1)) level--;
    engine.backtrack(level);
  }

  private branch(): void {
    const { engine, decision } = this;
    const { x, relation, value } = decision;
    const width = engine.max(x) - engine.min(x) + 1;
    const taken =
      relation === Relation.AtLeast ? engine.max(x) - value + 1 : relation === Relation.Equal ? 1 : width - 1;
    this.counters.decisions++;
    engine.ticks += 8;
    engine.newLevel();
    if (engine.level >= this.waitingShare.length) this.waitingShare = withRoom(this.waitingShare, engine.level + 1);
    const first = Math.max(taken / width, LEAST_FIRST_SHARE);
    this.waitingShare[engine.level] = this.share * (1 - first);
    this.share *= first;
    this.path.push(x, relation, value);
    this.apply();
  }

  /** Takes the next branch. `mustBacktrack` stays true if that fails at once. */
  private backtrack(): boolean {
    const { engine, path } = this;
    this.progress += this.share;
    if (!path.advance()) return false;
    this.share = this.waitingShare[engine.level];
    engine.backtrack(engine.level - 1);
    path.read(path.size - 1, this.decision);
    this.mustBacktrack = !(this.apply() && this.keepBelowCeiling());
    return true;
  }

  private apply(): boolean {
    const { engine } = this;
    const { x, relation, value } = this.decision;
    if (relation === Relation.AtLeast) return engine.setMin(x, value);
    return relation === Relation.Equal ? engine.fix(x, value) : engine.remove(x, value);
  }

  private keepBelowCeiling(): boolean {
    return this.objective === NONE || this.engine.setMax(this.objective, this.ceiling);
  }

  /** The ceiling can be lowered from outside in the middle of a descent. */
  private isBelowCeiling(): boolean {
    return this.objective === NONE || this.engine.min(this.objective) <= this.ceiling;
  }
}
