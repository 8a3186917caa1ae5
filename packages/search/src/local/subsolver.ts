// Local search on violations (ViolationLS: Davies, Didier and Perron, 2024) as a subsolver.
import type { Steps } from '@tautline/core';
import { rowHolds, ticksOf, totalIn } from '@tautline/flat';
import type { Portfolio } from '../portfolio/portfolio';
import type { Subsolver } from '../portfolio/subsolver';
import { isCircuit } from '../routing/circuits';
import { Layout } from './layout';
import { lower } from './lowering';
import { chooseOutputs } from './slacks';
import { State } from './state';
import { Walk } from './walk';

/** With a measure that costs more, or all of them together, a move would take too long. */
const DEAREST_MEASURE = 20_000;
const ALL_MEASURES = 2_000_000;
/** Checking and handing over solutions takes about one part in this many of its work. */
const WORK_PER_CHECK = 20;

/** Its share on trial, while it keeps winning, and once it has long gained nothing. */
const FIRST_SHARE = 2;
const MOST_SHARE = 6;
const LEAST_SHARE = 0.01;
/** Once its first solution is overdue, it makes room for an engine to be loaded. */
const OVERDUE_SHARE = 0.2;
/** The rounds of a small model are short, so a loss in those says little until so many ticks have brought no win. */
const PATIENCE = 8_000_000;
/** Until it wins a round, a late start cuts its share to this part, and comes after so many more ticks of it. */
const LATE_TRUST = 0.05;
const LATE_TICKS = 1_000_000;

class LocalSearch implements Subsolver {
  readonly name = 'local search';
  readonly setupTicks: number;
  private ownShare: number;
  private trust: number;
  private walk: Walk | undefined;
  private readonly checkTicks: number;
  /** About what it costs to set up, which is also how long it may go without getting anywhere. */
  private readonly trialTicks: number;
  private spent = 0;
  private checkedAt = -Infinity;
  /** The cost of the last solution that it has checked or taken up. */
  private seen = Infinity;
  /** Before it has a solution: the fewest rules that it has left broken, and the ticks spent by then. */
  private fewest = Infinity;
  private fewestAt = 0;
  /** The last round in whose second half it beat the others, who by then had had time to do better. */
  private wonRound = -Infinity;
  private wonAt = -Infinity;

  constructor(private readonly portfolio: Portfolio) {
    const { flat, incumbent, options, hasOwnHeuristics } = portfolio;
    this.checkTicks = flat.rows.reduce((ticks, row) => ticks + ticksOf(row), 2 * flat.varEnd);
    this.trialTicks = 200_000 + 16 * this.checkTicks;
    // Where the quick try before it has found no solution, waiting would only put the first one off.
    const isAlone = !hasOwnHeuristics && !flat.rows.some(isCircuit);
    const isUrgent = incumbent.best === undefined && !options.followsSolution && !options.isPart && isAlone;
    // Where it has found one, the complete search may well finish soon.
    this.trust = options.followsSolution ? LATE_TRUST : 1;
    if (isUrgent) this.setupTicks = flat.objective === undefined ? 200_000 : 0;
    else this.setupTicks = this.trialTicks + (this.trust < 1 ? LATE_TICKS : 0);
    this.ownShare = hasOwnHeuristics ? LEAST_SHARE : FIRST_SHARE;
  }

  /** Where a constraint brings its own heuristics, it only helps to find a first solution. */
  get share(): number {
    const { hasOwnHeuristics, incumbent, isLoaded } = this.portfolio;
    const share = this.trust * this.ownShare;
    if (incumbent.best !== undefined) return hasOwnHeuristics ? 0 : share;
    return isLoaded || this.spent < this.trialTicks ? share : Math.min(share, OVERDUE_SHARE);
  }

