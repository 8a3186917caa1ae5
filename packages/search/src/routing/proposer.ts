// Hands tours to an engine, which completes them and has the last word.
import { type Engine, type Steps, signed } from '@tautline/core';
import { Fragment, type View } from '@tautline/flat';
import type { Brancher, Decision } from '../branching/brancher';
import { type Hint, HintBrancher } from '../branching/hints';
import { PhaseBrancher } from '../branching/phase';
import { VALUE_CHOICES } from '../branching/values';
import { Weights } from '../branching/weights';
import type { DiveResult } from '../cdcl/dive';
import { solveApart } from '../lns/apart';
import type { Portfolio } from '../portfolio/portfolio';
import { metered } from '../portfolio/subsolver';
import type { Circuit } from './circuits';
import { splitTour } from './fleet';
import type { ReadNetwork } from './read-network';

export const CONFLICTS = 50;
/** With so many arcs for each row, the model that a tour leaves is quicker to load than the whole is to propagate. */
const ARCS_PER_ROW = 20;
const APART_TICKS_PER_ROW = 2000;

export class Proposer {
  /** Whether it completes tours without the engine of the learning search, which may then not be loaded yet. */
  worksApart: boolean;
  /** What the last confirmation took, without the check of the solution by its plain meaning. */
  ticks = 0;
  private readonly weights = new Weights();

  constructor(
    private readonly portfolio: Portfolio,
    private readonly network: ReadNetwork,
  ) {
    this.worksApart = ARCS_PER_ROW * portfolio.flat.rows.length < network.size ** 2;
  }

  /** Says whether a tour of the network has become a better solution. If not, the main engine is loaded by then. */
  *confirm(next: Int32Array): Steps<boolean> {
    const { clock, incumbent } = this.portfolio;
    const { cost } = incumbent;
    if (this.worksApart) this.ticks = (yield* metered(clock, this.completeApart(next))).ticks;
    if (incumbent.cost < cost) return true;
    this.worksApart = false;
    yield* this.portfolio.loadMain();
    this.ticks = (yield* metered(clock, this.dive(this.arcsOfTour(next), [], CONFLICTS))).ticks;
    return incumbent.cost < cost;
  }

  private *completeApart(joined: Int32Array): Steps {
    const { portfolio, network } = this;
    const { flat, incumbent, clock } = portfolio;
    const values = new Float64Array(flat.varEnd >> 1);
    const kept = splitTour(network, joined).flatMap((next, k) =>
      network.circuits[k].successors.map(({ x, offset }, node) => {
        values[x >> 1] = signed(x, next[node] - offset);
        return x;
      }),
    );
    values[0] = 1;
    const fragment = new Fragment(flat, values);
    yield* fragment.keep(kept, clock);
    yield* solveApart(portfolio, fragment.flat, {
      kind: ({ main }) => main,
      cost: incumbent.cost - fragment.constant,
      hints: [],
      ticks: APART_TICKS_PER_ROW * (100 + flat.rows.length),
      onSolution: (own, cost) => incumbent.offer(fragment.join(own), cost + fragment.constant),
    });
  }

  /** The engine's values for a tour of the network. */
  arcsOfTour(next: Int32Array): Hint[] {
    return splitTour(this.network, next).flatMap((own, k) => this.arcsOf(this.network.circuits[k], own));
  }

  /** The engine's values for a tour of one circuit, in its order from the root, but for those from free nodes. */
  arcsOf({ successors }: Circuit, next: Int32Array, isFree?: (node: number) => boolean): Hint[] {
    const { problem, clock } = this.portfolio;
    const nodes = new Set<number>();
    for (let node = this.network.root % next.length; !nodes.has(node); node = next[node]) nodes.add(node);
    for (const node of next.keys()) nodes.add(node);
    clock.ticks += 20 * next.length;
    return [...nodes]
      .filter((node) => !isFree?.(node))
      .map((node) => {
        const { x, offset } = problem.viewOf(successors[node].x) as View;
        return { x, value: next[node] - successors[node].offset - offset };
      });
  }

  /** Looks for a better solution that has the `fixed` arcs, and as many of the `wished` as it can. */
  *dive(fixed: readonly Hint[], wished: readonly Hint[], conflicts: number): Steps<DiveResult> {
    const { main, problem, incumbent } = this.portfolio;
    const { engine, random } = main;
    yield* main.returnToBase();
    if (incumbent.isClosed) return 'exhausted';
    // Branchers keep their place in the engine, so they are made in the dive's frame.
    const branchers: Brancher[] = [];
    const nth = (place: number): Brancher => ({
      decide: (on: Engine, decision: Decision): boolean => branchers[place].decide(on, decision),
    });
    const restrict = (): boolean => {
      const successors = this.network.circuits
        .flatMap((each) => each.successors)
        .map(({ x }) => (problem.viewOf(x) as View).x);
      const vars = this.network.rest.flatMap((x) => problem.viewOf(x)?.x ?? []);
      const phases = [
        { vars: successors, order: 'firstFail', value: VALUE_CHOICES.min },
        { vars, order: 'input', value: VALUE_CHOICES.min },
      ] as const;
      branchers.push(new HintBrancher(engine, wished), new PhaseBrancher(engine, phases, this.weights, random));
      engine.ticks += 10 * (vars.length + successors.length);
      return fixed.every(({ x, value }) => engine.fix(x, value));
    };
    return yield* main.dive(restrict, { conflicts, brancher: nth(0), finisher: nth(1), stopAtSolution: true });
  }
}
