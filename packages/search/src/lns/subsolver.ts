// Large neighbourhood search (LNS): keeps most decisions at their values in a good solution, and searches the rest. It
// learns which neighbourhoods pay, how large each can be, and which of three ways searches them best.
// Source: Shaw, "Using constraint programming and local search methods to solve vehicle routing problems", 1998.
import { NONE, type Steps, type Var } from '@tautline/core';
import { Fragment, type Incidence } from '@tautline/flat';
import { Polarity } from '../cdcl/vsids';
import type { Portfolio, SubsolverKind } from '../portfolio/portfolio';
import { metered, type Subsolver } from '../portfolio/subsolver';
import { RelaxationSubsolver } from '../relaxation/subsolver';
import { solveApart } from './apart';
import { AdaptiveSize, Bandit } from './bandit';
import { type Neighbourhood, neighbourhoodsOf } from './neighbourhoods';
import { PropagationGuide } from './propagation';
import { Selection } from './selection';

/** A dive may take this many conflicts, and one more for every two searches in a row that have gained nothing. */
const DIVE_CONFLICTS = 10;
/** The search of a fragment may take this much, and as much again for every IDLE_TICKS since the last gain. */
const FRAGMENT_TICKS = 1_000_000;
const IDLE_TICKS = 40_000_000;
const FIRST_FRAGMENT = 150;
/** Its share before and after it has found a solution, and the least that this fades to. */
const UNPROVEN_SHARE = 0.15;
const PROVEN_SHARE = 0.4;
const LEAST_SHARE = 0.05;
/** The share has halved once it has worked in vain for this much longer than it took to make its last gain. */
const PATIENCE = 5_000_000;

/** A dive on the engine of the learning search, or a fragment that is presolved and searched by one subsolver. */
const WAYS: readonly (SubsolverKind | undefined)[] = [
  undefined,
  (part) => new RelaxationSubsolver(part),
  ({ main }) => main,
];

/** A dive that follows the best solution gains by the smallest steps, so others begin with other values. */
const POLARITIES: readonly Polarity[] = [Polarity.Preferred, Polarity.Avoiding, Polarity.Guided];

class NeighbourhoodSearch {
  /** The best solution, or one as good that the search has moved on to. */
  private current!: Float64Array;
  private cost = Infinity;
  /** The searches and the ticks since its last gain, and the ticks until then. */
  private fruitless = 0;
  private idleTicks = 0;
  private usefulTicks = 0;
  private readonly neighbourhoods: Neighbourhood[];
  /** The last neighbourhood, which alone needs an engine. */
  private readonly guide: PropagationGuide;
  private readonly where: Bandit;
  private readonly how = new Bandit(WAYS.length);
  private readonly polarities = new Bandit(POLARITIES.length);
  /** By way: the size for each neighbourhood, and the latest of them, which a new one starts from. */
  private readonly sizes = WAYS.map(() => new Map<number, AdaptiveSize>());
  private readonly latest: number[];
  private readonly copies: Int32Array;

  constructor(
    private readonly portfolio: Portfolio,
    private readonly incidence: Incidence,
  ) {
    const { length } = incidence.decisions;
    this.neighbourhoods = neighbourhoodsOf(incidence, portfolio.terms);
    this.where = new Bandit(this.neighbourhoods.length + 1);
    this.guide = new PropagationGuide(portfolio.problem, incidence.decisions);
    this.latest = WAYS.map((way) => Math.max(2, way === undefined ? length / 5 : Math.min(length / 3, FIRST_FRAGMENT)));
    this.copies = new Int32Array(portfolio.flat.varEnd >> 1).fill(NONE);
  }

  get share(): number {
    const share = this.usefulTicks > 0 ? PROVEN_SHARE : UNPROVEN_SHARE;
    return Math.max(LEAST_SHARE, share / (1 + this.idleTicks / (PATIENCE + this.usefulTicks)));
  }

