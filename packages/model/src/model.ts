import { type Consistency, checkInteger, Domain, describeValue } from '@tautline/core';
import { Choice, checkValue } from './expressions/choice';
import { BoolVar, type Constraint, expressionOf, IntVar, type Operand } from './expressions/nodes';
import {
  checkChoice,
  checkConstraint,
  checkOperand,
  checkOptions,
  checkOwner,
  checkVariable,
} from './expressions/operands';
import { type Grid, gridOf } from './grids';
import { checkLevel, LEVELS } from './levels/index';
import {
  checkPerUnit,
  checkPriority,
  checkWeight,
  type Objective,
  type ObjectiveOptions,
  rankObjectives,
  type SoftConstraint,
  type SoftOptions,
} from './objectives';
import { RangeCache } from './range-cache';
import { Solution } from './solver/solution';
import { modelText } from './text';

/** How a constraint is added. */
export interface AddOptions {
  /** Its name in explanations, and for switching it off. Constraints that share a name count as one. */
  readonly name?: string;
  /** Exactly how much it prunes. Without this the solver picks. */
  readonly consistency?: Consistency;
  /** Marks a definition, which is never blamed for a conflict. */
  readonly structural?: boolean;
}

/** A constraint as it was added. */
export interface AddedConstraint {
  /** What must hold. */
  readonly constraint: Constraint;
  /** Its name, if it was given one. */
  readonly name: string | undefined;
  /** Its level, if one was asked for. */
  readonly consistency: Consistency | undefined;
  /** Whether it is a definition, which is never blamed. */
  readonly structural: boolean;
}

/** Variables, constraints and an objective. A model only describes; a `Solver` solves it. */
export class Model {
  private readonly ownVariables: IntVar[] = [];
  private readonly ownConstraints: AddedConstraint[] = [];
  private readonly ownHints = new Map<IntVar, number>();
  private readonly ownSoft: SoftConstraint[] = [];
  private readonly ownObjectives = new Map<number, Objective>();
  private ranked: readonly Objective[] | undefined;
  private edits = 0;
  private readonly ranges = new RangeCache();
  private lastRange = this.ranges.of(0, 1);
  private readonly binary = this.lastRange;

  /** The variables, in the order made. */
  get variables(): readonly IntVar[] {
    return this.ownVariables;
  }

  /** The constraints, in the order added. */
  get constraints(): readonly AddedConstraint[] {
    return this.ownConstraints;
  }

  /** The soft constraints, in the order added. */
  get softConstraints(): readonly SoftConstraint[] {
    return this.ownSoft;
  }

  /** What is optimised, most important first, with the soft constraints counted in. */
  get objectives(): readonly Objective[] {
    this.ranked ??= rankObjectives(this.statedObjectives, this.ownSoft);
    return this.ranked;
  }

  /** @internal The objectives as they were given. */
  get statedObjectives(): Objective[] {
    return [...this.ownObjectives.values()];
  }

  /** The values that the search tries first. */
  get hints(): ReadonlyMap<IntVar, number> {
    return this.ownHints;
  }

  /** @internal Rises with every change. */
  get revision(): number {
    return this.ownVariables.length + this.ownConstraints.length + this.edits;
  }

  /** A variable from `min` to `max`, within ±10^15. */
  int(min: number, max: number, name?: string): IntVar;
  /** A variable with the listed values. With none, the model is infeasible. */
  int(values: Domain | Iterable<number>, name?: string): IntVar;
  int(first: number | Iterable<number>, second?: number | string, third?: string): IntVar {
    const listed = typeof first === 'object' && first !== null;
    const name = checkName(listed ? second : third);
    const domain = listed ? Domain.of(first) : this.range(first, second, name);
    return this.register(new IntVar(this, this.ownVariables.length, domain, name));
  }

  /** A grid of variables from `min` to `max`, such as `[rows, columns]`, named `name[0][0]`, `name[0][1]` and so on. */
  ints<Shape extends readonly number[]>(
    shape: readonly [...Shape],
    min: number,
    max: number,
    name?: string,
  ): Grid<Shape, IntVar>;
  /** `count` variables from `min` to `max`, named `name[0]`, `name[1]` and so on. */
  ints(count: number, min: number, max: number, name?: string): IntVar[];
  ints(shape: number | readonly number[], min: number, max: number, name?: string): unknown {
    this.range(min, max, name);
    return gridOf(shape, checkName(name), (each) => this.int(min, max, each));
  }

  /** A 0/1 variable, which is also the constraint that it is 1. */
  bool(name?: string): BoolVar {
    return this.register(new BoolVar(this, this.ownVariables.length, this.binary, checkName(name)));
  }

  /** A grid of 0/1 variables, such as `[rows, columns]`, named `name[0][0]`, `name[0][1]` and so on. */
  bools<Shape extends readonly number[]>(shape: readonly [...Shape], name?: string): Grid<Shape, BoolVar>;
  /** `count` 0/1 variables, named `name[0]`, `name[1]` and so on. */
  bools(count: number, name?: string): BoolVar[];
  bools(shape: number | readonly number[], name?: string): unknown {
    return gridOf(shape, checkName(name), (each) => this.bool(each));
  }

