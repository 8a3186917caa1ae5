import { atOnce, type Constraint, type Expr, type IntVar, Model, type Objective, type Steps } from '@tautline/model';
import { postConstraints } from './compile/compile';
import { horizonOf } from './compile/horizon';
import { measureExpression } from './compile/measures';
import { postObjective } from './compile/objective';
import { newFormerPlace } from './compile/previous';
import {
  allVariables,
  type CompiledProblem,
  type FormerPlace,
  type Frame,
  frameOf,
  type TaskVariables,
  variablesOf,
} from './compile/task-variables';
import type { Measure, ScheduleProblem } from './problem/types';

/** The model that a schedule shares with constraints of the user's. The problem is posted into it once, in steps. */
export class SharedModel {
  readonly model = new Model();
  compiled?: CompiledProblem;
  /** By task, once a measure compares with a plan that each call may bring. */
  readonly formerPlaces: FormerPlace[] = [];
  /** The measures that were handed out as expressions. */
  readonly measures = new WeakMap<Expr, Measure>();
  private readonly variables: TaskVariables[] = [];
  private frame?: Frame;
  /** What is left of the posting, once it has begun. A call that is stopped leaves it for the next. */
  private rest?: Steps<void>;
  private postedObjective?: Objective;
  /** The user's constraints, among so many of the model's. */
  private readonly own: Constraint[] = [];
  private sorted = 0;
  /** How many of the model's variables are the schedule's. */
  private postedVariables = 0;

  /** The problem may grow until `completing` is called. */
  constructor(readonly problem: ScheduleProblem) {}

  get isFinal(): boolean {
    return this.rest !== undefined;
  }

  get ownConstraints(): readonly Constraint[] {
    this.sortOut();
    return this.own;
  }

  get hasOwnVariables(): boolean {
    return this.model.variables.length > this.postedVariables;
  }

  /** Whether the model's objective is the user's expression. */
  get hasOwnObjective(): boolean {
    return this.model.statedObjectives.some((objective) => objective !== this.postedObjective);
  }

  /** Whether a task has its variables already, and they say that it is present. */
  takesAsPresent(task: number): boolean {
    return this.variables[task] !== undefined && this.variables[task].present === undefined;
  }

  variablesOf(task: number): TaskVariables {
    return (
      this.variables[task] ?? this.counting(() => atOnce(variablesOf(atOnce(this.framing()), task, this.variables)))
    );
  }

  measure(measure: Measure): Expr {
    const variables = atOnce(this.taskVariables());
    const expression = this.counting(() => atOnce(measureExpression(measure, atOnce(this.framing()), variables)));
    this.measures.set(expression, measure);
    return expression;
  }

  /** The variables of every task. */
  *taskVariables(): Steps<readonly TaskVariables[]> {
    const steps = allVariables(yield* this.framing(), this.variables);
    while (!this.counting(() => steps.next()).done) yield;
    return this.variables;
  }

  /** Makes the problem final, and gives the steps that post it. Several calls may take them in turn. */
  completing(): Steps<CompiledProblem> {
    this.rest ??= this.posting();
    return this.taking(this.rest);
  }

  private *taking(rest: Steps<void>): Steps<CompiledProblem> {
    while (!this.compiled) {
      // Steps that threw in another call are over, and this one is to meet the same error.
      if (rest !== this.rest) return yield* this.completing();
      try {
        this.counting(() => rest.next());
      } catch (error) {
        this.rest = this.frame = undefined;
        throw error;
      }
      yield;
    }
    return this.compiled;
  }

  private *posting(): Steps<void> {
    const { model } = this;
    const frame = yield* this.framing();
    const variables = yield* allVariables(frame, this.variables);
    yield* postConstraints(frame, variables);
    let makespan: IntVar | undefined;
    if (!this.hasOwnObjective) {
      makespan = yield* postObjective(frame, variables, false);
      this.postedObjective = model.statedObjectives[0];
    }
    this.compiled = { model, variables, makespan };
  }

  private *framing(): Steps<Frame> {
    const { model, problem } = this;
    const formerPlaceOf = (task: number): FormerPlace =>
      (this.formerPlaces[task] ??= newFormerPlace(this.frame as Frame, task, this.variables[task]));
    this.frame ??= {
      ...frameOf(model, problem, problem.horizon ?? (yield* horizonOf(problem))),
      formerPlaceOf: problem.previous ? undefined : formerPlaceOf,
    };
    return this.frame;
  }

  private sortOut(): void {
    const { constraints } = this.model;
    while (this.sorted < constraints.length) this.own.push(constraints[this.sorted++].constraint);
  }

  private counting<Result>(post: () => Result): Result {
    const { constraints, variables } = this.model;
    const before = variables.length;
    this.sortOut();
    try {
      return post();
    } finally {
      this.sorted = constraints.length;
      this.postedVariables += variables.length - before;
    }
  }
}
