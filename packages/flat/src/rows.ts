// Variables and literals are numbered as in an engine: `x ^ 1` is -x or "not x", and variable 0 is always 1.
import { FALSE, type Literal, NONE, type Range, TRUE, type Var } from '@tautline/core';

export enum Kind {
  Clause = 0,
  AtMostOne = 1,
  ExactlyOne = 2,
  Linear = 3,
  Function = 4,
  Global = 5,
  Opaque = 6,
}

interface Statement {
  /** Where this is true the row holds. It is always TRUE for an at-most-one, an exactly-one and a function. */
  guard: Literal;
  /** Where this is true the row does not hold. The row is reified if this is `guard ^ 1`. */
  counterGuard: Literal;
  /** The variable that it was written to define, or NONE. `Definitions` has the last word. */
  defines: Var;
  /** The place of the constraint that it came from among those that were flattened, or NONE. */
  readonly origin: number;
  vars: Var[];
}

/** Its `vars` are literals. */
export interface LiteralRow extends Statement {
  readonly kind: Kind.Clause | Kind.AtMostOne | Kind.ExactlyOne;
}

/** Weights are positive, and a variable stands once. */
export interface Terms {
  vars: Var[];
  weights: number[];
}

/** low <= terms <= high. With a counter guard it is an equation, or has one infinite side. */
export interface LinearRow extends Statement, Terms {
  readonly kind: Kind.Linear;
  low: number;
  high: number;
}

/** The plain meaning of a function: NaN where it is undefined. Its range may be rounded beyond 2^53. */
export interface FunctionOperator {
  readonly name: string;
  value(values: readonly number[], data: unknown): number | bigint;
  range(ranges: readonly Range[], data: unknown): Range;
}

export interface GlobalOperator {
  readonly name: string;
  holds(values: readonly number[], data: unknown): boolean;
}

/** An operator applied to the views `vars[i] + offsets[i]`, among which a variable may repeat. */
interface Call<Operator> extends Statement {
  offsets: number[];
  readonly operator: Operator;
  readonly data: unknown;
}

/** The function is defined on all views but the last, and equals the last. */
export interface FunctionRow extends Call<FunctionOperator> {
  readonly kind: Kind.Function;
}

export interface GlobalRow extends Call<GlobalOperator> {
  readonly kind: Kind.Global;
  /** Whether an opaque row enforces it, so that it is here only for its structure to be seen. */
  isImplied?: boolean;
}

/** A constraint that is posted as the user wrote it, such as a custom one. Its `vars` are never rewritten. */
export interface OpaqueRow extends Statement {
  readonly kind: Kind.Opaque;
  readonly source: { holds(values: readonly number[]): boolean };
}

export type Row = LiteralRow | LinearRow | FunctionRow | GlobalRow | OpaqueRow;

/** The value `x + offset`. */
export interface View {
  readonly x: Var;
  readonly offset: number;
}

export function literalRow(kind: LiteralRow['kind'], vars: Literal[], origin: number): LiteralRow {
  return { kind, guard: TRUE, counterGuard: FALSE, defines: NONE, origin, vars };
}

export function linearRow({ vars, weights }: Terms, low: number, high: number, origin: number): LinearRow {
  return { kind: Kind.Linear, guard: TRUE, counterGuard: FALSE, defines: NONE, origin, vars, weights, low, high };
}

export function callRow<Call extends FunctionRow | GlobalRow>(
  kind: Call['kind'],
  operator: Call['operator'],
  data: unknown,
  views: readonly View[],
  origin: number,
): Call {
  const vars = views.map(({ x }) => x);
  const offsets = views.map(({ offset }) => offset);
  return { kind, guard: TRUE, counterGuard: FALSE, defines: NONE, origin, vars, offsets, operator, data } as Call;
}

export function opaqueRow(source: OpaqueRow['source'], vars: Var[], origin: number): OpaqueRow {
  return { kind: Kind.Opaque, guard: TRUE, counterGuard: FALSE, defines: NONE, origin, vars, source };
}

/** Sets the guards of a new row. */
export function withGuards<Some extends Row>(row: Some, guard: Literal, counterGuard: Literal, defines: Var): Some {
  row.guard = guard;
  row.counterGuard = counterGuard;
  row.defines = defines;
  return row;
}

/**
 * The same statement over other variables, with no guards. A copy by spreading would have a shape of its own in V8,
 * and with more than four shapes all code that reads rows slows down.
 */
export function restated(row: Row, vars: Var[]): Row {
  const { origin } = row;
  if (row.kind === Kind.Linear) return linearRow({ vars, weights: row.weights }, row.low, row.high, origin);
  if (row.kind === Kind.Opaque) return opaqueRow(row.source, vars, origin);
  if (row.kind !== Kind.Function && row.kind !== Kind.Global) return literalRow(row.kind, vars, origin);
  const copy = callRow<FunctionRow | GlobalRow>(row.kind, row.operator, row.data, [], origin);
  copy.vars = vars;
  copy.offsets = row.offsets;
  if (row.kind === Kind.Global && row.isImplied) (copy as GlobalRow).isImplied = true;
  return copy;
}

/** A literal as a number, 1 where it is true. */
export function viewOfLiteral(literal: Literal): View {
  return { x: literal, offset: literal & 1 };
}

export function isReified({ guard, counterGuard }: Row): boolean {
  return guard > FALSE && counterGuard === (guard ^ 1);
}

/** Whether it is a linear equation that must hold. */
export function isEquation(row: Row): row is LinearRow {
  return row.kind === Kind.Linear && row.guard === TRUE && row.low === row.high;
}

/** Visits the signed variables of a row, those of its guards too. */
export function forEachVariable({ vars, guard, counterGuard }: Row, visit: (x: Var) => void): void {
  for (let i = 0; i < vars.length; i++) if (vars[i] > FALSE) visit(vars[i]);
  if (guard > FALSE) visit(guard);
  if (counterGuard > FALSE && counterGuard >> 1 !== guard >> 1) visit(counterGuard);
}

/** What it costs to read a row once. */
export function ticksOf(row: Row): number {
  return 12 + 3 * row.vars.length;
}
