// Branch and cut on the linear relaxation, on an engine of its own. It is complete.
import { NONE, type Steps } from '@tautline/core';
import { linearize } from '@tautline/flat';
import { buildProgram, type Tour } from '@tautline/propagators';
import type { Portfolio } from '../portfolio/portfolio';
import { runFor, type Subsolver } from '../portfolio/subsolver';
import type { FlatProblem } from '../problem';
import { isCircuit } from '../routing/circuits';
import { cutRoot } from './cutting';
import { DIVE_CONFLICTS, Heuristics } from './heuristics';
import { KernelSearch } from './kernel-search';
import { isMostlyLinear, isPlainProject, isPlainShop, isQuickToLoad } from './outlook';
import { PseudoCosts } from './pseudo-costs';
import { RelaxedEngine } from './relaxed-engine';
import { Separator } from './separator';
import { translate } from './translate';
import { TreeSearch } from './tree-search';

const MOST_ROUNDS = 60;
const BRIEF_ROUNDS = 2;
/** Until its root is solved, a promising relaxation has this share, and a doubtful one, of costs or mostly linear, that. */
const PROMISING_SHARE = 1.5;
const DOUBTFUL_SHARE = 0.15;
/** They fade after this long, and some loads of its engine. */
const ROOT_PATIENCE = 4_000_000;
/** Its share where it has shown nothing, and the most that a tight relaxation adds to it. */
const LEAST_SHARE = 0.02;
const TIGHT_SHARE = 8;
/** That fades unless the bound keeps closing this part of the gap, each time within about the work done before. */
const WORTHWHILE_STEP = 0.1;
const STEP_PATIENCE = 1_000_000;
/** A promising relaxation that leaves next to no gap keeps this share, since nothing else will prove the optimum. */
const LASTING_SHARE = 2;

export class RelaxationSubsolver implements Subsolver {
  readonly name = 'relaxation';
  readonly setupTicks: number;
  readonly isPromising: boolean;
  /** Its share until its root is solved. */
  private readonly trialShare: number;
  private host: RelaxedEngine | undefined;
  /** The bound that propagation alone gives. */
  private floor = -Infinity;
  private hasNoRows = false;
  private given = 0;
  /** The bound after its last worthwhile step, and the ticks that it had been given by then. */
  private stepped = { value: -Infinity, at: 0 };
  private readonly steps: Steps = this.run();

  constructor(private readonly portfolio: Portfolio) {
    const { hasCosts, flat, loadTicks } = portfolio;
    const isLinear = isMostlyLinear(flat);
    this.isPromising = isLinear && hasCosts;
    const isDoubtful = flat.objective !== undefined && isLinear !== hasCosts;
    this.trialShare = this.isPromising ? PROMISING_SHARE : isDoubtful ? DOUBTFUL_SHARE : 0;
    // Beyond its own load, it must pay for code that has not yet been compiled.
    if (this.isPromising) this.setupTicks = loadTicks;
    else this.setupTicks = isLinear || hasCosts ? 3 * loadTicks + 500_000 : 10 * loadTicks + 1_000_000;
  }

  /** It follows how much of the gap the relaxation has closed. */
  get share(): number {
    const { floor, isPromising } = this;
    const { incumbent, loadTicks } = this.portfolio;
    const { value = -Infinity, rootTicks = 0 } = this.host ?? {};
    if (this.hasNoRows) return 0;
    const trial = rootTicks > 0 ? 0 : Math.min(1, (ROOT_PATIENCE + 20 * loadTicks) / this.given) ** 2;
    const least = Math.max(LEAST_SHARE, trial * this.trialShare);
    if (value <= floor || value < incumbent.bound - 1) return least;
    const closed = incumbent.cost === Infinity ? 0.5 : Math.min(1, (value - floor) / (incumbent.cost - floor));
    const { at } = this.stepped;
    const patience = Math.min(1, (STEP_PATIENCE + (isPromising ? 1 : 0.3) * at) / (this.given - at + 1)) ** 3;
    const lasting = isPromising ? LASTING_SHARE * closed ** 20 : 0;
    return Math.max(least, lasting, patience * (0.3 * closed + TIGHT_SHARE * closed ** 6));
  }

  *step(ticks: number): Steps {
    const { clock, incumbent } = this.portfolio;
    this.given += ticks;
    let isDone = yield* runFor(clock, this.steps, ticks);
    // An opener must have loaded its engine before probing narrows the model.
    while (!isDone && this.host === undefined && this.portfolio.opener === this)
      isDone = yield* runFor(clock, this.steps, ticks);
    if (isDone && !this.hasNoRows) incumbent.raiseBound(Infinity);
    const { value = -Infinity } = this.host ?? {};
    const stake = Math.min(incumbent.cost - value, Math.abs(value - this.floor));
    if (value - this.stepped.value > WORTHWHILE_STEP * stake) this.stepped = { value, at: this.given };
  }

  /** Ends when no better solution is left. */
  private *run(): Steps {
    const { portfolio } = this;
    const { flat, terms, clock, incumbent, options } = portfolio;
    const linearization = yield* linearize(flat, terms, clock);
    this.hasNoRows = linearization.rows.length === 0 && !options.isBrief;
    const problem = this.hasNoRows ? undefined : yield* portfolio.load(true);
    if (problem === undefined) return;
    const { engine, objective } = problem;
    if (objective !== NONE) this.floor = engine.min(objective);
    const data = yield* translate(linearization, problem, clock);
    this.host = new RelaxedEngine(problem, yield* buildProgram(engine, data, clock), incumbent);
    yield* this.branchAndCut(this.host, problem, data.tours);
  }

  private *branchAndCut(host: RelaxedEngine, problem: FlatProblem, tours: readonly Tour[]): Steps {
    const { portfolio } = this;
    const { engine, objective, random } = problem;
    const isBrief = portfolio.options.isBrief || objective === NONE;
    const kernel = isBrief ? undefined : new KernelSearch(portfolio, problem, (part) => new RelaxationSubsolver(part));
    const costs = new PseudoCosts(engine, host.relaxation);
    const separator = new Separator(engine, tours, random);
    const heuristics = new Heuristics(host, costs, kernel);
    if (!(yield* host.solveRoot())) return;
    while (yield* cutRoot(host, separator, heuristics, isBrief ? BRIEF_ROUNDS : MOST_ROUNDS)) {
      // With no objective there is nothing to branch by, and the dives learn until they are complete.
      for (let run = 1; objective === NONE; run++) {
        if (!(yield* host.solveRoot())) return;
        yield* heuristics.dive(run * DIVE_CONFLICTS);
      }
      if (!(yield* new TreeSearch(host, separator, costs, heuristics).run())) return;
    }
  }
}

export function relaxationSubsolver(portfolio: Portfolio): Subsolver | undefined {
  const { opener, hasCosts, flat } = portfolio;
  const isIdle = opener !== undefined || (!hasCosts && (isPlainShop(flat) || isPlainProject(flat)));
  return isIdle ? undefined : new RelaxationSubsolver(portfolio);
}

/** A relaxation that is worth a turn before anything else. Route moves find a good tour sooner. */
export function openingRelaxation(portfolio: Portfolio): Subsolver | undefined {
  const subsolver = new RelaxationSubsolver(portfolio);
  const isFit = subsolver.isPromising && isQuickToLoad(portfolio.flat) && !portfolio.flat.rows.some(isCircuit);
  return isFit ? subsolver : undefined;
}
