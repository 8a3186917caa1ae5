import type { Steps } from '@tautline/core';
import type { Portfolio } from '../portfolio/portfolio';
import type { Subsolver } from '../portfolio/subsolver';
import { findCircuits, isCircuit } from './circuits';
import { readNetwork } from './read-network';
import { Router } from './router';
import { RowIndex } from './row-index';

/** Proofs get rare as tours grow. At this many nodes, moves that have stalled still get half of the work. */
const NODES_FOR_EVEN_SHARES = 50;
const LEAST_SHARE = 0.1;
const MOST_SHARE = 8;

/** Route moves for the circuits of a model. A turn is made of whole rounds, since a dive must end within it. */
class RoutingSubsolver implements Subsolver {
  readonly name = 'routing';
  readonly setupTicks = 0;
  private routers: Router[] | undefined;
  private rounds = 0;

  constructor(
    private readonly portfolio: Portfolio,
    private readonly nodes: number,
  ) {}

  get share(): number {
    if (this.routers?.length === 0) return 0;
    const trust = Math.max(0.2, ...(this.routers?.map((router) => router.trust) ?? [1]));
    return Math.max(LEAST_SHARE, Math.min(MOST_SHARE, (this.nodes / NODES_FOR_EVEN_SHARES) ** 2) * trust);
  }

  *step(ticks: number): Steps {
    const { clock } = this.portfolio;
    this.routers ??= yield* this.read();
    const { routers } = this;
    for (const end = clock.ticks + ticks; clock.ticks < end && routers.length > 0; ) {
      yield* routers[this.rounds++ % routers.length].round();
    }
  }

  private *read(): Steps<Router[]> {
    const { portfolio } = this;
    const { flat, definitions, clock } = portfolio;
    const circuits = yield* findCircuits(flat.rows, clock);
    const index = yield* RowIndex.of(flat, clock);
    const routers: Router[] = [];
    for (const circuit of circuits) {
      const network = yield* readNetwork(index, definitions, circuit, clock);
      if (network !== undefined) routers.push(new Router(portfolio, network, circuits));
    }
    for (const router of routers) yield* router.start();
    return routers;
  }
}

export function routeMoves(portfolio: Portfolio): Subsolver {
  const nodes = portfolio.flat.rows.filter(isCircuit).reduce((most, { vars }) => Math.max(most, vars.length), 0);
  return new RoutingSubsolver(portfolio, nodes);
}
