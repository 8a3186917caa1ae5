// Neighbourhoods of the relaxation's point: keeps the integral columns where they are, all but those with the least
// reduced costs, and searches the rest apart. Every other time it also frees those that differ in the best solution.
// Source: Berthold, "RENS: the optimal rounding", 2014; Danna, Rothberg and Le Pape, "Exploring relaxation induced
// neighborhoods to improve MIP solutions", 2005.
import { Cause, NONE, type Steps, type Var } from '@tautline/core';
import { Fragment } from '@tautline/flat';
import { fractionality, TOLERANCE } from '@tautline/propagators';
import { solveApart } from '../lns/apart';
import { AdaptiveSize } from '../lns/bandit';
import type { Portfolio, SubsolverKind } from '../portfolio/portfolio';
import { metered } from '../portfolio/subsolver';
import { type FlatProblem, valuesOf } from '../problem';
import { settle } from '../settle';
import type { RelaxedEngine } from './relaxed-engine';

const FIRST_SIZE = 60;

export class KernelSearch {
  /** The ticks spent away from the engine. */
  spent = 0;
  private readonly sizes = [0, 1].map(() => new AdaptiveSize(FIRST_SIZE, Infinity));
  private runs = 0;

  /** `kind` searches each neighbourhood. */
  constructor(
    private readonly portfolio: Portfolio,
    private readonly problem: FlatProblem,
    private readonly kind: SubsolverKind,
  ) {}

  /** Straight after the relaxation has been solved, on any level, to which it comes back. */
  *run(host: RelaxedEngine, ticks: number): Steps {
    const { portfolio, problem } = this;
    const { engine } = problem;
    const { incumbent, flat, clock } = portfolio;
    const best = this.runs++ % 2 === 1 ? host.phaseSaving.solution : null;
    const size = this.sizes[Number(best !== null)];
    const { level } = engine;
    for (const [x, bound] of this.fixings(host, best !== null, size.value)) {
      if (engine.min(x) >= bound || engine.max(x) < bound) continue;
      engine.newLevel();
      engine.raise(x, bound, Cause.Decision, 0);
      engine.ticks += 20;
      if (!(yield* settle(engine))) engine.backtrack(engine.level - 1);
    }
    const open: Var[] = [];
    for (let x = 2; x < flat.varEnd; x += 2) {
      const view = problem.viewOf(x);
      if (view === undefined || !engine.isFixed(view.x)) open.push(x);
    }
    const fragment = new Fragment(flat, problem.solutionOf(valuesOf(engine, engine.varEnd)));
    yield* fragment.free(open, yield* portfolio.incidence(), clock);
    for (const [v, x] of fragment.sources.entries()) {
      const view = problem.viewOf(x);
      if (view === undefined) continue;
      fragment.flat.setMin(2 * v, engine.min(view.x) + view.offset);
      fragment.flat.setMax(2 * v, engine.max(view.x) + view.offset);
      if (view.offset === 0 && engine.size(view.x) <= fragment.flat.width(2 * v))
        fragment.flat.restrict(2 * v, engine.domain(view.x));
      if (clock.spend(10)) yield;
    }
    engine.backtrack(level);
    const search = solveApart(portfolio, fragment.flat, {
      kind: this.kind,
      cost: incumbent.cost - fragment.constant,
      hints: [],
      ticks,
      onSolution: (values, cost) => incumbent.offer(fragment.join(values), cost + fragment.constant),
    });
    const { result: isExhausted, ticks: spent } = yield* metered(clock, search);
    this.spent += spent;
    size.note(isExhausted);
  }

  /** The bounds that keep columns where they are, the surest first. */
  private fixings({ relaxation, phaseSaving }: RelaxedEngine, sparesBest: boolean, size: number): [Var, number][] {
    const { engine, random } = this.problem;
    const { vars, point, simplex, objective } = relaxation.program;
    const kept: { x: Var; value: number; sureness: number }[] = [];
    vars.forEach((x, j) => {
      const value = Math.round(point[j]);
      if (x === NONE || x >> 1 === objective >> 1 || engine.isFixed(x) || fractionality(point[j]) > TOLERANCE) return;
      const best = sparesBest ? phaseSaving.target(x) : value;
      const isAtBound = value === engine.min(x) || value === engine.max(x);
      // A choice that the rows alone hold up would take the freedom of all that it excludes.
      if (!isAtBound || (value > engine.min(x) && simplex.isBasic(j)) || (best !== value && best > -Infinity)) return;
      kept.push({ x, value, sureness: (1e-6 + Math.abs(simplex.reducedCost(j))) * (1 + 0.3 * random.fraction()) });
    });
    engine.ticks += 30 * vars.length;
    kept.sort((a, b) => b.sureness - a.sureness).length = Math.max(0, kept.length - Math.round(size));
    return kept.map(({ x, value }) => (value === engine.min(x) ? [x ^ 1, 0 - value] : [x, value]));
  }
}
