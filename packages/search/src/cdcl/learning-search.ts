import { type Engine, NONE, type Random, signed, type Var } from '@tautline/core';
import type { Brancher } from '../branching/brancher';
import { Completion } from '../branching/completion';
import { HINT_CONFLICTS, HintBrancher } from '../branching/hints';
import { PhaseBrancher } from '../branching/phase';
import { PhaseSaving } from '../branching/phase-saving';
import { type Restarts, runLength } from '../branching/restarts';
import { Weights } from '../branching/weights';
import { Stop } from '../counters';
import type { DiveOptions, DiveResult, SearchContext, Steps } from '../heuristic';
import { ObjectiveProbing } from '../objective/objective-probing';
import { ObjectiveStepping } from '../objective/objective-stepping';
import { Turns } from '../portfolio/turns';
import { type Optimizer, type Problem, valuesOf } from '../problem';
import { settle } from '../settle';
import { Database } from './database';
import { Learner } from './learner';
import { Mode, POLARITIES, SearchModes } from './search-modes';
import { Sharing } from './sharing';
import { Polarity } from './vsids';

const DIVE_RESTARTS: Restarts = { kind: 'luby', scale: 50 };

/** By a search's place in a portfolio. */
const VARIANTS: readonly { readonly restarts: Restarts; readonly decay: number }[] = [
  { restarts: { kind: 'luby', scale: 100 }, decay: 0.95 },
  // The best settings again: with another seed and shared clauses they make the fastest pair.
  { restarts: { kind: 'luby', scale: 100 }, decay: 0.95 },
  { restarts: { kind: 'luby', scale: 50 }, decay: 0.98 },
  { restarts: { kind: 'geometric', scale: 100, base: 1.05 }, decay: 0.9 },
  { restarts: { kind: 'constant', scale: 100 }, decay: 0.99 },
];

/** The complete search with learning: runs between restarts, with turns for the heuristics in between. */
export class LearningSearch implements Optimizer, SearchContext {
  readonly engine: Engine;
  readonly random: Random;
  readonly objective: Var;
  best: Float64Array | null = null;
  bound = -Infinity;

  private bestValue = Infinity;
  private isOver = false;
  private readonly frame: number;
  private readonly varEnd: number;
  private readonly isStrict: boolean;
  private readonly restarts: Restarts | undefined;
  private readonly phaseSaving: PhaseSaving;
  private readonly weights = new Weights();
  private readonly learner: Learner;
  /** Dives have a learner of their own, so that they leave the complete search's activities alone. */
  private diver: Learner | undefined;
  private readonly phases: Brancher;
  private readonly completion: Brancher;
  private readonly stepping: ObjectiveStepping;
  private readonly probe: ObjectiveProbing;
  private readonly sharing: Sharing | undefined;

  constructor(
    private readonly problem: Problem,
    /** Another complete search, which is offered a turn after each run and says whether it has ended the search. */
    private readonly rival?: { takeTurn(search: Optimizer): Steps<boolean> },
  ) {
    const { engine, random, objective, exchange, counters } = problem;
    const variant = VARIANTS[(exchange?.variant ?? 0) % VARIANTS.length];
    this.engine = engine;
    this.random = random;
    this.objective = objective;
    this.frame = engine.baseLevel;
    this.varEnd = engine.varEnd;
    this.isStrict = problem.phases.length > 0 && !problem.isFree && !exchange?.variant;
    this.restarts = this.isStrict ? problem.restarts : variant.restarts;
    this.phaseSaving = new PhaseSaving(engine);
    this.learner = this.newLearner();
    this.learner.vsids.decay = variant.decay;
    this.phases = new PhaseBrancher(engine, problem.phases, this.weights, random);
    this.completion = new Completion(
      problem,
      exchange?.variant ? 'random' : 'firstFail',
      this.phaseSaving,
      this.weights,
    );
    this.stepping = new ObjectiveStepping(objective, this.isStrict ? 32 : 2, counters);
    this.probe = new ObjectiveProbing(objective);
    this.sharing = exchange && new Sharing(exchange, engine, this.learner, this.varEnd);
    this.learner.database.load(problem.lemmas, counters.conflicts);
  }

  *run(): Steps<void> {
    // The end can come deep inside a heuristic, which is then left where it stands.
    for (const _ of this.search()) {
      yield;
      if (this.isOver) return;
    }
  }

  adopt(values: Float64Array): void {
    const value = this.objective === NONE ? 0 : signed(this.objective, values[this.objective >> 1]);
    if (value >= this.bestValue) return;
    this.best = values;
    this.bestValue = value;
    this.phaseSaving.solution = values;
    if (this.objective === NONE) this.isOver = true;
    else this.stepping.noteSolution(value);
  }

  close(): void {
    while (this.engine.baseLevel > this.frame) this.engine.pop();
    this.learner.database.save(this.problem.lemmas);
  }

