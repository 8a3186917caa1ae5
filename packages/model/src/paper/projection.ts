// The two projections that the paper's operators are built from: of the integer solutions, and of the real ones.

import { Domain, Engine, Outcome, TRUE } from '@tautline/core';
import { type Polytope, projectedBound, Truth } from '@tautline/propagators';
import { Compiler } from '../compile/compiler';
import type { Constraint, IntVar } from '../expressions/nodes';
import { atOnce, UNPACED } from '../expressions/steps';
import { variablesOf } from '../expressions/walk';
import { postGeneric } from '../levels/generic';
import { refused } from '../levels/index';
import type { Intervals } from '../levels/intervals';
import { asLinear, budgetRefusal, postLinear } from '../levels/linear';

/** The domains of a constraint's variables, in the order of `variablesOf`. None is empty. */
export type Scoped = readonly Domain[];

/** These functions have no time limit, so a search is given up after this much work: some seconds. */
const MOST_TICKS = 300_000_000;

/** The values that occur in integer solutions; at 'boundsD', only the least and greatest of them are sure to. */
export function integerProjection(c: Constraint, D: Scoped, level: 'domain' | 'boundsD'): Scoped | null {
  const engine = new Engine({ learning: false });
  const compiler = new Compiler(engine);
  const scope = variablesOf(c).map((variable, i) => {
    compiler.vars[variable.index] = engine.newVarOf(D[i]);
    return compiler.variable(variable);
  });
  const linear = atOnce(asLinear(UNPACED, c));
  const why = linear && budgetRefusal(linear, level, (variable: IntVar) => engine.domain(compiler.variable(variable)));
  if (why !== undefined) throw refused(c, level, why);
  if (linear === undefined || !postLinear(compiler, linear, TRUE, level))
    compiler.defer(postGeneric(compiler, c, TRUE, level));
  compiler.finishNow();
  // A deadline in the past makes the engine pause every so many ticks.
  engine.deadline = 0;
  while (engine.ticks < MOST_TICKS) {
    const outcome = engine.propagate();
    if (outcome !== Outcome.Paused) return outcome === Outcome.Failed ? null : scope.map((x) => engine.domain(x));
  }
  throw new RangeError(
    `The search for supports of ${c} is past its budget. Narrow the domains, or use a Solver, which takes a time limit`,
  );
}

/** As `realProjection`, for a system of linear constraints. */
export function linearProjection(polytope: Polytope, D: Scoped): Scoped | null {
  const box = Float64Array.from(D.flatMap(({ min, max }) => [min, 0 - max]));
  const least = box.map((_, x) => atOnce(polytope.project(x, box)));
  if (least.some((bound, x) => bound + box[x ^ 1] > 0)) return null;
  return D.map((_, i) => Domain.range(least[2 * i], 0 - least[2 * i + 1]));
}

/** The real solutions between the bounds, projected on each variable and rounded inwards. */
export function realProjection(relation: Intervals, D: Scoped): Scoped | null {
  const low = Float64Array.from(D, ({ min }) => min);
  const high = Float64Array.from(D, ({ max }) => max);
  if (relation.test(low, high) === Truth.False) return null;
  return D.map((_, i) =>
    Domain.range(projectedBound(relation, low, high, i, 1), projectedBound(relation, low, high, i, -1)),
  );
}
