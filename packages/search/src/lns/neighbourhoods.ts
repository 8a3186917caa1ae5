// Large neighbourhood search for any model (Shaw, 1998): keeps most variables at their best values and searches the
// rest, which are scattered or lie together in the model's order. Each kind adapts its size to what a dive can finish.
import { NONE, type Steps, type Var } from '@tautline/core';
import type { Diver } from '../cdcl/dive';
import type { Portfolio } from '../portfolio/portfolio';
import type { Subsolver } from '../portfolio/subsolver';
import type { Problem } from '../problem';

const CONFLICTS = 100;

class Neighbourhoods implements Subsolver {
  readonly name = 'neighbourhoods';
  readonly share = 0.05;
  readonly setupTicks = 1_000_000;
  private readonly vars: readonly Var[];
  /** The share of variables that is set free, when scattered and when together. */
  private readonly freed = [0.2, 0.2];

  constructor(
    private readonly context: Diver,
    { engine, phases, variables, objective }: Problem,
  ) {
    const decisive = phases.length > 0 ? phases.flatMap((phase) => phase.vars) : variables;
    this.vars = decisive.map((x) => x & ~1).filter((x) => !engine.isFixed(x) && x >> 1 !== objective >> 1);
  }

  *step(ticks: number): Steps {
    const { context } = this;
    if (context.best !== null) yield* context.returnToBase();
    const { engine, random } = context;
    const { vars, freed } = this;
    for (const end = engine.ticks + ticks; context.best !== null && engine.ticks < end; ) {
      const { best } = context;
      const kind = random.below(freed.length);
      const first = random.below(vars.length);
      const isFree = (i: number): boolean =>
        (kind === 0 ? random.fraction() : ((i + first) % vars.length) / vars.length) < freed[kind];
      // A solution that was found elsewhere has no values for helpers.
      const canKeep = (x: Var): boolean => !Number.isNaN(best[x >> 1]) && engine.has(x, best[x >> 1]);
      const restrict = (): boolean => vars.every((x, i) => isFree(i) || !canKeep(x) || engine.fix(x, best[x >> 1]));
      const result = yield* context.dive(restrict, { conflicts: CONFLICTS });
      if (result === 'exhausted') freed[kind] = Math.min(0.95, freed[kind] * 1.1);
      else if (result === 'spent') freed[kind] *= 0.85;
      engine.ticks += 100 + vars.length;
    }
  }
}

export function neighbourhoodSubsolver({ main, problem }: Portfolio): Subsolver | undefined {
  return problem.objective === NONE || main.staysNearBest ? undefined : new Neighbourhoods(main, problem);
}
