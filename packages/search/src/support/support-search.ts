// Finds solutions that take values which no solution so far has taken, and keeps what it learns from one to the next:
// the backbone of a formula, for integers (Janota, Lynce and Marques-Silva, 2015).
import { type Domain, type Engine, type Literal, NONE, type Steps, type Var } from '@tautline/core';
import { type Brancher, Relation } from '../branching/brancher';
import { Completion } from '../branching/completion';
import { PhaseSaving } from '../branching/phase-saving';
import { type Restarts, runLength } from '../branching/restarts';
import { Weights } from '../branching/weights';
import { Learner } from '../cdcl/learner';
import { Stop } from '../counters';
import type { Problem } from '../problem';
import { settle } from '../settle';
import { AimBrancher, type Steering } from './aims';
import type { OpenValues } from './open-values';
import { TakesOpenValue } from './takes-open-value';

const RESTARTS: Restarts = { kind: 'luby', scale: 100 };
/** After so many runs, a search leaves its anchor for the values that it had last. */
const ANCHORED_RUNS = 2;
/** Among more variables, choosing the smallest domain is most of the work of a search that meets no conflict. */
const FEW_VARIABLES = 256;
/** Each hole that is made in a frame costs a literal, so a domain with more values lost gives only its bounds. */
const MOST_HOLES = 256;

export class SupportSearch {
  private readonly engine: Engine;
  private readonly learner: Learner;
  private readonly phaseSaving: PhaseSaving;
  private readonly aiming: AimBrancher;
  private readonly plain: readonly Brancher[];
  /** The assumption that the target takes an open value. */
  private guard: Literal = NONE;

  constructor(private readonly problem: Problem) {
    const { engine, counters, advice } = problem;
    const phaseSaving = new PhaseSaving(engine, problem.hints);
    const weights = new Weights();
    this.engine = engine;
    this.phaseSaving = phaseSaving;
    this.learner = new Learner(engine, counters, phaseSaving, weights);
    for (const x of advice.deferred) this.learner.vsids.ignore(x);
    this.aiming = new AimBrancher(engine);
    const order = problem.variables.length > FEW_VARIABLES ? 'input' : 'firstFail';
    this.plain = [this.learner.vsids, new Completion(problem, order, phaseSaving, weights)];
    this.learner.database.load(problem.lemmas, counters.conflicts);
  }

  /** Gives up the last search and the target, and propagates. Returns false if there is no solution. */
  *reset(): Steps<boolean> {
    const { engine, learner, guard } = this;
    learner.retract(0);
    learner.assumptions.size = 0;
    this.guard = NONE;
    if (!(yield* settle(engine)) || guard === NONE) return !engine.infeasible;
    engine.setTrue(guard ^ 1);
    return yield* settle(engine);
  }

  /** After `reset`: takes it as proved that every solution has x in the domain, which is not empty. */
  narrow(x: Var, domain: Domain): void {
    const { engine } = this;
    const hasFewHoles = domain.max - domain.min - domain.size < MOST_HOLES;
    const holds = hasFewHoles
      ? engine.restrict(x, domain)
      : engine.setMin(x, domain.min) && engine.setMax(x, domain.max);
    if (!holds) engine.infeasible = true;
  }

  /** After `reset`: from now on, x must take one of the values that are open when a search begins. */
  target(x: Var, open: OpenValues): void {
    this.guard = this.engine.newBool();
    this.engine.post(new TakesOpenValue(x, open), this.guard);
    this.learner.assumptions.push(this.guard, Relation.AtLeast, 1);
  }

  /** Whether propagation alone shows that the target has no solution. */
  *isRefuted(): Steps<boolean> {
    this.learner.branchers = [];
    const stop = yield* this.learner.runFor(Infinity);
    return stop === Stop.Refuted || stop === Stop.Exhausted;
  }

  /** Returns true with the engine at a solution, or false if the target has none. */
  *find({ aims, patience, anchor }: Steering): Steps<boolean> {
    const { engine, learner, aiming, plain } = this;
    aiming.follow(aims);
    for (let run = aims.length > 0 ? 0 : 1; ; run++) {
      learner.retract(0);
      if (engine.isPastDeadline()) yield;
      this.phaseSaving.solution = run <= ANCHORED_RUNS ? anchor : null;
      learner.branchers = run === 0 ? [aiming, ...plain] : plain;
      const stop = yield* learner.runFor(run === 0 ? patience : runLength(RESTARTS, run));
      if (stop !== Stop.Spent) return stop === Stop.Solution;
      this.problem.counters.restarts++;
    }
  }

  /** At a solution: a lower bound of the signed x that holds wherever the target takes an open value. */
  leastOpen(x: Var): number {
    const { engine } = this;
    const level = this.learner.assumedLevel;
    return level === engine.level ? engine.min(x) : engine.minBefore(x, engine.levelStart[level + 1]);
  }

  /** Leaves what is worth keeping in the problem's lemmas, just before its frame is popped. */
  close(): void {
    this.learner.database.save(this.problem.lemmas);
  }
}