  *step(ticks: number): Steps {
    const { clock, incumbent } = this.portfolio;
    this.walk ??= yield* this.prepare();
    const { walk } = this;
    if (walk === undefined) {
      this.ownShare = 0;
      return;
    }
    for (const end = this.spent + ticks; this.spent < end; ) {
      if (walk.rest <= 0 && incumbent.cost < Math.min(walk.bestCost, this.seen)) {
        this.seen = incumbent.cost;
        yield* walk.goTo(incumbent.best, clock);
      } else if (walk.rest <= 0 && walk.rounds > 0) yield* walk.goTo(walk.best, clock);
      const { bestCost } = walk;
      const spent = walk.advance();
      this.spent += spent;
      if (walk.bestCost < Math.min(bestCost, incumbent.cost) && walk.isRipe) this.wonRound = walk.rounds;
      this.reviewShare(walk);
      // The first solutions gain most, and the others should not go on polishing a poor one.
      const pause = Math.min(WORK_PER_CHECK * this.checkTicks, Math.max(3 * this.checkTicks, this.checkedAt));
      const isDue = walk.rest <= 0 || this.spent > this.checkedAt + pause;
      if (isDue && walk.bestCost < Math.min(incumbent.cost, this.seen)) yield* this.offer(walk);
      if (clock.spend(spent)) yield;
    }
  }

  /** A round finds nothing until it has cooled, so the share is settled for a round at a time. */
  private reviewShare({ rounds, rest, state }: Walk): void {
    const { spent } = this;
    if (rounds === 0) {
      if (state.violated.length < this.fewest) [this.fewest, this.fewestAt] = [state.violated.length, spent];
      const patience = (this.trialTicks + 2 * this.fewestAt) / spent;
      if (patience < 1) this.ownShare = Math.min(this.ownShare, Math.max(LEAST_SHARE, FIRST_SHARE * patience ** 2));
    } else if (rest <= 0) {
      const losses = rounds - this.wonRound;
      if (losses === 0) [this.wonAt, this.trust] = [spent, 1];
      const least = Math.max(LEAST_SHARE, FIRST_SHARE / (1 + (spent - this.wonAt) / PATIENCE) ** 2);
      if (losses === 0) this.ownShare = Math.min(MOST_SHARE, 1.5 * Math.max(FIRST_SHARE, this.ownShare));
      else this.ownShare = Math.max(least, this.ownShare / (losses === 1 ? 1.5 : losses < Infinity ? 4 : 10));
    }
  }

  private *prepare(): Steps<Walk | undefined> {
    const { flat, definitions, clock, tools } = this.portfolio;
    const network = yield* lower(flat, definitions, clock);
    const costs = network.rules.map(({ measure }) => measure?.ticks ?? 0);
    if (costs.some((each) => each > DEAREST_MEASURE) || costs.reduce((a, b) => a + b, 0) > ALL_MEASURES)
      return undefined;
    yield* chooseOutputs(network, clock);
    const state = yield* State.of(network, clock);
    const layout = yield* Layout.of(state, clock);
    if (layout.searched.length === 0) return undefined;
    const walk = new Walk(state, layout, tools.random);
    yield* walk.goTo(undefined, clock);
    return walk;
  }

  /** The walk's sums are doubles and its grades are its own, so only the plain meaning of the rows decides. */
  private *offer(walk: Walk): Steps {
    const { flat, clock, incumbent } = this.portfolio;
    const values = walk.best.slice();
    this.seen = walk.bestCost;
    this.checkedAt = this.spent;
    if (!values.every((value, v) => flat.has(2 * v, value))) return;
    for (const row of flat.rows) {
      if (!rowHolds(row, values)) return;
      if (clock.spend(ticksOf(row))) yield;
    }
    incumbent.offer(values, flat.objective === undefined ? 0 : totalIn(values, flat.objective));
    clock.spend(this.checkTicks);
    yield;
  }
}

export function localSubsolver(portfolio: Portfolio): Subsolver {
  return new LocalSearch(portfolio);
}
