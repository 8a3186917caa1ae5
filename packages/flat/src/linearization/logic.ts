// The rows of clauses, at-most-ones and linear constraints. A guard lifts its row by a "big M".
import { FALSE, type Literal, TRUE } from '@tautline/core';
import { isReified, Kind, type LinearRow, type LiteralRow } from '../rows';
import type { Choice, Linearization } from './linearization';

export function addLiteralRow(lp: Linearization, { kind, vars, guard, counterGuard }: LiteralRow): void {
  if (guard !== FALSE) {
    for (const literal of vars) lp.addLiteral(literal);
    if (kind === Kind.Clause) lp.addLiteral(guard ^ 1).close(1, Infinity);
    else lp.close(kind === Kind.ExactlyOne ? 1 : -Infinity, 1);
  }
  if (counterGuard !== FALSE)
    for (const literal of vars) lp.addLiteral(literal).addLiteral(counterGuard).close(-Infinity, 1);
}

export function addLinearRow(lp: Linearization, row: LinearRow): void {
  const { vars, weights, low, high, guard, counterGuard } = row;
  if (vars.length === 1 && weights[0] === 1 && lp.isEncoded(vars[0])) {
    const choices = lp.choicesOf({ x: vars[0], offset: 0 }) as Choice[];
    const within = choices.filter(({ value }) => low <= value && value <= high);
    const less = (literal: Literal): Linearization => {
      for (const choice of within) lp.addLiteral(choice.literal);
      return lp.addLiteral(literal, -1);
    };
    less(guard).close(0, isReified(row) ? 0 : Infinity);
    if (!isReified(row)) less(counterGuard ^ 1).close(-Infinity, 0);
    return;
  }
  if (guard !== FALSE) lp.addTerms(row).close(low, high, guard);
  if (counterGuard === FALSE) return;
  const [least, most] = lp.flat.rangeOf(row);
  if (low <= least) lp.addTerms(row).close(high + 1, Infinity, counterGuard);
  else if (high >= most) lp.addTerms(row).close(-Infinity, low - 1, counterGuard);
}

/** Whether a row gives a variable's value a literal. */
export function isValueLiteral(row: LinearRow): boolean {
  return row.vars.length === 1 && row.weights[0] === 1 && row.low === row.high && row.guard !== TRUE && isReified(row);
}
