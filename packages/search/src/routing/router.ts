// Improves one circuit of a model. While the engine takes its tours, it anneals and hands over the best now and then.
// Once a tour is refused, the model has rules that the network lacks: it then proposes fewer gains at a time, from the
// incumbent, and lets the engine search the arcs around a few nodes.
import type { Steps } from '@tautline/core';
import type { Portfolio } from '../portfolio/portfolio';
import { Annealing } from './annealing';
import type { Circuit } from './circuits';
import { joinTours, tourIn } from './fleet';
import { nearestNodes } from './network';
import { CONFLICTS, Proposer } from './proposer';
import type { ReadNetwork } from './read-network';
import { RuinRecreate } from './ruin-recreate';
import { ThreeOpt } from './three-opt';

/** Annealing gets this many ticks for each that confirming takes. */
const WORK_PER_CONFIRMATION = 6;
const LEAST_WORK = 100_000;
const FIRST_WORK_PER_ARC = 15;
/** With no tour after the work for so many checks, it loads the engine and asks that for help. */
const CHECKS_PER_LOAD = 4;
const MOST_FREED = 60;
/** The first run only tidies the first tour, so that it soon has something to show. */
const FIRST_WARMTH = 0.1;

export class Router {
  /** From 0 to 1: how often its latest proposals were taken. */
  trust = 1;
  private readonly proposer: Proposer;
  private annealing!: Annealing;
  private nearest: Int32Array[] | undefined;
  /** The incumbent that it last looked at, as a tour of the network if it is one, and what that costs there. */
  private seen: Float64Array | undefined;
  private tour: Int32Array | undefined;
  private target = Infinity;
  /** The gains that it may make before it must propose. */
  private reach = Infinity;
  private work: number;
  /** The work that pays for the check of a solution against the whole model, once there has been as much before. */
  private readonly checkWork: number;
  private annealed = 0;
  private repairConflicts = CONFLICTS;
  private freed = 8;
  /** The ticks that the engine's own search of neighbourhoods has coming. */
  private credit = 0;

  constructor(
    private readonly portfolio: Portfolio,
    private readonly network: ReadNetwork,
    private readonly circuits: readonly Circuit[],
  ) {
    this.work = LEAST_WORK + FIRST_WORK_PER_ARC * network.size ** 2;
    this.checkWork = WORK_PER_CONFIRMATION * portfolio.flat.rows.reduce((terms, { vars }) => terms + vars.length, 0);
    this.proposer = new Proposer(portfolio, network);
  }

  *start(): Steps {
    const { network } = this;
    const { clock, tools } = this.portfolio;
    const { size, cost, forbidden, dimensions } = network;
    const isPlain = dimensions.length === 0 && network.isDepot.every((_, v) => cost[v * (size + 1)] === forbidden);
    const walk = yield* (isPlain ? ThreeOpt : RuinRecreate).of(network, tools.random, clock);
    while (walk.build()) if (clock.spend(0)) yield;
    this.annealing = new Annealing(walk, size, tools.random);
    this.annealing.restart(FIRST_WARMTH);
  }

  /** Anneals for a while and proposes what that finds, or searches one neighbourhood. */
  *round(): Steps {
    const { annealing } = this;
    const { clock, incumbent } = this.portfolio;
    this.follow();
    if (this.credit > 0 && incumbent.best !== undefined) {
      yield* this.searchNeighbourhood(incumbent.best);
      return;
    }
    let spent = 0;
    while (spent < this.work && !this.isDue) {
      const began = clock.ticks;
      annealing.step();
      spent += clock.ticks - began;
      if (clock.spend(0)) yield;
    }
    this.annealed += spent;
    const mayLoad = this.portfolio.isLoaded || this.annealed > CHECKS_PER_LOAD * this.checkWork;
    this.follow();
    const began = clock.ticks;
    if (annealing.bestCost < this.target) yield* this.propose();
    else if (incumbent.best === undefined && mayLoad) yield* this.repair();
    this.credit += (1 - this.trust) * (spent + clock.ticks - began);
  }

