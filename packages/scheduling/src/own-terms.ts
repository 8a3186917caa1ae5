// What the user has added to `schedule.model`, by its plain meaning, so that a plan can be judged before that is built.
import {
  type Constraint,
  Evaluator,
  type Expr,
  type IntVar,
  type Objective,
  type Operand,
  type Steps,
  SUM,
  sum,
  Term,
  variablesOf,
} from '@tautline/model';
import { forEachValue } from './compile/hints';
import type { TaskVariables } from './compile/task-variables';
import { MAX_NUMBER } from './problem/fields';
import { objectiveValue } from './problem/measures';
import type { Plan } from './problem/plan';
import type { Measure, ScheduleObjective } from './problem/types';
import type { SharedModel } from './shared-model';
import type { Timetable } from './timetable';

/** Shared parts of a sum count each time that they are met, so the reading stops after so many. */
const MOST_PARTS = 100_000;
/** Stands for the task of a variable that the call has fixed. */
const FIXED = -1;

/** An expression whose value follows from a plan. */
export interface Reading<Kind extends Expr> {
  readonly expression: Kind;
  /** The tasks that it depends on. */
  readonly tasks: readonly number[];
}

export class OwnTerms {
  readonly constraints: Reading<Constraint>[] = [];
  /** The objective, turned to be minimised: the part that is a sum of measures, and the rest. */
  factors: ScheduleObjective;
  rest?: Reading<Expr>;
  private readonly values: Float64Array;
  private readonly evaluator: Evaluator;
  private readonly taskOf = new Map<IntVar, number>();
  /** How many constraints the user had stated when they were read. */
  private readonly stated: number;
  private readonly objective?: Objective;
  /** Whether no expression has been passed over. */
  private isWhole = true;
  private isObjectiveRead = false;

  private constructor(
    private readonly shared: SharedModel,
    readonly variables: readonly TaskVariables[],
  ) {
    this.values = new Float64Array(shared.model.variables.length);
    this.evaluator = new Evaluator(this.values);
    this.stated = shared.ownConstraints.length;
    this.objective = shared.hasOwnObjective ? shared.model.objectives[0] : undefined;
    this.factors = shared.problem.objective ?? { makespan: 1 };
  }

  static *of(
    shared: SharedModel,
    variables: readonly TaskVariables[],
    fixed: readonly [IntVar, number][],
    assumptions: readonly Constraint[],
  ): Steps<OwnTerms> {
    const own = new OwnTerms(shared, variables);
    const constraints = [...shared.ownConstraints, ...assumptions];
    for (const [variable, value] of fixed) {
      own.values[variable.index] = value;
      own.taskOf.set(variable, FIXED);
    }
    for (const [i, task] of variables.entries())
      yield forEachValue(task, undefined, (variable) => own.taskOf.set(variable, i));
    for (const constraint of constraints) {
      const reading = own.read(constraint);
      if (reading) own.constraints.push(reading);
      yield;
    }
    if (own.objective) yield* own.split(own.objective.expression);
    own.isObjectiveRead = own.objective !== undefined && own.read(own.objective.expression) !== undefined;
    return own;
  }

  get isMaximized(): boolean {
    return this.objective?.sense === 'maximize';
  }

  /** Whether a plan that passes `assess` is a solution of the model as it is now, with that objective. */
  get isDecisive(): boolean {
    const { shared, objective } = this;
    const { objectives, softConstraints } = shared.model;
    if (!this.isWhole || shared.hasOwnVariables || shared.ownConstraints.length !== this.stated) return false;
    if (objective) return objectives.length === 1 && objectives[0] === objective;
    return !shared.hasOwnObjective && softConstraints.length === 0;
  }

  place(task: number, placement: Plan[number]): void {
    forEachValue(this.variables[task], placement, this.set);
    this.evaluator.reset();
  }

  /** Its value with the tasks as they were last placed. NaN if it is undefined. */
  evaluate(expression: Operand): number {
    return Number(this.evaluator.value(expression));
  }

  /** The timetable of a valid plan with the user's objective, or nothing if it breaks a constraint that was read. */
  *assess(plan: Plan, timetable: Timetable): Steps<Timetable | undefined> {
    for (const [i, placement] of plan.entries()) yield this.place(i, placement);
    for (const { expression } of this.constraints) {
      if (this.evaluate(expression) !== 1) return undefined;
      yield;
    }
    const known = objectiveValue({ objective: this.factors }, timetable.measures);
    if (!this.objective) return { ...timetable, objective: known };
    const objective = this.isObjectiveRead
      ? this.evaluate(this.objective.expression)
      : (this.isMaximized ? -1 : 1) * (known ?? 0);
    return Number.isSafeInteger(objective) ? { ...timetable, objective } : undefined;
  }

  private readonly set = (variable: IntVar, value: number): void => {
    this.values[variable.index] = value;
  };

  /** Nothing, if it has a variable that a plan does not settle. */
  private read<Kind extends Expr>(expression: Kind): Reading<Kind> | undefined {
    const { taskOf } = this;
    const used = variablesOf(expression);
    if (used.some((variable) => !taskOf.has(variable))) {
      this.isWhole = false;
      return undefined;
    }
    const open = used.filter((variable) => taskOf.get(variable) !== FIXED);
    // The tasks of an order share their presence, and any of them can stand for it.
    const isPresence = (variable: IntVar): boolean =>
      this.variables[taskOf.get(variable) as number].present === variable;
    const tasks = new Set(open.filter((each) => !isPresence(each)).map((each) => taskOf.get(each) as number));
    const covered = new Set<IntVar | undefined>(Array.from(tasks, (task) => this.variables[task].present));
    for (const each of open) if (isPresence(each) && !covered.has(each)) tasks.add(taskOf.get(each) as number);
    return { expression, tasks: [...tasks] };
  }

  /** Finds the measures in a sum, which the decoder has terms for. */
  private *split(objective: Expr): Steps<void> {
    const factors: Partial<Record<Measure, number>> = {};
    const parts: [Operand, number][] = [[objective, this.isMaximized ? -1 : 1]];
    const others: [Operand, number][] = [];
    for (const [part, factor] of parts) {
      const measure = typeof part === 'number' ? undefined : this.shared.measures.get(part);
      if (measure && factor > 0) factors[measure] = (factors[measure] ?? 0) + factor;
      else if (part instanceof Term && part.operator === SUM && parts.length < MOST_PARTS) {
        const weights = part.data as readonly number[] | null;
        for (const [i, operand] of part.operands.entries()) parts.push([operand, factor * (weights?.[i] ?? 1)]);
      } else if (typeof part !== 'number' && Math.abs(factor) <= MAX_NUMBER && this.read(part))
        others.push([part, factor]);
      yield;
    }
    this.factors = factors;
    if (others.length === 0) return;
    this.rest = this.read(
      sum(
        others.map(([part]) => part),
        others.map(([, factor]) => factor),
      ),
    );
  }
}
