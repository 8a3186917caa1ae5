import { append, FALSE, type Literal, TRUE, threshold, type Var } from '@tautline/core';
import type { FlatModel } from './flat-model';
import { isReified, Kind, type Row, type View } from './rows';

/** Visits guard -> the sum of `vars` <= limit, for each side of a linear row of up to three variables with weight 1. */
export function forEachShortSum(row: Row, visit: (vars: readonly Var[], limit: number, guard: Literal) => void): void {
  if (row.kind !== Kind.Linear || row.vars.length > 3 || row.weights.some((weight) => weight !== 1)) return;
  const { vars, low, high, guard, counterGuard } = row;
  const negated = vars.map((x) => x ^ 1);
  if (guard !== FALSE && high < Infinity) visit(vars, high, guard);
  if (guard !== FALSE && low > -Infinity) visit(negated, 0 - low, guard);
  if (isReified(row) && low === -Infinity) visit(negated, -1 - high, counterGuard);
  if (isReified(row) && high === Infinity) visit(vars, low - 1, counterGuard);
}

/** What a literal implies at once: other literals, and lower bounds of signed variables. */
export class Implications {
  private readonly literals = new Map<Literal, Literal[]>();
  private readonly bounds = new Map<Literal, View[]>();

  constructor(private readonly flat: FlatModel) {}

  read(row: Row): void {
    const { kind, vars, guard } = row;
    if (kind === Kind.Clause && guard === TRUE && vars.length === 2) {
      append(this.literals, vars[0] ^ 1, vars[1]);
      append(this.literals, vars[1] ^ 1, vars[0]);
    } else if (vars.length === 1)
      forEachShortSum(row, ([x], limit, literal) => append(this.bounds, literal, { x: x ^ 1, offset: 0 - limit }));
  }

  /** The lower bounds, each a signed variable and its least value, that hold where a literal is true. */
  boundsIf(literal: Literal): View[] {
    const literals = [literal, ...(this.literals.get(literal) ?? [])];
    return literals.flatMap((each) => [{ x: each, offset: threshold(each) }, ...(this.bounds.get(each) ?? [])]);
  }

  /** The least value of x where a literal is true. */
  minIf(literal: Literal, x: Var): number {
    let min = this.flat.min(x);
    if (literal === TRUE || this.flat.isFixed(x)) return min;
    for (const bound of this.boundsIf(literal)) if (bound.x === x) min = Math.max(min, bound.offset);
    return min;
  }
}
