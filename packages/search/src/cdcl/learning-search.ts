import { type Engine, NONE, type Random, type Steps, signed, type Var } from '@tautline/core';
import type { Brancher } from '../branching/brancher';
import { Completion } from '../branching/completion';
import { HINT_CONFLICTS, HintBrancher } from '../branching/hints';
import { PhaseBrancher } from '../branching/phase';
import { PhaseSaving } from '../branching/phase-saving';
import { type Restarts, runLength } from '../branching/restarts';
import { Weights } from '../branching/weights';
import { Stop } from '../counters';
import { ObjectiveProbing } from '../objective/objective-probing';
import { ObjectiveStepping } from '../objective/objective-stepping';
import type { Exchange } from '../portfolio/exchange';
import type { Incumbent } from '../portfolio/incumbent';
import { runFor, type Subsolver } from '../portfolio/subsolver';
import { isStrict, type Problem, valuesOf } from '../problem';
import { settle } from '../settle';
import { Database } from './database';
import type { DiveOptions, DiveResult, Diver } from './dive';
import { Learner } from './learner';
import { Mode, POLARITIES, SearchModes } from './search-modes';
import { Sharing } from './sharing';
import { Polarity } from './vsids';

const DIVE_RESTARTS: Restarts = { kind: 'luby', scale: 50 };

/** By a worker's place in a portfolio. */
const VARIANTS: readonly { readonly restarts: Restarts; readonly decay: number }[] = [
  { restarts: { kind: 'luby', scale: 100 }, decay: 0.95 },
  // The best settings again: with another seed and shared clauses they make the fastest pair.
  { restarts: { kind: 'luby', scale: 100 }, decay: 0.95 },
  { restarts: { kind: 'luby', scale: 50 }, decay: 0.98 },
  { restarts: { kind: 'geometric', scale: 100, base: 1.05 }, decay: 0.9 },
  { restarts: { kind: 'constant', scale: 100 }, decay: 0.99 },
];

/** The complete search with clause learning: runs between restarts. Heuristics can borrow its engine for dives. */
export class LearningSearch implements Subsolver, Diver {
  readonly name: string = 'clause learning';
  readonly share = 1;
  readonly setupTicks = 0;
  readonly engine: Engine;
  readonly random: Random;
  readonly objective: Var;
  readonly isStrict: boolean;
  best: Float64Array | null = null;
  /** Whether it keeps near the best solution, which suits it where a heuristic does the exploring. */
  staysNearBest = false;

  /** The solution that it is offering, with the values of its helpers. */
  private found: Float64Array | undefined;
  private readonly learner: Learner;
  private readonly frame: number;
  private readonly varEnd: number;
  private readonly restarts: Restarts | undefined;
  private readonly phaseSaving: PhaseSaving;
  private readonly weights = new Weights();
  /** Dives have a learner of their own, so that they leave the complete search's activities alone. */
  private diver: Learner | undefined;
  private readonly phases: Brancher;
  private readonly completion: Brancher;
  private readonly stepping: ObjectiveStepping;
  private readonly probing: ObjectiveProbing;
  private readonly sharing: Sharing | undefined;
  private readonly runs: Steps = this.search();

  constructor(
    private readonly problem: Problem,
    private readonly incumbent: Incumbent,
    exchange?: Exchange,
  ) {
    const { engine, random, objective, counters } = problem;
    const variant = VARIANTS[(exchange?.variant ?? 0) % VARIANTS.length];
    this.engine = engine;
    this.random = random;
    this.objective = objective;
    this.frame = engine.baseLevel;
    this.varEnd = engine.varEnd;
    this.isStrict = isStrict(problem) && !exchange?.variant;
    this.restarts = this.isStrict ? problem.restarts : variant.restarts;
    this.phaseSaving = new PhaseSaving(engine, problem.preferences);
    this.learner = this.newLearner();
    this.learner.vsids.decay = variant.decay;
    this.phases = new PhaseBrancher(engine, problem.phases, this.weights, random);
    const order = exchange?.variant ? 'random' : 'firstFail';
    this.completion = new Completion(problem, order, this.phaseSaving, this.weights);
    this.stepping = new ObjectiveStepping(objective, this.isStrict ? 32 : 2, counters);
    this.probing = new ObjectiveProbing(objective);
    this.sharing = exchange && new Sharing(exchange, engine, this.learner, this.varEnd);
    this.learner.database.load(problem.lemmas, counters.conflicts);
    if (incumbent.best !== undefined) this.follow('');
    incumbent.listen(({ kind, source }) => kind === 'solution' && this.follow(source));
  }

