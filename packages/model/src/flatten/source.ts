import type { Consistency } from '@tautline/core';
import { meaningOf } from '../expressions/evaluate';
import type { Constraint, IntVar } from '../expressions/nodes';
import { variablesOf } from '../expressions/walk';

/** What an opaque row stands for. The row's variables are those of `variables`, in that order. */
export class Source {
  readonly variables: readonly IntVar[];
  private meaning: ((point: Float64Array) => boolean) | undefined;

  constructor(
    readonly constraint: Constraint,
    readonly consistency: Consistency | undefined,
  ) {
    this.variables = variablesOf(constraint);
  }

  holds(values: readonly number[]): boolean {
    this.meaning ??= meaningOf(this.constraint, this.variables);
    return this.meaning(Float64Array.from(values));
  }
}
