// Lists each assignment of the chosen variables once, by walking one tree over them from left to right. Nothing is
// stored per solution. With learning, the branch is held as assumptions and the search below it is free
// (Gebser, Kaufmann and Schaub, "Solution enumeration for projected Boolean search problems", 2009).
import { NONE, type Var } from '@tautline/core';
import { type Brancher, Decision, Relation } from './branching/brancher';
import { Completion, defaultPhase } from './branching/completion';
import type { Path } from './branching/path';
import { PhaseBrancher } from './branching/phase';
import { PhaseSaving } from './branching/phase-saving';
import { runLength } from './branching/restarts';
import { Weights } from './branching/weights';
import { Learner } from './cdcl/learner';
import { Stop } from './counters';
import { DepthFirst } from './dfs/depth-first';
import type { Problem } from './problem';

export interface Enumerator {
  /** Returns Solution with the engine at the next one, or Exhausted, or Paused. */
  next(): Stop;
  close(): void;
}

function marked({ engine }: Problem, chosen: readonly Var[]): (x: Var) => boolean {
  const marks = new Uint8Array(engine.varEnd >> 1);
  for (const x of chosen) marks[x >> 1] = 1;
  return (x) => marks[x >> 1] === 1;
}

export class PlainEnumerator implements Enumerator {
  private readonly tree: DepthFirst;
  private readonly isChosen: (x: Var) => boolean;
  private readonly decision = new Decision();
  private isAtSolution = false;

  /** `next` returns Spent once it has met `patience` conflicts with no solution. */
  constructor(
    private readonly problem: Problem,
    chosen: readonly Var[],
    private readonly patience: number,
  ) {
    const { engine, counters, phases, random } = problem;
    const weights = new Weights();
    const phaseSaving = new PhaseSaving(engine, []);
    this.isChosen = marked(problem, chosen);
    // The chosen variables come first, so the user's phases are followed at first only as far as they keep to them.
    const firstMixed = phases.findIndex(({ vars }) => vars.some((x) => !engine.isFixed(x) && !this.isChosen(x)));
    const leading = phases.flatMap((phase, i) => {
      if (firstMixed < 0 || i < firstMixed) return [phase];
      return typeof phase.order === 'function' ? [] : [{ ...phase, vars: phase.vars.filter(this.isChosen) }];
    });
    const ordered = [...leading, defaultPhase(engine, chosen, 'firstFail', phaseSaving), ...phases];
    this.tree = new DepthFirst(engine, counters, weights, NONE);
    this.tree.branchers = [
      new PhaseBrancher(engine, ordered, weights, random),
      new Completion(problem, 'firstFail', phaseSaving, weights),
    ];
    this.tree.conflictBudget = counters.conflicts + patience;
  }

  next(): Stop {
    if (this.isAtSolution) this.leaveHelpers();
    const stop = this.tree.run();
    this.isAtSolution = stop === Stop.Solution;
    if (stop === Stop.Solution) this.tree.conflictBudget = this.problem.counters.conflicts + this.patience;
    return stop;
  }

  /** Passes over the other values of the variables that are not chosen. */
  private leaveHelpers(): void {
    const { path } = this.tree;
    let size = path.size;
    for (; size > 0; size--) {
      path.read(size - 1, this.decision);
      if (this.isChosen(this.decision.x)) break;
    }
    this.tree.cutPath(size);
  }

  /** After Spent: the branch that has been reached, none of whose solutions has been listed. */
  unfinishedBranch(): Path {
    this.leaveHelpers();
    return this.tree.path;
  }

  close(): void {}
}

export class LearningEnumerator implements Enumerator {
  private readonly learner: Learner;
  private readonly isChosen: (x: Var) => boolean;
  private readonly searches: readonly (readonly Brancher[])[];
  private isAtSolution = false;
  private runs = 0;

  constructor(
    private readonly problem: Problem,
    private readonly chosen: readonly Var[],
  ) {
    const { engine, counters, phases, random } = problem;
    const weights = new Weights();
    const phaseSaving = new PhaseSaving(engine, []);
    this.learner = new Learner(engine, counters, phaseSaving, weights);
    this.isChosen = marked(problem, chosen);
    const own = [this.learner.vsids, new Completion(problem, 'firstFail', phaseSaving, weights)];
    const given = [new PhaseBrancher(engine, phases, weights, random), ...own];
    this.searches = problem.isFree ? [own, given] : [given];
    this.learner.database.load(problem.lemmas, counters.conflicts);
    this.beginRun();
  }

  /** The branch to go on from. It may be filled in before the first call of `next`. */
  get path(): Path {
    return this.learner.assumptions;
  }

  next(): Stop {
    const { learner, path } = this;
    if (this.isAtSolution) {
      this.isAtSolution = false;
      this.extendPathToSolution();
      if (!this.advance()) return Stop.Exhausted;
    }
    for (;;) {
      const stop = learner.run();
      if (stop === Stop.Refuted) {
        path.size = learner.assumed + 1;
        if (!this.advance()) return Stop.Exhausted;
      } else if (stop === Stop.Spent) {
        this.problem.counters.restarts++;
        learner.retract(learner.database.isFull ? 0 : path.size);
        this.beginRun();
      } else {
        this.isAtSolution = stop === Stop.Solution;
        return stop;
      }
    }
  }

  close(): void {
    this.learner.database.save(this.problem.lemmas);
  }

  private beginRun(): void {
    const { learner, searches } = this;
    const { counters, phases, isFree, restarts } = this.problem;
    const policy = phases.length > 0 && !isFree ? restarts : ({ kind: 'luby', scale: 100 } as const);
    learner.conflictBudget = counters.conflicts + runLength(policy, ++this.runs);
    learner.branchers = searches[this.runs % searches.length];
  }

  private advance(): boolean {
    if (!this.path.advance()) return false;
    this.learner.retract(this.path.size - 1);
    return true;
  }

  /** Lengthens the branch until the solution is all that is under it, by the search's own decisions where they do. */
  private extendPathToSolution(): void {
    const { learner, path } = this;
    const { engine } = this.problem;
    while (learner.assumedLevel < engine.level) {
      const position = engine.levelStart[learner.assumedLevel + 1];
      const x = engine.entryVar[position];
      const subject = engine.holes.subject[x >> 1];
      if (this.isChosen(x) || (subject !== NONE && this.isChosen(subject))) {
        learner.assumeNextDecision();
        continue;
      }
      for (const y of this.chosen) {
        if (engine.lastEntry[y] >= position) path.push(y, Relation.AtLeast, engine.min(y));
        if (engine.lastEntry[y ^ 1] >= position) path.push(y ^ 1, Relation.AtLeast, engine.min(y ^ 1));
      }
      return;
    }
  }
}