  /** Tries the hints, or only takes them as first values. This comes before any other use. */
  *start(onlySteers = false): Steps {
    const { source } = this.incumbent;
    yield* this.tryHints(onlySteers);
    this.incumbent.source = source;
  }

  private *tryHints(onlySteers: boolean): Steps {
    const { engine, learner, phaseSaving, incumbent } = this;
    const { hints } = this.problem;
    incumbent.source = 'propagation';
    yield* this.returnToBase();
    if (hints.length === 0 || incumbent.best !== undefined) return;
    incumbent.source = 'hints';
    for (const { x, value } of hints) phaseSaving.suggest(x, value);
    if (onlySteers) return;
    // Hints that all hold cost one propagation when taken together, and one each when taken in turn.
    const takeAll = (): boolean => hints.every(({ x, value }) => engine.fix(x, value));
    const result = yield* this.dive(takeAll, { conflicts: 0, brancher: this.phases, stopAtSolution: true });
    if (result === 'improved' || incumbent.isClosed) return;
    learner.branchers = [new HintBrancher(engine, hints), this.phases, learner.vsids, this.completion];
    yield* this.descend(learner, HINT_CONFLICTS);
    yield* this.returnToBase();
  }

  *step(ticks: number): Steps {
    yield* runFor(this.engine.clock, this.runs, ticks);
  }

  /** Leaves what is worth keeping in the problem's lemmas, just before its frame is popped. */
  close(): void {
    while (this.engine.baseLevel > this.frame) this.engine.pop();
    this.learner.database.save(this.problem.lemmas);
  }

  *dive(restrict: () => boolean, options: DiveOptions): Steps<DiveResult> {
    const { conflicts, brancher, finisher, stopAtSolution, polarity = Polarity.Guided } = options;
    const { engine, incumbent } = this;
    const before = incumbent.cost;
    this.diver ??= this.newLearner();
    const { diver } = this;
    engine.push();
    diver.database = new Database(engine, diver.analysis);
    diver.database.taint();
    diver.vsids.polarity = polarity;
    const stepping = options.leaps ? this.stepping : undefined;
    diver.branchers = [stepping, brancher, diver.vsids, finisher, this.completion].filter((each) => each !== undefined);
    if (!restrict()) engine.infeasible = true;
    const { counters } = this.problem;
    const lastConflict = counters.conflicts + conflicts;
    let run = 0;
    do {
      const length = Math.min(runLength(DIVE_RESTARTS, ++run), lastConflict - counters.conflicts + 1);
      const stop = yield* this.descend(diver, length);
      if (stop === Stop.Solution && stopAtSolution) break;
      this.boundObjective();
    } while (!engine.infeasible && counters.conflicts <= lastConflict);
    const isExhausted = engine.infeasible;
    engine.pop();
    yield* this.returnToBase();
    return incumbent.cost < before ? 'improved' : isExhausted ? 'exhausted' : 'spent';
  }

  *returnToBase(): Steps {
    const { engine, sharing, incumbent, objective } = this;
    const { cost, bound } = incumbent;
    this.learner.backtrack(engine.baseLevel);
    sharing?.swap((values) => this.offer(values, Sharing.SOURCE), this.problem.counters.conflicts);
    this.boundObjective();
    const isOpen = yield* settle(engine);
    if (!isOpen) incumbent.raiseBound(Infinity);
    else if (objective !== NONE) {
      incumbent.raiseBound(engine.baseLb[objective]);
      sharing?.offerBound(objective, engine.baseLb[objective]);
    }
    if (!isOpen || incumbent.cost < cost || incumbent.bound > bound) yield;
  }

