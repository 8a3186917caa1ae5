import { describeValue, type Store, type Var } from '@tautline/core';
import { Expr, type Operand } from '../expressions/nodes';
import { type Definition, Misuse } from './definition';

const NOTHING = {};

/** Turns what a user's propagator passes into the engine's terms, and refuses what it must not pass. */
export class Scope {
  // Most scopes are pairs, and two comparisons cost far less than a look-up.
  private readonly first: unknown;
  private readonly second: unknown;
  private readonly firstVar: Var;
  private readonly secondVar: Var;
  private others: Map<Operand, Var> | null = null;
  /** The position that was last seen open, which most likely still is. */
  private open = 0;

  constructor(
    readonly definition: Definition,
    private readonly operands: readonly Operand[],
    readonly vars: readonly Var[],
  ) {
    this.first = operands[0] ?? NOTHING;
    this.second = operands[1] ?? NOTHING;
    this.firstVar = vars[0] ?? 0;
    this.secondVar = vars[1] ?? 0;
  }

  varOf(operand: Operand): Var {
    return operand === this.first ? this.firstVar : operand === this.second ? this.secondVar : this.lookUp(operand);
  }

  integer(value: number, method: string): number {
    return Number.isInteger(value) ? value + 0 : this.refuse(value, method);
  }

  isFixed(store: Store): boolean {
    const { vars } = this;
    for (let left = vars.length; left > 0; left--) {
      if (!store.isFixed(vars[this.open])) return false;
      this.open = this.open + 1 === vars.length ? 0 : this.open + 1;
    }
    return true;
  }

  /** The values of a scope that is fixed. */
  values(store: Store): number[] {
    return this.vars.map((x) => store.min(x));
  }

  show(values: readonly number[]): string {
    const shown = this.operands.slice(0, 20).map((operand, i) => `${operand} = ${values[i]}`);
    return `(${shown.join(', ')}${values.length > shown.length ? ', ...' : ''})`;
  }

  misuse(what: string): Misuse {
    return new Misuse(this.definition, what);
  }

  private refuse(value: unknown, method: string): never {
    throw this.misuse(`must pass an integer to ${method}(), but passed ${describeValue(value)}`);
  }

  private lookUp(operand: Operand): Var {
    this.others ??= new Map(this.operands.map((each, i) => [each, this.vars[i]]));
    const x = this.others.get(operand);
    if (x !== undefined) return x;
    const advice = operand instanceof Expr && operand.depth > 0 ? '; pass the very expression that is listed' : '';
    const shown = operand instanceof Expr ? operand : describeValue(operand);
    throw this.misuse(`uses ${shown}, which is not in its scope${advice}`);
  }
}
