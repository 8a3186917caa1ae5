import { Evaluator } from '../expressions/evaluate';
import type { Constraint, IntVar } from '../expressions/nodes';
import { printable } from '../expressions/printable';
import { atOnce, type Pace, type Steps, UNPACED } from '../expressions/steps';
import type { AddedConstraint, Model } from '../model';
import type { Objective } from '../objectives';
import type { Extent, Journal } from './journal';
import { Solution } from './solution';

export function falseSolution(fault: string): Error {
  return new Error(
    `The search accepted values that break ${printable(fault)}. If that is a custom propagator, it must fail once its ` +
      'variables are fixed and `holds` is false; if not, this is a bug in Tautline',
  );
}

/** What one search is about, fixed when it begins. It judges solutions by plain meaning, with no help from an engine. */
export class Question {
  readonly model: Model;
  readonly extent: Extent;
  readonly objectives: readonly Objective[];
  readonly hints: ReadonlyMap<IntVar, number>;
  private readonly revision: number;
  private rules: readonly Constraint[] | undefined;
  private active: readonly AddedConstraint[] | undefined;

  constructor(
    private readonly journal: Journal,
    readonly assumptions: readonly Constraint[],
  ) {
    this.model = journal.model;
    this.extent = journal.extent;
    this.objectives = this.model.objectives;
    this.hints = new Map(this.model.hints);
    this.revision = this.model.revision;
  }

  /** The constraints that are switched on. */
  get constraints(): readonly AddedConstraint[] {
    this.active ??= this.journal.active(this.extent);
    return this.active;
  }

  /** Whether the model is as it was, and these are the same assumptions. */
  isStill(assumptions: readonly Constraint[]): boolean {
    return (
      this.revision === this.model.revision &&
      assumptions.length === this.assumptions.length &&
      assumptions.every((assumption, i) => assumption === this.assumptions[i])
    );
  }

  solutionOf(values: Float64Array): Solution {
    return new Solution(this.model, values, this.objectives);
  }

  /** The solution that the hints spell out, if they are one. */
  hintedSolution(): Solution | undefined {
    const { hints, extent } = this;
    if (hints.size === 0) return undefined;
    const values = Float64Array.from(this.model.variables.slice(0, extent.variables), (variable) => {
      return hints.get(variable) ?? (variable.domain.isFixed ? variable.domain.min : Number.NaN);
    });
    return atOnce(this.faultOf(values, UNPACED)) === undefined ? this.solutionOf(values) : undefined;
  }

  /** Returns a solution that a search found, or throws if it is none. */
  verified(solution: Solution): Solution {
    return atOnce(this.verify(solution, UNPACED));
  }

  /** As `verified`, with pauses. */
  *verify(solution: Solution, pace: Pace): Steps<Solution> {
    const fault = yield* this.faultOf(solution.values, pace);
    if (fault === undefined) return solution;
    throw falseSolution(fault);
  }

  /** What the values break, if anything. */
  *faultOf(values: Float64Array, pace: Pace): Steps<string | undefined> {
    const { variables } = this.model;
    for (let i = 0; i < this.extent.variables; i++) {
      if (!variables[i].domain.has(values[i])) return `the domain of ${variables[i]}`;
      if (pace.spend(2)) yield;
    }
    const evaluator = new Evaluator(values);
    this.rules ??= this.constraints.map(({ constraint }) => constraint).concat(this.assumptions);
    const broken = yield* evaluator.firstBroken(pace, this.rules);
    if (broken >= this.constraints.length) return `the assumption ${this.rules[broken]}`;
    if (broken >= 0) {
      const { constraint, name } = this.constraints[broken];
      return name === undefined ? `${constraint}` : `"${name}", ${constraint}`;
    }
    const lost = this.objectives.find(({ expression }) => Number.isNaN(evaluator.value(expression)));
    return lost && `the objective ${lost.expression}, which is undefined`;
  }
}