  /** A variable that takes one of the labels, which are all strings or all integers. */
  choice<Label extends string | number>(labels: Iterable<Label>, name?: string): Choice<Label> {
    return this.register(new Choice(this, this.ownVariables.length, labels, checkName(name)));
  }

  /** Requires a constraint to hold. */
  add(constraint: Constraint, options?: AddOptions): void {
    this.ownConstraints.push(checkAddition(this, constraint, options));
  }

  /** Asks for a constraint to hold if it can. Breaking it worsens the objective of its priority by its weight. */
  addSoft(constraint: Constraint, options?: SoftOptions): void {
    checkOwner(this, checkConstraint(constraint, 'The first argument of addSoft()'));
    checkOptions(options, 'addSoft()', ['weight', 'priority', 'name', 'perUnit']);
    const name = checkName(options?.name);
    const soft = { constraint, name, weight: checkWeight(options), priority: checkPriority(options) };
    this.ownSoft.push(checkPerUnit(constraint, options) ? { ...soft, perUnit: true } : soft);
    this.ranked = undefined;
    this.edits++;
  }

  /** Looks for the least value of `objective`, in place of any earlier objective of the same priority. */
  minimize(objective: Operand, options?: ObjectiveOptions): void {
    this.optimize('minimize', objective, options);
  }

  /** Looks for the greatest value of `objective`, in place of any earlier objective of the same priority. */
  maximize(objective: Operand, options?: ObjectiveOptions): void {
    this.optimize('maximize', objective, options);
  }

  /** Suggests all the values of an earlier solution of this model, which may have grown since. */
  hint(solution: Solution): void;
  /** Suggests a label for a choice. */
  hint<Of extends Choice>(choice: Of, label: Of['labels'][number]): void;
  /** Suggests a value for a variable. The search starts from the hints, and they give way to the constraints. */
  hint(variable: IntVar, value: number): void;
  hint(first: IntVar | Solution, value?: number | string): void {
    if (first instanceof Solution) {
      if (first.model !== this) {
        throw new Error(
          'The solution belongs to another model; hint each variable, as in model.hint(x, solution.value(oldX))',
        );
      }
      for (let i = 0; i < first.values.length; i++) this.ownHints.set(this.ownVariables[i], first.values[i] + 0);
    } else if (value === undefined && !(first instanceof IntVar)) {
      throw new TypeError(
        `hint() takes a variable and a value, or a result's solution, but got ${describeValue(first)}`,
      );
    } else {
      const variable = checkOwner(this, checkVariable(first, 'The first argument of hint()'));
      this.ownHints.set(variable, checkValue(variable, value, `The hint for ${variable.name}`));
    }
    this.edits++;
  }

  /** Its variables, constraints and objectives by name, a line each. A large model is cut short. */
  toString(): string {
    return modelText(this);
  }

  /** @internal For Node's `console.log`. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  private optimize(sense: Objective['sense'], objective: Operand, options: ObjectiveOptions | undefined): void {
    const expression = checkOwner(this, expressionOf(checkOperand(objective, `The objective of ${sense}()`)));
    checkOptions(options, `${sense}()`, ['priority']);
    const priority = checkPriority(options);
    this.ownObjectives.set(priority, { sense, expression, priority });
    this.ranked = undefined;
    this.edits++;
  }

  private range(min: unknown, max: unknown, name: string | undefined): Domain {
    if (min === this.lastRange.min && max === this.lastRange.max) return this.lastRange;
    const subject = name ?? 'a variable';
    const low = checkInteger(min, `The minimum of ${subject}`);
    const high = checkInteger(max, `The maximum of ${subject}`);
    if (low > high) throw new RangeError(`The minimum of ${subject}, ${low}, is above its maximum, ${high}`);
    this.lastRange = this.ranges.of(low, high);
    return this.lastRange;
  }

  private register<V extends IntVar>(variable: V): V {
    this.ownVariables.push(variable);
    return variable;
  }
}

export function checkAddition(model: Model, value: unknown, options: AddOptions | undefined): AddedConstraint {
  const constraint = checkOwner(model, checkConstraint(value, 'The first argument of add()'));
  if (options === undefined) return { constraint, name: undefined, consistency: undefined, structural: false };
  checkOptions(options, 'add()', ['name', 'consistency', 'structural']);
  const { consistency } = options;
  if (consistency !== undefined) checkLevel(constraint, checkChoice(consistency, 'The consistency', LEVELS));
  return { constraint, name: checkName(options.name), consistency, structural: options.structural === true };
}

function checkName(name: unknown): string | undefined {
  if (name === undefined || typeof name === 'string') return name;
  throw new TypeError(`A name must be a string, but is ${describeValue(name)}`);
}
