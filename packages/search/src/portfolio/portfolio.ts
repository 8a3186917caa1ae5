import type { Clock, Random, Steps, Var } from '@tautline/core';
import {
  Definitions,
  type FlatModel,
  Incidence,
  objectiveTerms,
  Parts,
  type Presolved,
  type Sum,
} from '@tautline/flat';
import type { Hint } from '../branching/hints';
import { LearningSearch } from '../cdcl/learning-search';
import type { SubsolverWork } from '../counters';
import { preferencesOf } from '../objective/preferences';
import { probe } from '../probing';
import type { FlatProblem, Load, LoadedModel } from '../problem';
import type { Exchange } from './exchange';
import type { Incumbent } from './incumbent';
import { mainSubsolver } from './main-subsolver';
import { isWorthSplitting, PartsSubsolver } from './parts-subsolver';
import { Scheduler } from './scheduler';
import type { Subsolver } from './subsolver';

/** About 3 ms. */
const LEAST_PROBING = 300_000;
const OPENING_TURN = 3_000_000;
/** The opener has more turns while each leaves at most this part of the gap, since the others are dear to warm up. */
const OPENING_GAIN = 0.8;
const MOST_OPENING_TURNS = 6;

/** Makes a subsolver for a portfolio, or nothing if it has nothing to offer there. It must cost next to nothing. */
export type SubsolverKind = (portfolio: Portfolio) => Subsolver | undefined;

/** What all portfolios of one solve share, those of its parts too. */
export interface Tools {
  readonly clock: Clock;
  readonly random: Random;
  readonly load: Load;
  /** Presolves a part of the model, within about so many ticks. */
  presolve(flat: FlatModel, budget: number): Steps<Presolved>;
  /**
   * Those that work on the flat model, and so may take turns before any engine is loaded. They must call `loadMain`
   * before they use one. Probing may narrow the flat model's domains between their turns.
   */
  readonly earlyKinds: readonly SubsolverKind[];
  /** Those that are made once the complete search is loaded. */
  readonly kinds: readonly SubsolverKind[];
  /** Makes one that may settle the model before the complete search is loaded. Its first turn must load its engine. */
  readonly opener?: SubsolverKind;
}

export interface PortfolioOptions {
  /** In the flat model's variables. */
  readonly hints?: readonly Hint[];
  /** Whether the hints are a solution that an earlier search has found. */
  readonly followsSolution?: boolean;
  /** How the user's search, which is of the whole model, is to be followed. */
  readonly userSearch?: 'strict' | 'free';
  /** The variables that it names. */
  readonly searched?: readonly Var[];
  readonly exchange?: Exchange;
  /** The subsolver that this worker leads with. */
  readonly leader?: string;
  readonly workOf?: (name: string) => SubsolverWork;
  readonly probes?: boolean;
  /** Set for a part of a model that has been split already. */
  readonly isPart?: boolean;
  /** Set for a short search by one subsolver, which has the engine to itself and takes the hints as first values. */
  readonly isBrief?: boolean;
  /** Told how many probes found something. */
  readonly onProbed?: (finds: number) => void;
}

/** The subsolvers of one flat model, and what they share. Solutions are the model's values, by `x >> 1`. */
export class Portfolio {
  readonly clock: Clock;
  definitions!: Definitions;
  /** The objective, opened into its terms. */
  terms!: Sum;
  /** Set by a constraint that brings its own heuristics, which then do the exploring. */
  hasOwnHeuristics = false;
  /** The subsolver that has had the opening turn. */
  opener: Subsolver | undefined;
  /** Whether the next three are there. */
  isLoaded = false;
  /** The complete search, and the model on its engine. */
  main!: LearningSearch;
  problem!: FlatProblem;
  /** What it costs to load another engine. */
  loadTicks = 0;
  private knownIncidence: Incidence | undefined;
  private preferences: readonly Hint[] = [];
  private readonly loaded: LoadedModel[] = [];
  private loading!: Steps;

  constructor(
    readonly flat: FlatModel,
    readonly incumbent: Incumbent,
    readonly tools: Tools,
    readonly options: PortfolioOptions,
  ) {
    this.clock = tools.clock;
  }

  /** Whether the objective adds up costs. A few terms are rather a quantity that an equation happens to define. */
  get hasCosts(): boolean {
    return this.terms.vars.length > 3;
  }

  /** Ends once the incumbent is closed. */
  *run(): Steps {
    for (const _ of this.search()) {
      if (this.incumbent.isClosed) break;
      yield;
    }
    this.release();
  }

  /** Says that its engines are no longer needed. */
  release(): void {
    for (const each of this.loaded.splice(0)) each.release();
  }

  /** Ends once `main` and `problem` are there, and never if loading refutes the model, which closes the incumbent. */
  *loadMain(): Steps {
    while (!this.isLoaded) if (!this.loading.next().done || !this.isLoaded) yield;
  }

