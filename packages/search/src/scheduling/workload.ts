import type { Literal, Var } from '@tautline/core';

/** The time `x + offset`. */
export interface Time {
  readonly x: Var;
  readonly offset: number;
}

/** One task's use of one resource. */
export interface Claim {
  readonly start: Time;
  readonly end: Time;
  readonly duration: Var;
  readonly demand: Var;
  readonly present: Literal;
}

export interface Resource {
  readonly claims: readonly Claim[];
  readonly capacity: Var;
  /** Whether it takes one claim at a time. */
  readonly isMachine: boolean;
  /** By claim and claim: the least time from the end of the one to the start of the other. */
  readonly setup: readonly (readonly number[])[] | null;
}

/** condition -> from + span + gap <= to, or = if it is exact. The span is a variable, or NONE. */
export interface Link {
  readonly condition: Literal;
  readonly from: Var;
  readonly span: Var;
  readonly gap: number;
  readonly to: Var;
  readonly isExact: boolean;
}

export interface Term {
  readonly x: Var;
  readonly weight: number;
}

/** The scheduling side of a model. The model may have any other constraints too. */
export interface Workload {
  readonly resources: readonly Resource[];
  /** The links that hold at the base level, and those that hold where some claim is present. */
  links(): Link[];
  /** The terms that a variable is the sum of, give or take a constant, with positive weights; or else itself alone. */
  termsOf(total: Var): Term[];
  /** Posts first + gap <= second for as long as the current frame lasts. */
  order(first: Time, second: Time, gap: number): void;
}

/** The value of a signed variable in a solution. */
export function valueIn(solution: Float64Array, x: Var): number {
  return (x & 1) === 0 ? solution[x >> 1] : 0 - solution[x >> 1];
}

export function timeIn(solution: Float64Array, { x, offset }: Time): number {
  return valueIn(solution, x) + offset;
}

export function holdsIn(solution: Float64Array, literal: Literal): boolean {
  return solution[literal >> 1] !== (literal & 1);
}