  /** Searches one neighbourhood, and returns the ticks that it took. */
  *searchOne(): Steps<number> {
    const { portfolio, incidence, where, how, latest } = this;
    const { clock, incumbent, problem } = portfolio;
    const { cost } = incumbent;
    if (cost < this.cost) [this.current, this.cost] = [incumbent.best as Float64Array, cost];
    const [index, way] = [where.choose(), how.choose()];
    const size = this.sizes[way].get(index) ?? new AdaptiveSize(latest[way], incidence.decisions.length);
    const selection = new Selection(incidence, this.current, Math.round(size.value), problem.random);
    const choice = yield* metered(clock, this.select(index, selection));
    const kind = WAYS[way];
    const search = yield* metered(clock, kind === undefined ? this.dive(selection) : this.solve(selection, kind));
    const ticks = choice.ticks + search.ticks;
    size.note(search.result);
    this.sizes[way].set(index, size);
    latest[way] = size.value;
    where.note(index, cost - incumbent.cost, ticks);
    how.note(way, cost - incumbent.cost, ticks);
    this.fruitless++;
    this.idleTicks += ticks;
    if (incumbent.cost < cost) {
      this.usefulTicks += this.idleTicks;
      this.fruitless = this.idleTicks = 0;
    }
    return ticks;
  }

  private *select(index: number, selection: Selection): Steps {
    const { main, clock } = this.portfolio;
    if (index < this.neighbourhoods.length) this.neighbourhoods[index](selection);
    else {
      yield* main.returnToBase();
      yield* this.guide.select(selection);
    }
    if (clock.spend(1000 + selection.ticks)) yield;
  }

  /** Returns whether it has finished. */
  private *dive(selection: Selection): Steps<boolean> {
    const { main, problem, clock, incumbent } = this.portfolio;
    const { engine } = problem;
    const { decisions } = this.incidence;
    const keep = (x: Var): boolean => {
      const view = selection.has(x) ? undefined : problem.viewOf(x);
      const value = this.current[x >> 1] - (view?.offset ?? 0);
      return view === undefined || !engine.has(view.x, value) || engine.fix(view.x, value);
    };
    yield* main.returnToBase();
    engine.ticks += 4 * decisions.length;
    const conflicts = DIVE_CONFLICTS + (this.fruitless >> 1);
    const { cost } = incumbent;
    const arm = this.polarities.choose();
    const options = { conflicts, polarity: POLARITIES[arm], leaps: true };
    const { result, ticks } = yield* metered(
      clock,
      main.dive(() => decisions.every(keep), options),
    );
    this.polarities.note(arm, cost - incumbent.cost, ticks);
    return result !== 'spent';
  }

  /** Returns whether it has finished. After a search in vain it may wander: any solution as good will then do. */
  private *solve({ decisions, random }: Selection, kind: SubsolverKind): Steps<boolean> {
    const { portfolio, current } = this;
    const wanders = this.fruitless > 0 && random.below(2) === 0;
    const fragment = new Fragment(portfolio.flat, current, this.copies);
    yield* fragment.free(decisions, this.incidence, portfolio.clock);
    return yield* solveApart(portfolio, fragment.flat, {
      kind,
      cost: this.cost - fragment.constant + Number(wanders),
      hints: wanders ? [] : fragment.sources.map((x, v) => ({ x: 2 * v, value: current[x >> 1] })),
      ticks: (1 + this.idleTicks / IDLE_TICKS) * FRAGMENT_TICKS,
      onSolution: (values, cost) => {
        [this.current, this.cost] = [fragment.join(values), cost + fragment.constant];
        portfolio.incumbent.offer(this.current, this.cost);
      },
    });
  }
}

export function neighbourhoodSubsolver(portfolio: Portfolio): Subsolver | undefined {
  if (portfolio.problem.objective === NONE || portfolio.hasOwnHeuristics) return undefined;
  let search: NeighbourhoodSearch | undefined;
  let isIdle = false;
  return {
    name: 'neighbourhoods',
    get share(): number {
      if (isIdle || portfolio.incumbent.best === undefined) return 0;
      return search?.share ?? UNPROVEN_SHARE;
    },
    // Where a quick try has found a solution, the complete search may well finish soon.
    setupTicks: portfolio.options.followsSolution ? 3_000_000 : 1_000_000,
    // A dive borrows an engine, so a turn ends only between two searches.
    *step(ticks: number): Steps {
      const incidence = yield* portfolio.incidence();
      isIdle = incidence.decisions.length === 0;
      search ??= new NeighbourhoodSearch(portfolio, incidence);
      for (let left = ticks; left > 0 && !isIdle; yield) left -= yield* search.searchOne();
    },
  };
}