  private *search(): Steps {
    const { problem } = this;
    const given = this.isStrict ? 'strict' : problem.phases.length > 0 ? 'free' : 'none';
    const modes = new SearchModes(this.restarts, given, this.staysNearBest);
    for (;;) {
      yield* this.returnToBase();
      // A mode goes on for as long as it finds solutions.
      if ((yield* this.runIn(modes.mode, modes.conflicts)) !== Stop.Spent) continue;
      problem.counters.restarts++;
      modes.advance();
    }
  }

  private *runIn(mode: Mode, conflicts: number): Steps<Stop> {
    const { engine, learner, stepping, probing } = this;
    const isProbing = mode === Mode.Probing && this.best !== null;
    const given = mode === Mode.Given ? [this.phases] : [];
    learner.branchers = [isProbing ? probing : stepping, ...given, learner.vsids, this.completion];
    learner.vsids.polarity = POLARITIES[mode];
    if (isProbing) probing.aim(engine);
    const stop = yield* this.descend(learner, isProbing ? conflicts : stepping.limit(conflicts));
    if (isProbing) probing.judge(engine, stop === Stop.Solution);
    stepping.withdrawIfOverdue();
    return stop;
  }

  /** One run, from the base level and back to it. It ends early if another subsolver finds a better solution. */
  private *descend(learner: Learner, conflicts: number): Steps<Stop> {
    const { engine, incumbent, objective } = this;
    const { cost } = incumbent;
    const stop = yield* learner.runFor(conflicts, () => {
      this.phaseSaving.isFollowed = learner.vsids.polarity === Polarity.Guided;
      return incumbent.cost === cost;
    });
    if (stop === Stop.Solution) {
      this.offer(valuesOf(engine, this.varEnd), incumbent.source);
      if (objective !== NONE && engine.baseLevel === this.frame) incumbent.raiseBound(engine.baseLb[objective]);
      yield;
    }
    learner.backtrack(engine.baseLevel);
    return stop;
  }

  private offer(values: Float64Array, source: string): void {
    const { objective } = this;
    this.found = values;
    const cost = objective === NONE ? 0 : signed(objective, values[objective >> 1]);
    this.incumbent.offer(this.problem.solutionOf(values), cost, source);
    this.found = undefined;
  }

  /** Takes up the incumbent's new solution, whoever found it. */
  private follow(source: string): void {
    const { objective } = this;
    const { best, cost } = this.incumbent;
    const values = this.found ?? new Float64Array(this.varEnd >> 1).fill(Number.NaN);
    if (this.found === undefined) this.problem.writeValues(best as Float64Array, values);
    if (objective !== NONE) {
      values[objective >> 1] = signed(objective, cost);
      this.stepping.noteSolution(cost);
    }
    this.best = this.phaseSaving.solution = values;
    // Clauses to come rest on this solution, so the other workers must have it first.
    if (source !== Sharing.SOURCE) this.sharing?.sendSolution(values);
  }

  private boundObjective(): void {
    const { engine, objective } = this;
    const { cost, bound } = this.incumbent;
    if (objective === NONE || engine.infeasible) return;
    if (cost > engine.max(objective) && bound <= engine.min(objective)) return;
    this.learner.database.taint();
    if (!engine.setMax(objective, cost - 1) || !engine.setMin(objective, bound)) engine.infeasible = true;
  }

  private newLearner(): Learner {
    const { engine, counters, advice, objective } = this.problem;
    const learner = new Learner(engine, counters, this.phaseSaving, this.weights);
    for (const x of advice.deferred) learner.vsids.ignore(x);
    if (objective !== NONE) learner.vsids.ignore(objective);
    return learner;
  }
}
