import { Evaluator } from '../expressions/evaluate';
import { type Expr, IntVar, type Operand } from '../expressions/nodes';
import { checkOperand } from '../expressions/operands';
import { variablesOf } from '../expressions/walk';
import { checkOwner, type Model } from '../model';
import type { Objective, Penalty } from '../objectives';

/** An operand, or arrays of them to any depth. */
export type Operands = Operand | readonly Operands[];

/** Numbers in the shape of `T`. */
export type Values<T> = T extends readonly unknown[] ? { -readonly [K in keyof T]: Values<T[K]> } : number;

/** A value for every variable. It never changes. */
export class Solution {
  /** The value of each objective, most important first. */
  readonly objectives: readonly number[];
  private readonly softCount: number;

  /** @internal */
  constructor(
    private readonly model: Model,
    /** @internal By `IntVar.index`. */
    readonly values: Float64Array,
    objectives: readonly Objective[] = model.objectives,
  ) {
    this.softCount = model.softConstraints.length;
    this.objectives = objectives.map(({ expression }) => this.evaluate(expression));
  }

  /** The value of the first objective, if there is one. */
  get objective(): number | undefined {
    return this.objectives[0];
  }

  /** Each soft constraint, in the order added, with what it cost. */
  get penalties(): Penalty[] {
    return this.model.softConstraints
      .slice(0, this.softCount)
      .map((soft) => ({ ...soft, cost: this.evaluate(soft.constraint) === 1 ? 0 : soft.weight }));
  }

  /** The value of a variable or an expression, or the values of an array of them. A constraint's value is 1 or 0. */
  value<T extends Operands>(of: T): Values<T>;
  value(of: unknown): unknown {
    return this.valueOrValues(of);
  }

  /** What `JSON.stringify` writes: the variables' values in the order made, and those of the objectives. */
  toJSON(): { values: number[]; objectives: number[] } {
    return { values: Array.from(this.values, (value) => value + 0), objectives: [...this.objectives] };
  }

  /** @internal Node's `console.log` would otherwise print the whole model. */
  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return this.toJSON();
  }

  private valueOrValues(of: unknown): unknown {
    if (Array.isArray(of)) return of.map((item: unknown) => this.valueOrValues(item));
    const operand = checkOperand(of, 'The argument of value()');
    return typeof operand === 'number' ? operand : this.evaluate(operand);
  }

  private evaluate(expression: Expr): number {
    const { values, model } = this;
    checkOwner(model, expression);
    if (model.variables.length > values.length) {
      const late = variablesOf(expression).find(({ index }) => index >= values.length);
      if (late !== undefined) throw new RangeError(`${late} was made after this solution was found; solve again`);
    }
    const value = expression instanceof IntVar ? values[expression.index] : new Evaluator(values).value(expression);
    if (typeof value === 'bigint') throw new RangeError(`${expression} is ${value}, which is too large for a number`);
    if (!Number.isNaN(value)) return value + 0;
    throw new RangeError(`${expression} is undefined in this solution: a divisor is 0 or an index is out of range`);
  }
}
