import { and, BoolVar, Condition, type Constraint, type Expr, type Operand, or, sum } from '@tautline/model';

/** A FlatZinc Boolean: a condition, or a constant as 0 or 1. */
export type Flag = Constraint | number;

export const isConstraint = (operand: Operand): operand is Constraint =>
  operand instanceof BoolVar || operand instanceof Condition;

export const always = (): Constraint => and([]);
export const never = (): Constraint => or([]);

export const asExpr = (operand: Operand): Expr => (typeof operand === 'number' ? sum([operand]) : operand);

export function asConstraint(flag: Flag): Constraint {
  if (typeof flag !== 'number') return flag;
  return flag === 1 ? always() : never();
}

export const equal = (a: Operand, b: Operand): Constraint =>
  typeof b !== 'number' && typeof a === 'number' ? b.eq(a) : asExpr(a).eq(b);
export const differ = (a: Operand, b: Operand): Constraint =>
  typeof b !== 'number' && typeof a === 'number' ? b.ne(a) : asExpr(a).ne(b);
export const atMost = (a: Operand, b: Operand): Constraint =>
  typeof b !== 'number' && typeof a === 'number' ? b.ge(a) : asExpr(a).le(b);
export const below = (a: Operand, b: Operand): Constraint =>
  typeof b !== 'number' && typeof a === 'number' ? b.gt(a) : asExpr(a).lt(b);
