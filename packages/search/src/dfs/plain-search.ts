import { NONE, signed } from '@tautline/core';
import { Completion } from '../branching/completion';
import { HINT_CONFLICTS, HintBrancher } from '../branching/hints';
import { PhaseBrancher } from '../branching/phase';
import { PhaseSaving } from '../branching/phase-saving';
import { runLength } from '../branching/restarts';
import { Weights } from '../branching/weights';
import { Stop } from '../counters';
import type { Steps } from '../heuristic';
import { ObjectiveStepping } from '../objective/objective-stepping';
import { type Optimizer, type Problem, valuesOf } from '../problem';
import { DepthFirst } from './depth-first';

const CONFLICTS_PER_LEAP = 100;

/** Depth-first branch and bound. */
export class PlainSearch implements Optimizer {
  best: Float64Array | null = null;
  bound = -Infinity;
  /** Whether `run` has yielded because the ticks that it was allowed are used up. */
  isSpent = false;

  private readonly tree: DepthFirst;
  private readonly stepping: ObjectiveStepping;
  private readonly weights = new Weights();
  private readonly varEnd: number;

  constructor(private readonly problem: Problem) {
    const { engine, counters, objective, phases } = problem;
    this.tree = new DepthFirst(engine, counters, this.weights, objective);
    this.stepping = new ObjectiveStepping(objective, phases.length > 0 ? 32 : 2, counters);
    this.varEnd = engine.varEnd;
  }

  /** An estimate of the share of the tree that has been searched. */
  get progress(): number {
    return this.tree.progress;
  }

  allow(ticks: number): void {
    this.tree.tickBudget = this.problem.engine.ticks + ticks;
    this.isSpent = false;
  }

  *run(): Steps<void> {
    const { problem, tree, weights, stepping } = this;
    const { engine, counters, hints, random } = problem;
    const phases = new PhaseBrancher(engine, problem.phases, weights, random);
    const completion = new Completion(problem, 'domWDeg', new PhaseSaving(engine), weights);
    tree.restart();
    if (hints.length > 0) {
      tree.branchers = [new HintBrancher(engine, hints), phases, completion];
      if (yield* this.explore(HINT_CONFLICTS, () => true)) return;
      tree.restart();
    }
    tree.branchers = problem.objective === NONE ? [phases, completion] : [stepping, phases, completion];
    // A leap gains most at the top of the tree, which is worth going back to while little would be lost.
    const isWorthRestart = (conflicts: number): boolean =>
      stepping.isUnderWay && conflicts < CONFLICTS_PER_LEAP * stepping.streak;
    for (let run = 1; ; run++) {
      if (yield* this.explore(stepping.limit(runLength(problem.restarts, run)), isWorthRestart)) return;
      stepping.withdrawIfOverdue();
      counters.restarts++;
      tree.restart();
    }
  }

  adopt(values: Float64Array): void {
    const { objective } = this.problem;
    const value = objective === NONE ? 0 : signed(objective, values[objective >> 1]);
    if (value > this.tree.ceiling) return;
    this.best = values;
    this.tree.ceiling = value - 1;
    this.stepping.noteSolution(value);
  }

  close(): void {}

  /** Searches on for some conflicts, and says whether the search is over. */
  private *explore(conflicts: number, stopsAtSolution: (conflictsSoFar: number) => boolean): Steps<boolean> {
    const { tree } = this;
    const { engine, counters, objective } = this.problem;
    // A rival's conflicts are counted too while this one waits, and must not use up its budget.
    for (let used = 0; used < conflicts; ) {
      const before = counters.conflicts;
      tree.conflictBudget = before + conflicts - used;
      const stop = tree.run();
      used += counters.conflicts - before;
      this.isSpent = stop === Stop.Spent && engine.ticks >= tree.tickBudget;
      if (stop === Stop.Exhausted) return true;
      if (stop === Stop.Solution) this.adopt(valuesOf(engine, this.varEnd));
      if (objective !== NONE) this.bound = engine.baseLb[objective];
      yield;
      if (stop === Stop.Solution && (objective === NONE || stopsAtSolution(used))) return objective === NONE;
    }
    return false;
  }
}
