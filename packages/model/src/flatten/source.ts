import type { Consistency } from '@tautline/core';
import { meaningOf } from '../expressions/evaluate';
import type { Constraint, IntVar } from '../expressions/nodes';

/** What an opaque row stands for. The row's variables are those of `variables`, in that order. */
export class Source {
  private meaning: ((point: Float64Array) => boolean) | undefined;

  constructor(
    readonly constraint: Constraint,
    readonly consistency: Consistency | undefined,
    readonly variables: readonly IntVar[],
  ) {}

  holds(values: readonly number[]): boolean {
    this.meaning ??= meaningOf(this.constraint, this.variables);
    return this.meaning(Float64Array.from(values));
  }
}
