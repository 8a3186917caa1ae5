import type { Consistency, Range } from '@tautline/core';
import type { Objective } from '../objectives';

export const MODEL_FORMAT = 'tautline-model';

/** A number, a variable ("v3") or an expression ("e7"), by its place in the document's list. */
export type Reference = number | string;

export type StoredVariable =
  | { readonly name?: string; readonly domain: readonly Range[] }
  | { readonly name?: string; readonly bool: true }
  | { readonly name?: string; readonly labels: readonly (string | number)[] };

/** An argument of a portable function. Objects are wrapped, so that none is taken for a reference. */
export type StoredArgument =
  | null
  | boolean
  | number
  | string
  | readonly StoredArgument[]
  | { readonly ref: Reference }
  | { readonly fields: { readonly [key: string]: StoredArgument } };

export type StoredExpression =
  | { readonly op: string; readonly operands: readonly Reference[]; readonly data?: unknown }
  | { readonly call: string; readonly arguments: readonly StoredArgument[] };

export interface StoredConstraint {
  readonly constraint: Reference;
  readonly name?: string;
  readonly consistency?: Consistency;
  readonly structural?: boolean;
}

export interface StoredSoftConstraint {
  readonly constraint: Reference;
  readonly name?: string;
  readonly weight?: number;
  readonly perUnit?: boolean;
  readonly priority?: number;
}

export interface StoredObjective {
  readonly sense: Objective['sense'];
  readonly expression: Reference;
  readonly priority?: number;
}

/** A model as plain JSON data. */
export interface ModelDocument {
  /** What kind of document it is. */
  readonly format: 'tautline-model';
  /** The version of the format. */
  readonly version: number;
  /** In the order made. */
  readonly variables: readonly StoredVariable[];
  /** Each comes after the expressions that it uses. */
  readonly expressions: readonly StoredExpression[];
  /** In the order added. */
  readonly constraints: readonly StoredConstraint[];
  /** In the order added. A model with none has no such list. */
  readonly softConstraints?: readonly StoredSoftConstraint[];
  /** One for each priority, without the soft constraints. */
  readonly objectives: readonly StoredObjective[];
  /** The values that the search tries first. */
  readonly hints: readonly { readonly variable: Reference; readonly value: number }[];
}
