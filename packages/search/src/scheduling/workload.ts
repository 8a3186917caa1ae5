import type { Literal, Var } from '@tautline/core';
import { type View, valueIn } from '@tautline/flat';

/** One task's use of one resource. */
export interface Claim {
  readonly start: View;
  readonly duration: View;
  readonly demand: View;
  readonly present: Literal;
}

export interface Resource {
  readonly claims: readonly Claim[];
  readonly capacity: View;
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
  readonly links: readonly Link[];
  /** The objective, give or take a constant, with positive weights. */
  readonly costs: readonly Term[];
  /** Posts that one claim ends, and a gap passes, before another starts, for as long as the current frame lasts. */
  order(first: Claim, second: Claim, gap: number): void;
}

export function viewIn(solution: Float64Array, { x, offset }: View): number {
  return valueIn(solution, x) + offset;
}
