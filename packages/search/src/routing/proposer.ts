// Hands tours to the engine of the learning search, which completes them and has the last word.
import type { Engine, Steps } from '@tautline/core';
import type { View } from '@tautline/flat';
import type { Brancher, Decision } from '../branching/brancher';
import { type Hint, HintBrancher } from '../branching/hints';
import { PhaseBrancher } from '../branching/phase';
import { VALUE_CHOICES } from '../branching/values';
import { Weights } from '../branching/weights';
import type { DiveResult } from '../cdcl/dive';
import type { Portfolio } from '../portfolio/portfolio';
import type { Circuit } from './circuits';
import { splitTour } from './fleet';
import type { ReadNetwork } from './read-network';

export class Proposer {
  private readonly weights = new Weights();

  constructor(
    private readonly portfolio: Portfolio,
    private readonly network: ReadNetwork,
  ) {}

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