  /** A first tour is proposed at once, if that needs no engine. */
  private get isDue(): boolean {
    const { gains, bestCost } = this.annealing;
    const isFirst = this.proposer.worksApart && this.portfolio.incumbent.best === undefined;
    return bestCost < this.target && (isFirst || gains >= this.reach);
  }

  /** Takes up an incumbent that is new. */
  private follow(): void {
    const { best } = this.portfolio.incumbent;
    if (best === undefined || best === this.seen) return;
    this.seen = best;
    this.tour = joinTours(this.network, best);
    this.target = this.tour === undefined ? Infinity : this.annealing.offer(this.tour);
  }

  private *propose(): Steps {
    const { annealing, proposer } = this;
    const { incumbent, tools } = this.portfolio;
    const { gains, bestCost } = annealing;
    const isTaken = yield* proposer.confirm(annealing.best);
    this.work = Math.max(
      LEAST_WORK,
      WORK_PER_CONFIRMATION * proposer.ticks,
      Math.min(this.annealed / 4, this.checkWork),
    );
    this.trust += (Number(isTaken) - this.trust) / 8;
    annealing.gains = 0;
    if (isTaken) {
      this.seen = incumbent.best;
      this.tour = annealing.best.slice();
      this.target = bestCost;
      this.reach *= 2;
      return;
    }
    if (gains > 1 || incumbent.best === undefined) yield* this.repair();
    this.reach = Math.max(1, Math.min(this.reach, gains) / 4);
    this.follow();
    if (this.tour !== undefined) annealing.walk.load(this.tour);
    else for (let moves = this.network.size >> 2; moves > 0; moves--) annealing.walk.move(4 * annealing.walk.heat);
    annealing.walk.keepsVisits = incumbent.best !== undefined && tools.random.below(2) === 0;
    annealing.restart(tools.random.fraction() ** 3);
  }

  /** Lets the engine keep what it can of a tour that is no solution. */
  private *repair(): Steps {
    yield* this.portfolio.loadMain();
    const { annealing, proposer } = this;
    const { clock, incumbent } = this.portfolio;
    const next = annealing.best.slice();
    if (annealing.bestCost === Infinity) annealing.walk.store(next);
    const began = clock.ticks;
    yield* proposer.dive([], proposer.arcsOfTour(next), this.repairConflicts);
    this.repairConflicts = incumbent.best === undefined ? 1.2 * this.repairConflicts : CONFLICTS;
    if (annealing.bestCost < Infinity) return;
    this.work = Math.max(this.work, WORK_PER_CONFIRMATION * (clock.ticks - began));
    this.trust *= 0.95;
  }

  /** Frees the arcs at the nodes near one or two, in every circuit of as many nodes: these may be other vehicles'. */
  private *searchNeighbourhood(best: Float64Array): Steps {
    yield* this.portfolio.loadMain();
    const { proposer } = this;
    const { size, guide } = this.network;
    const { clock, main } = this.portfolio;
    const apart = (a: number, b: number): number => Math.min(guide[a * size + b], guide[b * size + a]);
    this.nearest ??= yield* nearestNodes(size, MOST_FREED, apart, clock);
    const began = clock.ticks;
    const free = new Set<number>();
    for (let seeds = main.random.between(1, 2), i = 0; i < seeds; i++) {
      const seed = main.random.below(size);
      for (const node of [seed, ...this.nearest[seed].subarray(0, this.freed / seeds)]) free.add(node);
    }
    const fixed = this.circuits.flatMap((circuit) => {
      const next = tourIn(best, circuit);
      const isFree = (node: number): boolean =>
        free.has(node) || free.has(next[node]) || this.network.isDepot[node] === 1;
      return proposer.arcsOf(
        circuit,
        next,
        next.length === this.network.circuits[0].successors.length ? isFree : undefined,
      );
    });
    const result = yield* proposer.dive(fixed, [], 2 * CONFLICTS);
    if (result !== 'improved')
      this.freed = Math.max(2, Math.min(MOST_FREED, this.freed * (result === 'spent' ? 0.9 : 1.1)));
    this.credit -= (clock.ticks - began) * (result === 'improved' ? 0.1 : 1);
  }
}