  *dive(restrict: () => boolean, { conflicts, brancher, finisher, stopAtSolution }: DiveOptions): Steps<DiveResult> {
    const { engine } = this;
    const { counters } = this.problem;
    const before = this.bestValue;
    this.diver ??= this.newLearner();
    const { diver } = this;
    engine.push();
    diver.database = new Database(engine, diver.analysis);
    diver.database.taint();
    diver.branchers = [brancher, diver.vsids, finisher, this.completion].filter((each) => each !== undefined);
    if (!restrict()) engine.infeasible = true;
    const lastConflict = counters.conflicts + conflicts;
    let run = 0;
    do {
      const stop = yield* this.descend(
        diver,
        Math.min(runLength(DIVE_RESTARTS, ++run), lastConflict - counters.conflicts + 1),
      );
      if (stop === Stop.Solution && stopAtSolution) break;
      this.boundObjective();
    } while (!engine.infeasible && counters.conflicts <= lastConflict);
    const isExhausted = engine.infeasible;
    engine.pop();
    yield* this.returnToBase();
    return this.bestValue < before ? 'improved' : isExhausted ? 'exhausted' : 'spent';
  }

  private *search(): Steps<void> {
    const { engine, learner, problem } = this;
    yield* this.returnToBase();
    if (problem.hints.length > 0) {
      yield* this.followHints();
      yield* this.returnToBase();
    }
    const turns = new Turns(this, problem, this.isStrict);
    const given = this.isStrict ? 'strict' : problem.phases.length > 0 ? 'free' : 'none';
    const modes = new SearchModes(this.restarts, given, turns.isAdvised);
    for (;;) {
      const before = this.best;
      if (this.rival !== undefined && (yield* this.rival.takeTurn(this))) return;
      // The clauses to come rest on the rival's solution, so the portfolio must have it first.
      if (this.best !== before && this.best !== null) this.sharing?.sendSolution(this.best);
      yield* this.returnToBase();
      yield* turns.giveTurnIfDue();
      learner.tickBudget = engine.ticks + turns.ticksUntilDue();
      // A mode goes on for as long as it finds solutions.
      if ((yield* this.runIn(modes.mode, modes.conflicts)) !== Stop.Spent) continue;
      problem.counters.restarts++;
      modes.advance();
    }
  }

  private *runIn(mode: Mode, conflicts: number): Steps<Stop> {
    const { engine, learner, stepping, probe, phaseSaving } = this;
    const isProbing = mode === Mode.Probing && this.best !== null;
    const given = mode === Mode.Given ? [this.phases] : [];
    learner.branchers = [isProbing ? probe : stepping, ...given, learner.vsids, this.completion];
    learner.vsids.polarity = POLARITIES[mode];
    phaseSaving.isFollowed = POLARITIES[mode] === Polarity.Guided;
    if (isProbing) probe.aim(engine);
    const stop = yield* this.descend(learner, isProbing ? conflicts : stepping.limit(conflicts));
    if (isProbing) probe.judge(engine, stop === Stop.Solution);
    phaseSaving.isFollowed = true;
    stepping.withdrawIfOverdue();
    return stop;
  }

  private *followHints(): Steps<void> {
    const { engine, learner, phaseSaving } = this;
    const { hints } = this.problem;
    for (const { x, value } of hints) phaseSaving.suggest(x, value);
    // Hints that all hold cost one propagation when taken together, and one each when taken in turn.
    const takeAll = (): boolean => hints.every(({ x, value }) => engine.fix(x, value));
    const result = yield* this.dive(takeAll, { conflicts: 0, stopAtSolution: true });
    if (result === 'improved') return;
    learner.branchers = [new HintBrancher(engine, hints), learner.vsids, this.completion];
    yield* this.descend(learner, HINT_CONFLICTS);
  }

  /** One run, from the base level and back to it. */
  private *descend(learner: Learner, conflicts: number): Steps<Stop> {
    const { engine } = this;
    learner.conflictBudget = this.problem.counters.conflicts + conflicts;
    let stop = learner.run();
    for (; stop === Stop.Paused; stop = learner.run()) {
      this.readBound();
      yield;
    }
    if (stop === Stop.Solution) {
      const values = valuesOf(engine, this.varEnd);
      this.adopt(values);
      this.sharing?.sendSolution(values);
      yield;
    }
    learner.backtrack(engine.baseLevel);
    return stop;
  }

  /** Brings the search's own frame up to date. It does not return if that ends the search. */
  private *returnToBase(): Steps<void> {
    const { engine, sharing } = this;
    const before = this.best;
    sharing?.swap((values) => this.adopt(values), this.problem.counters.conflicts);
    this.boundObjective();
    if (!(yield* settle(engine))) this.isOver = true;
    const boundBefore = this.bound;
    this.readBound();
    if (this.bound > boundBefore) sharing?.offer([this.objective], [this.bound], 1);
    if (this.isOver || this.best !== before || this.bound > boundBefore) yield;
  }

  private boundObjective(): void {
    const { engine, objective } = this;
    if (objective === NONE || this.best === null || engine.infeasible) return;
    this.learner.database.taint();
    if (!engine.setMax(objective, this.bestValue - 1)) engine.infeasible = true;
  }

  private readBound(): void {
    if (this.objective !== NONE && this.engine.baseLevel === this.frame)
      this.bound = this.engine.baseLb[this.objective];
  }

  private newLearner(): Learner {
    const { engine, counters, advice, objective } = this.problem;
    const learner = new Learner(engine, counters, this.phaseSaving, this.weights);
    for (const x of advice.deferred) learner.vsids.ignore(x);
    if (objective !== NONE) learner.vsids.ignore(objective);
    return learner;
  }
}
