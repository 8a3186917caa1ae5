import { NONE } from '@tautline/core';
import type { Steps } from '../heuristic';
import type { Optimizer, Problem } from '../problem';
import { PlainSearch } from './plain-search';

/** About 10 ms of work. */
const SHORTEST_TURN = 1_000_000;

/** The share of a search that is not promising has halved by the time that it has spent this much. */
const PATIENCE = 15_000_000;

interface Policy {
  /** The tree search is promising while it expects to end within this many times the work done so far. */
  readonly horizon: number;
  /** Its ticks for each tick of the learning search, while it is promising and while it is not. */
  readonly promisingShare: number;
  readonly idleShare: number;
}

/** Clauses capture what disjunctions and conditions entail. Over sums and allDifferent alone they seldom pay. */
const WITH_LOGIC: Policy = { horizon: 5, promisingShare: 1, idleShare: 0.04 };
const WITHOUT_LOGIC: Policy = { horizon: 200, promisingShare: 10, idleShare: 3 };

/** A search, with the problem that says what its variables are. */
export interface Racer<Search extends Optimizer = Optimizer> {
  readonly problem: Problem;
  readonly search: Search;
}

/** Gives the best solution of one search to the other, as far as they have the same variables. */
function pass(from: Racer, to: Racer): void {
  const { best } = from.search;
  if (best === null) return;
  const values = new Float64Array(to.problem.engine.varEnd >> 1).fill(Number.NaN);
  const copy = (source: number, target: number): void => {
    values[target >> 1] = ((source ^ target) & 1) === 0 ? best[source >> 1] : 0 - best[source >> 1];
  };
  to.problem.variables.forEach((x, i) => {
    copy(from.problem.variables[i], x);
  });
  if (to.problem.objective !== NONE) copy(from.problem.objective, to.problem.objective);
  to.search.adopt(values);
}

/**
 * A depth-first search on an engine of its own, which takes turns with the learning search. Where clauses prune
 * little it is several times as fast, and its estimate of the tree tells early whether it will finish.
 */
export class DepthFirstSubsolver {
  racer: Racer<PlainSearch> | undefined;
  private steps: Steps<void> | undefined;
  private readonly start: number;
  private readonly policy: Policy;
  private lastTurnAt: number;
  private lastTurnTicks = 0;
  private spent = 0;
  /** The ticks that it expects to need, going by its last turn. */
  private remaining = Infinity;

  /** `buildTicks` is what it cost to build the first engine. */
  constructor(
    private readonly main: Problem,
    hasLogic: boolean,
    buildTicks: number,
    private readonly prepare: () => Steps<Problem | undefined>,
  ) {
    this.policy = hasLogic ? WITH_LOGIC : WITHOUT_LOGIC;
    this.start = main.engine.ticks;
    this.lastTurnAt = this.start + Math.max(SHORTEST_TURN / 4, buildTicks) / this.policy.idleShare;
  }

  /** Takes a turn if one is due. Returns true if it has ended the search. */
  *takeTurn(search: Optimizer): Steps<boolean> {
    const { ticks } = this.main.engine;
    const { horizon, promisingShare, idleShare } = this.policy;
    const total = ticks - this.start + this.spent;
    const isPromising = this.remaining < horizon * total;
    const share = isPromising ? promisingShare : (idleShare * PATIENCE) / (PATIENCE + this.spent);
    if (ticks < this.lastTurnAt + this.lastTurnTicks / share) return false;
    if (this.racer === undefined) {
      const problem = yield* this.prepare();
      if (problem === undefined) return true;
      this.racer = { problem, search: new PlainSearch(problem) };
    }
    const { racer } = this;
    const { engine } = racer.problem;
    const main = { problem: this.main, search };
    const began = engine.ticks;
    const progressBefore = racer.search.progress;
    pass(main, racer);
    this.steps ??= racer.search.run();
    racer.search.allow(Math.max(SHORTEST_TURN, (total * Math.min(1, share)) / 2));
    while (!racer.search.isSpent) {
      if (this.steps.next().done) return true;
      yield;
    }
    pass(racer, main);
    const { progress } = racer.search;
    this.lastTurnAt = ticks;
    this.lastTurnTicks = engine.ticks - began;
    this.spent += this.lastTurnTicks;
    this.remaining =
      progress > progressBefore ? ((1 - progress) / (progress - progressBefore)) * this.lastTurnTicks : Infinity;
    return false;
  }
}
