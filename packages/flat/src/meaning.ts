// The plain meaning of rows, for values by `x >> 1`.
import { FALSE, type Literal, signed, type Var } from '@tautline/core';
import { Kind, type LinearRow, type Row, type Terms } from './rows';
import { EXACT } from './sum-builder';

export function valueIn(values: ArrayLike<number>, x: Var): number {
  return signed(x, values[x >> 1]);
}

export function isTrueIn(values: ArrayLike<number>, literal: Literal): boolean {
  return values[literal >> 1] !== (literal & 1);
}

/** Exact for terms that reach 2^53 at most. */
export function totalIn(values: ArrayLike<number>, { vars, weights }: Terms): number {
  let total = 0;
  for (let i = 0; i < vars.length; i++) total += weights[i] * valueIn(values, vars[i]);
  return total;
}

function isWithin(row: LinearRow, values: ArrayLike<number>): boolean {
  const { vars, weights, low, high } = row;
  const reach = vars.reduce((total, x, i) => total + weights[i] * Math.abs(values[x >> 1]), 0);
  const total =
    reach <= EXACT
      ? totalIn(values, row)
      : vars.reduce((sum, x, i) => sum + BigInt(weights[i]) * BigInt(valueIn(values, x)), 0n);
  return low <= total && total <= high;
}

/** Whether what a row states is true, whatever its guards say. */
export function statementHolds(row: Row, values: ArrayLike<number>): boolean {
  if (row.kind === Kind.Linear) return isWithin(row, values);
  if (row.kind === Kind.Opaque) return row.source.holds(row.vars.map((x) => valueIn(values, x)));
  if (row.kind === Kind.Global || row.kind === Kind.Function) {
    const operands = row.vars.map((x, i) => valueIn(values, x) + row.offsets[i]);
    if (row.kind === Kind.Global) return row.operator.holds(operands, row.data);
    const result = operands.pop();
    return row.operator.value(operands, row.data) === result;
  }
  const count = row.vars.filter((literal) => isTrueIn(values, literal)).length;
  return row.kind === Kind.Clause ? count > 0 : count === 1 || (count === 0 && row.kind === Kind.AtMostOne);
}

export function rowHolds(row: Row, values: ArrayLike<number>): boolean {
  const forbidding = statementHolds(row, values) ? row.counterGuard : row.guard;
  return forbidding === FALSE || !isTrueIn(values, forbidding);
}
