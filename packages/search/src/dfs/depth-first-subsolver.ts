import { type Clock, type Engine, NONE, type Steps } from '@tautline/core';
import { Completion } from '../branching/completion';
import { HINT_CONFLICTS, HintBrancher } from '../branching/hints';
import { PhaseBrancher } from '../branching/phase';
import { PhaseSaving } from '../branching/phase-saving';
import { runLength } from '../branching/restarts';
import { Weights } from '../branching/weights';
import { Stop } from '../counters';
import { ObjectiveStepping } from '../objective/objective-stepping';
import type { Incumbent } from '../portfolio/incumbent';
import { runFor, type Subsolver } from '../portfolio/subsolver';
import { type Problem, valuesOf } from '../problem';
import { DepthFirst } from './depth-first';

const CONFLICTS_PER_LEAP = 100;
/** Its share while it does not expect to finish has halved by the time that it has spent this much. */
const PATIENCE = 15_000_000;

/** Its share while it expects to finish within `horizon` times the work done so far, and while it does not. */
export interface Outlook {
  readonly horizon: number;
  readonly hopeful: number;
  readonly idle: number;
}

export const ALONE: Outlook = { horizon: 0, hopeful: 1, idle: 1 };
const BESIDE_LEARNING: Outlook = { horizon: 2, hopeful: 0.7, idle: 0.03 };
const ON_INTEGERS: Outlook = { horizon: 200, hopeful: 10, idle: 3 };

/** Clauses are over decisions of yes or no. Where a model has none, and no sum of costs, they seldom pay. */
export function outlookOn(engine: Engine, hasCosts: boolean): Outlook {
  for (let x = 2; x < engine.varEnd; x += 2)
    if (engine.isBoolean(x) && !engine.isFixed(x) && engine.holes.subject[x >> 1] === NONE) return BESIDE_LEARNING;
  return hasCosts ? BESIDE_LEARNING : ON_INTEGERS;
}

/**
 * Depth-first branch and bound, on an engine of its own. Where clauses prune little it is several times as fast as
 * learning, and its estimate of the tree tells early whether it will finish.
 */
export class DepthFirstSubsolver implements Subsolver {
  readonly name = 'depth first';
  share: number;
  private readonly began: number;
  private spent = 0;
  private tree: DepthFirst | undefined;
  private stepping: ObjectiveStepping | undefined;
  private readonly steps: Steps = this.search();

  /** Unless it is ALONE, it takes turns with a learning search, which has tried the hints. */
  constructor(
    private readonly load: () => Steps<Problem | undefined>,
    private readonly incumbent: Incumbent,
    private readonly clock: Clock,
    readonly setupTicks: number,
    private readonly outlook: Outlook,
  ) {
    this.share = outlook.idle;
    this.began = clock.ticks;
  }

  *step(ticks: number): Steps {
    const { outlook, clock } = this;
    const before = this.tree?.progress ?? 0;
    if (yield* runFor(clock, this.steps, ticks)) this.incumbent.raiseBound(Infinity);
    else this.reportBound();
    const progress = this.tree?.progress ?? 0;
    const remaining = progress > before ? (ticks * (1 - progress)) / (progress - before) : Infinity;
    const isHopeful = remaining < outlook.horizon * (clock.ticks - this.began);
    this.spent += ticks;
    this.share = isHopeful ? outlook.hopeful : outlook.idle / (1 + this.spent / PATIENCE);
  }

  /** Ends when nothing better is left. */
  private *search(): Steps {
    const problem = yield* this.load();
    if (problem === undefined) return;
    const { engine, counters, objective, hints, random } = problem;
    const weights = new Weights();
    const tree = new DepthFirst(engine, counters, weights, objective);
    const stepping = new ObjectiveStepping(objective, problem.phases.length > 0 ? 32 : 2, counters);
    const phases = new PhaseBrancher(engine, problem.phases, weights, random);
    const completion = new Completion(problem, 'domWDeg', new PhaseSaving(engine, problem.preferences), weights);
    const { varEnd } = engine;
    this.tree = tree;
    this.stepping = stepping;
    tree.restart();
    if (hints.length > 0 && this.outlook === ALONE && this.incumbent.best === undefined) {
      tree.branchers = [new HintBrancher(engine, hints), phases, completion];
      if (yield* this.explore(problem, varEnd, HINT_CONFLICTS, () => true)) return;
      tree.restart();
    }
    tree.branchers = objective === NONE ? [phases, completion] : [stepping, phases, completion];
    // A leap gains most at the top of the tree, which is worth going back to while little would be lost.
    const isWorthRestart = (conflicts: number): boolean =>
      stepping.isUnderWay && conflicts < CONFLICTS_PER_LEAP * stepping.streak;
    for (let run = 1; ; run++) {
      const conflicts = stepping.limit(runLength(problem.restarts, run));
      if (yield* this.explore(problem, varEnd, conflicts, isWorthRestart)) return;
      stepping.withdrawIfOverdue();
      counters.restarts++;
      tree.restart();
    }
  }

  /** Searches on for some conflicts, and says whether the tree is exhausted. */
  private *explore(
    problem: Problem,
    varEnd: number,
    conflicts: number,
    stopsAtSolution: (conflictsSoFar: number) => boolean,
  ): Steps<boolean> {
    const { incumbent } = this;
    const { engine, counters, objective } = problem;
    const tree = this.tree as DepthFirst;
    // Other subsolvers add to the count of conflicts while this one waits.
    for (let used = 0; ; ) {
      const before = counters.conflicts;
      this.takeCeiling();
      tree.conflictBudget = before + conflicts - used;
      const stop = tree.run();
      used += counters.conflicts - before;
      if (stop === Stop.Exhausted) return true;
      if (stop === Stop.Solution) {
        incumbent.offer(problem.solutionOf(valuesOf(engine, varEnd)), objective === NONE ? 0 : engine.min(objective));
        this.takeCeiling();
      }
      if (stop !== Stop.Paused) this.reportBound();
      yield;
      if (stop === Stop.Spent || (stop === Stop.Solution && stopsAtSolution(used))) return false;
    }
  }

  private reportBound(): void {
    if (this.tree !== undefined) this.incumbent.raiseBound(this.tree.bound);
  }

  private takeCeiling(): void {
    const { cost } = this.incumbent;
    const tree = this.tree as DepthFirst;
    if (cost > tree.ceiling || cost === Infinity) return;
    tree.ceiling = cost - 1;
    this.stepping?.noteSolution(cost);
  }
}