  *incidence(): Steps<Incidence> {
    this.knownIncidence ??= yield* Incidence.of(this.flat, this.definitions, this.options.searched ?? [], this.clock);
    return this.knownIncidence;
  }

  /** A portfolio for one of the model's independent parts. */
  ofPart(flat: FlatModel, incumbent: Incumbent, hints: readonly Hint[]): Portfolio {
    return new Portfolio(flat, incumbent, this.tools, {
      hints,
      followsSolution: this.options.followsSolution,
      isPart: true,
    });
  }

  /** Loads the model on a new engine. Gives nothing if propagation alone refutes it. */
  *load(learning: boolean): Steps<FlatProblem | undefined> {
    if (this.options.isBrief) return this.problem;
    const loaded = yield* this.tools.load(this.flat, learning);
    if (loaded === undefined) return undefined;
    this.loaded.push(loaded);
    return this.problemOf(loaded);
  }

  private *search(): Steps {
    const { flat, incumbent, clock, options } = this;
    this.definitions = yield* Definitions.of(flat, clock);
    const split =
      options.isPart || options.userSearch === 'strict' || flat.isInfeasible
        ? undefined
        : yield* Parts.of(flat, this.definitions, clock);
    const parts = split !== undefined && isWorthSplitting(split) ? [new PartsSubsolver(this, split)] : [];
    if (parts.length > 0 && options.userSearch === undefined) {
      yield* new Scheduler(parts, incumbent, clock, options).run();
      return;
    }
    const scheduler = new Scheduler(parts, incumbent, clock, options);
    if (flat.isInfeasible) {
      incumbent.raiseBound(Infinity);
      return;
    }
    yield* this.open(scheduler);
    this.loading = this.loadInto(scheduler);
    const early = this.subsolversOf(this.tools.earlyKinds);
    scheduler.add(early);
    if (!options.isBrief) scheduler.add([mainSubsolver(this, this.loading)]);
    // Hints are tried on the engine, and may be better than anything that the others find. A constraint's own
    // heuristics take up a whole solution themselves.
    const hasHints = options.hints?.length && !(options.followsSolution && this.hasOwnHeuristics);
    const isDeferred = early.length > 0 && flat.objective !== undefined && !hasHints;
    if (!isDeferred) yield* this.loadMain();
    yield* scheduler.run();
  }

  private subsolversOf(kinds: readonly SubsolverKind[]): Subsolver[] {
    return kinds.flatMap((create) => create(this) ?? []);
  }

  private *loadInto(scheduler: Scheduler): Steps {
    const { flat, incumbent, options } = this;
    const loaded = yield* this.tools.load(flat, true);
    if (loaded !== undefined) this.loaded.push(loaded);
    this.loadTicks = loaded?.engine.ticks ?? 0;
    if (loaded !== undefined && options.probes) {
      const finds = yield* probe(flat, loaded, Math.max(LEAST_PROBING, this.loadTicks / 4));
      options.onProbed?.(finds);
    }
    if (loaded === undefined || loaded.engine.infeasible) {
      incumbent.raiseBound(Infinity);
      return;
    }
    this.problem = this.problemOf(loaded);
    this.main = new LearningSearch(this.problem, incumbent, options.exchange);
    this.main.staysNearBest = this.hasOwnHeuristics;
    yield* this.main.start(options.isBrief);
    scheduler.add(this.subsolversOf(this.tools.kinds));
    this.isLoaded = true;
  }

  private *open(scheduler: Scheduler): Steps {
    const { flat, definitions, clock, options, incumbent } = this;
    this.terms = yield* objectiveTerms(flat, definitions, clock);
    this.preferences = yield* preferencesOf(flat, definitions, this.terms, clock);
    const opener = options.hints?.length || options.leader || options.isBrief ? undefined : this.tools.opener?.(this);
    if (opener === undefined) return;
    this.opener = opener;
    scheduler.add([opener]);
    for (let turns = 0, { gap } = incumbent; turns < MOST_OPENING_TURNS; turns++, { gap } = incumbent) {
      yield* scheduler.turn(opener, OPENING_TURN);
      yield;
      if (!(incumbent.gap < OPENING_GAIN * gap)) return;
    }
  }

  private problemOf(loaded: LoadedModel): FlatProblem {
    const { flat, definitions } = this;
    const translated = (hints: readonly Hint[]): Hint[] =>
      hints.flatMap(({ x, value }) => {
        const view = flat.isFixed(x) ? undefined : loaded.viewOf(x);
        return view === undefined ? [] : [{ x: view.x, value: value - view.offset }];
      });
    const variables: number[] = [];
    for (let x = 2; x < flat.varEnd; x += 2) {
      const view = definitions.rowOf(x) === undefined ? loaded.viewOf(x) : undefined;
      if (view !== undefined) variables.push(view.x & ~1);
    }
    const hints = translated(this.options.hints ?? []);
    return { ...loaded, variables, hints, preferences: translated(this.preferences) };
  }
}
