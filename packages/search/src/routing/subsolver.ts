import type { Steps } from '@tautline/core';
import type { Portfolio } from '../portfolio/portfolio';
import type { Subsolver } from '../portfolio/subsolver';
import { type Circuit, findCircuits, isCircuit } from './circuits';
import { joinNetworks, joinTours } from './fleet';
import { type ReadNetwork, readNetwork } from './read-network';
import { Router } from './router';
import { RowIndex } from './row-index';

/** Proofs get rare as tours grow. At this many nodes, moves that have stalled still get half of the work. */
const NODES_FOR_EVEN_SHARES = 50;
const LEAST_SHARE = 0.1;
const MOST_SHARE = 8;
/** The share shrinks once the work is this many times what it was at the last gain, and so much more for each arc. */
const PATIENCE = 8;
const PATIENCE_PER_ARC = 1000;

/** Route moves for the circuits of a model. A turn is made of whole rounds, since a dive must end within it. */
class RoutingSubsolver implements Subsolver {
  readonly name = 'routing';
  readonly setupTicks = 0;
  private routers: Router[] | undefined;
  private rounds = 0;
  private spent = 0;
  private spentAtGain = 0;
  private circuits: readonly Circuit[] = [];
  private readonly networks: ReadNetwork[] = [];
  /** The networks as one, until a solution shows that they are no fleet. */
  private fleet: ReadNetwork | undefined;

  constructor(
    private readonly portfolio: Portfolio,
    private readonly nodes: number,
  ) {}

  get share(): number {
    if (this.routers?.length === 0) return 0;
    const trust = Math.max(0.2, ...(this.routers?.map((router) => router.trust) ?? [1]));
    const hope = Math.min(1, (PATIENCE * this.spentAtGain + PATIENCE_PER_ARC * this.nodes ** 2) / this.spent) ** 2;
    return Math.max(LEAST_SHARE, Math.min(MOST_SHARE, (this.nodes / NODES_FOR_EVEN_SHARES) ** 2) * trust * hope);
  }

  *step(ticks: number): Steps {
    const { clock, incumbent } = this.portfolio;
    if (this.routers === undefined) yield* this.read();
    else if (this.fleet !== undefined && incumbent.best !== undefined && !joinTours(this.fleet, incumbent.best)) {
      this.fleet = undefined;
      yield* this.start();
    }
    const { routers = [] } = this;
    const { cost } = incumbent;
    for (const end = clock.ticks + ticks; clock.ticks < end && routers.length > 0; ) {
      yield* routers[this.rounds++ % routers.length].round();
    }
    this.spent += ticks;
    if (incumbent.cost < cost) this.spentAtGain = this.spent;
  }

  private *read(): Steps {
    const { flat, definitions, clock } = this.portfolio;
    this.circuits = yield* findCircuits(flat.rows, clock);
    const index = yield* RowIndex.of(flat, clock);
    for (const circuit of this.circuits) {
      const network = yield* readNetwork(index, definitions, circuit, clock);
      if (network !== undefined) this.networks.push(network);
    }
    this.fleet = yield* joinNetworks(this.networks, clock);
    yield* this.start();
  }

  private *start(): Steps {
    const networks = this.fleet === undefined ? this.networks : [this.fleet];
    this.routers = networks.map((network) => new Router(this.portfolio, network, this.circuits));
    for (const router of this.routers) yield* router.start();
  }
}

export function routeMoves(portfolio: Portfolio): Subsolver {
  const nodes = portfolio.flat.rows.filter(isCircuit).reduce((most, { vars }) => Math.max(most, vars.length), 0);
  return new RoutingSubsolver(portfolio, nodes);
}
