import { isPlainObject } from '../document/fields';
import { Choice } from '../expressions/choice';
import { Evaluator } from '../expressions/evaluate';
import { Expr, IntVar, type Operand } from '../expressions/nodes';
import { checkOperand, checkOwner, DEEPEST_LIST } from '../expressions/operands';
import { variablesOf } from '../expressions/walk';
import type { Model } from '../model';
import { breachOf, type Objective, type Penalty } from '../objectives';
import { solutionText } from '../text';

/** An operand, or arrays and plain objects of them to any depth. */
export type Operands = Operand | readonly Operands[] | { readonly [key: string]: Operands };

/** `T` if it holds nothing but operands. An interface needs this, since it has no index signature. */
type OnlyOperands<T> = {
  readonly [K in keyof T]: T[K] extends Operands | undefined ? T[K] : T[K] extends object ? OnlyOperands<T[K]> : never;
};

/** Numbers and labels in the shape of `T`. */
export type Values<T> = T extends Operand
  ? T extends { readonly labels: readonly (infer Label)[] }
    ? Label
    : number
  : T extends readonly (infer Item)[]
    ? Item[] extends T
      ? Values<Item>[]
      : { -readonly [K in keyof T]: Values<T[K]> }
    : { -readonly [K in keyof T]: Values<T[K]> };

/** A value for every variable. It never changes. */
export class Solution {
  /** The value of each objective, most important first. */
  readonly objectives: readonly number[];
  private readonly softCount: number;

  /** @internal */
  constructor(
    /** @internal */
    readonly model: Model,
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
      .map((soft) => ({ ...soft, cost: this.evaluate(breachOf(soft).times(soft.weight)) }));
  }

  /**
   * The value of a variable or an expression, or the values in arrays and plain objects of them. A constraint's value
   * is 1 or 0, and a choice's is its label.
   */
  value<T extends Operands>(of: T): Values<T>;
  /** The same for an object whose type is an interface. */
  value<T extends object>(of: T & OnlyOperands<T>): Values<T>;
  value(of: unknown): unknown {
    return this.valueOrValues(of, []);
  }

  /** The objectives, and the variables' values by name. A large solution is cut short. */
  toString(): string {
    return solutionText(this.model.variables, this.values, this.objectives);
  }

  /** What `JSON.stringify` writes: the variables' values in the order made, and those of the objectives. */
  toJSON(): { values: number[]; objectives: number[] } {
    return { values: Array.from(this.values, (value) => value + 0), objectives: [...this.objectives] };
  }

  /** @internal Node's `console.log` would otherwise print the whole model. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  private valueOrValues(of: unknown, path: (string | number)[]): unknown {
    if (of instanceof Expr) return of instanceof Choice ? of.labelOf(this.evaluate(of)) : this.evaluate(of);
    if (!Array.isArray(of) && !isPlainObject(of)) {
      return checkOperand(of, `The argument of value()${path.length > 0 ? `, at ${path.join('.')},` : ''}`);
    }
    if (path.length === DEEPEST_LIST)
      throw new RangeError(`The argument of value() is nested over ${DEEPEST_LIST} deep`);
    const inner = (item: unknown, key: string | number): unknown => {
      path.push(key);
      const value = this.valueOrValues(item, path);
      path.pop();
      return value;
    };
    if (Array.isArray(of)) return of.map(inner);
    return Object.fromEntries(Object.entries(of).map(([key, item]) => [key, inner(item, key)]));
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
