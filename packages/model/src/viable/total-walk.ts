// A total has thousands of values, and a search for each is slow. Most are one changed choice away from a solution that
// is known, so this walks from solution to solution, by each change that gives the total a value which is still open.
import type { Steps } from '@tautline/core';
import { Evaluator } from '../expressions/evaluate';
import { type Constraint, type Expr, IntVar } from '../expressions/nodes';
import type { Pace } from '../expressions/steps';
import { variablesInSteps } from '../expressions/walk';
import type { Rules } from './rules';
import { type Subject, WIDE } from './subject';
import type { Equation, Equations, Sum } from './sums';

const MOST_VALUES = 64;
const DEEPEST = 4;
/** The solutions that wait to be walked from hold no more values than this. */
const ROOM = 1 << 21;

/** A variable that the total depends on. */
interface Choice {
  /** What each of its values adds to the total. */
  readonly costs: Map<number, number>;
  /** The equations that lead from it to the total, innermost first. */
  readonly path: readonly Equation[];
  rules?: readonly Constraint[];
}

export class TotalWalk {
  private readonly choices = new Map<IntVar, Choice>();

  private constructor(
    private readonly pace: Pace,
    private readonly rules: Rules,
    private readonly total: Subject,
  ) {}

  static *of(pace: Pace, rules: Rules, equations: Equations, total: Subject): Steps<TotalWalk> {
    const walk = new TotalWalk(pace, rules, total);
    yield* walk.expand(equations, total.variable, 1, [], new Set());
    return walk;
  }

  /** Takes the total's values in all the solutions that it reaches. */
  *from(solution: Float64Array): Steps {
    const { pace } = this;
    const { open, variable: total } = this.total;
    const values = solution.slice();
    const evaluator = new Evaluator(values);
    for (let waiting = [solution], base = waiting.pop(); base !== undefined; base = waiting.pop()) {
      values.set(base);
      for (const [variable, choice] of this.choices) {
        const { costs, path } = choice;
        const rest = base[total.index] - (costs.get(base[variable.index]) as number);
        if (pace.spend(10 * costs.size)) yield;
        for (const [value, cost] of costs) {
          if (!open.has(rest + cost)) continue;
          choice.rules ??= yield* this.rules.over([variable, ...path.map((equation) => equation.variable)]);
          values[variable.index] = value;
          const isInDomains = path.every((equation) =>
            settle(equation, values, equation.variable === total ? rest + cost : undefined),
          );
          evaluator.reset();
          if (isInDomains && (yield* evaluator.firstBroken(pace, choice.rules)) < 0) {
            open.remove(values[total.index], values[total.index]);
            if (waiting.length * values.length < ROOM) waiting.push(values.slice());
          }
          values.set(base);
          if (pace.spend(values.length >> 3)) yield;
        }
      }
    }
  }

  /** Finds the choices under a variable, of which each unit adds `factor` to the total. Says whether it has an equation. */
  private *expand(
    equations: Equations,
    variable: IntVar,
    factor: number,
    outer: Equation[],
    used: Set<Sum>,
  ): Steps<boolean> {
    const [equation] = outer.length < DEEPEST && variable.domain.size > WIDE ? equations.of(variable, used) : [];
    if (equation === undefined) return false;
    used.add(equation.source);
    const path = [equation, ...outer];
    for (const [i, atom] of equation.atoms.entries()) {
      const weight = factor * equation.weights[i];
      if (atom instanceof IntVar && (yield* this.expand(equations, atom, weight, path, used))) continue;
      yield* this.addCosts(atom, weight, path);
    }
    return true;
  }

  private *addCosts(atom: Expr, weight: number, path: readonly Equation[]): Steps {
    const [variable, other] = yield* variablesInSteps(this.pace, atom);
    if (variable === undefined || other !== undefined || variable.domain.size > MOST_VALUES) return;
    const choice = this.choices.get(variable) ?? { costs: new Map<number, number>(), path };
    this.choices.set(variable, choice);
    for (const value of variable.domain) {
      const cost = weight * Number(new Evaluator({ length: 0, [variable.index]: value }).value(atom));
      choice.costs.set(value, (choice.costs.get(value) ?? 0) + cost);
      if (this.pace.spend(20 + 4 * atom.bulk)) yield;
    }
  }
}

/** Gives an equation's variable its value, which is worked out unless it is known, and says whether it can have that. */
function settle(
  { variable, atoms, weights, constant }: Equation,
  values: Float64Array,
  known: number | undefined,
): boolean {
  const evaluator = new Evaluator(values);
  const terms = known === undefined ? atoms.map((atom) => Number(evaluator.value(atom))) : [];
  values[variable.index] = known ?? terms.reduce((sum, term, i) => sum + weights[i] * term, constant);
  return variable.domain.has(values[variable.index]);
}
