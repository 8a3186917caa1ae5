// Branch and cut on the linear relaxation, on an engine of its own. It is complete.
import { NONE, type Steps, TRUE } from '@tautline/core';
import { type FlatModel, Kind, linearize, type Row } from '@tautline/flat';
import { buildProgram, type Tour } from '@tautline/propagators';
import type { Portfolio } from '../portfolio/portfolio';
import { runFor, type Subsolver } from '../portfolio/subsolver';
import type { FlatProblem } from '../problem';
import { isCircuitName } from '../routing/circuits';
import { cutRoot } from './cutting';
import { DIVE_CONFLICTS, Heuristics } from './heuristics';
import { KernelSearch } from './kernel-search';
import { PseudoCosts } from './pseudo-costs';
import { RelaxedEngine } from './relaxed-engine';
import { Separator } from './separator';
import { translate } from './translate';
import { TreeSearch } from './tree-search';

const MOST_ROUNDS = 60;
const BRIEF_ROUNDS = 2;
/** A model of costs with this share of its terms in rows that relax tightly is promising. */
const MOSTLY_LINEAR = 0.8;
/** With more terms than this, a first solution matters more than an early relaxation. */
const MOST_OPENING_TERMS = 20_000;
/** A promising relaxation has half a share for this long, and for some loads of its engine, to solve its root. */
const PATIENCE = 4_000_000;
/** Its share where it has shown nothing, and the most that a tight relaxation adds to it. */
const LEAST_SHARE = 0.02;
const TIGHT_SHARE = 8;
const TIGHT_OPERATORS = /* @__PURE__ */ new Set([
  'allDifferent',
  'binPacking',
  'circuit',
  'subcircuit',
  'globalCardinality',
  'max',
  'min',
  'abs',
]);

function relaxesTightly(flat: FlatModel, row: Row): boolean {
  if (row.kind === Kind.Opaque) return false;
  if (row.kind !== Kind.Function && row.kind !== Kind.Global) return row.guard === TRUE || row.vars.length === 1;
  const isLookup = row.operator.name === 'element' && row.vars.slice(1, -1).every((x) => flat.isFixed(x));
  return row.guard === TRUE && (isLookup || TIGHT_OPERATORS.has(row.operator.name));
}

/** Route moves find a good tour sooner than the relaxation does. */
function isTour(row: Row): boolean {
  return row.kind === Kind.Global && isCircuitName(row.operator.name);
}

function isMostlyLinear(flat: FlatModel): boolean {
  let balance = 0;
  for (const row of flat.rows) balance += row.vars.length * (Number(relaxesTightly(flat, row)) - MOSTLY_LINEAR);
  return balance >= 0;
}

export class RelaxationSubsolver implements Subsolver {
  readonly name = 'relaxation';
  readonly setupTicks: number;
  readonly isPromising: boolean;
  private host: RelaxedEngine | undefined;
  /** The bound that propagation alone gives. */
  private floor = -Infinity;
  private hasNoRows = false;
  private given = 0;
  private readonly steps: Steps = this.run();

  constructor(private readonly portfolio: Portfolio) {
    const { terms, flat, loadTicks } = portfolio;
    this.isPromising = terms.vars.length > 1 && isMostlyLinear(flat);
    this.setupTicks = this.isPromising ? loadTicks : 2 * loadTicks + 1_000_000;
  }

  /** It follows how much of the gap the relaxation has closed. */
  get share(): number {
    const { floor, isPromising } = this;
    const { incumbent, loadTicks } = this.portfolio;
    const { value = -Infinity, rootTicks = 0 } = this.host ?? {};
    if (this.hasNoRows) return 0;
    const least =
      isPromising && rootTicks === 0 ? Math.min(0.5, (PATIENCE + 20 * loadTicks) / this.given) : LEAST_SHARE;
    if (value <= floor || value < incumbent.bound - 1) return least;
    const closed = incumbent.cost === Infinity ? 0.5 : Math.min(1, (value - floor) / (incumbent.cost - floor));
    return Math.max(least, 0.3 * closed + TIGHT_SHARE * closed ** 6);
  }

  *step(ticks: number): Steps {
    const { clock, incumbent } = this.portfolio;
    this.given += ticks;
    let isDone = yield* runFor(clock, this.steps, ticks);
    while (!isDone && this.host === undefined && this.portfolio.loadTicks === 0)
      isDone = yield* runFor(clock, this.steps, ticks);
    if (isDone && !this.hasNoRows) incumbent.raiseBound(Infinity);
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

/** A relaxation that is worth a turn before anything else. */
export function openingRelaxation(portfolio: Portfolio): Subsolver | undefined {
  const size = portfolio.flat.rows.reduce((total, { vars }) => total + vars.length, 0);
  const subsolver = new RelaxationSubsolver(portfolio);
  return subsolver.isPromising && size <= MOST_OPENING_TERMS && !portfolio.flat.rows.some(isTour)
    ? subsolver
    : undefined;
}
