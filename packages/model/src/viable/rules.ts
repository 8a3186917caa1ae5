import { append, type Steps } from '@tautline/core';
import type { Constraint, IntVar } from '../expressions/nodes';
import type { Pace } from '../expressions/steps';
import { variablesInSteps } from '../expressions/walk';

/** The constraints that hold, by variable, so that a changed solution is checked only where it has changed. */
export class Rules {
  private index: Map<IntVar, Constraint[]> | undefined;

  constructor(
    private readonly pace: Pace,
    private readonly all: readonly Constraint[],
  ) {}

  *over(variables: readonly IntVar[]): Steps<readonly Constraint[]> {
    this.index ??= yield* this.build();
    const { index } = this;
    const lists = variables.map((variable) => index.get(variable) ?? []);
    return lists.length === 1 ? lists[0] : [...new Set(lists.flat())];
  }

  private *build(): Steps<Map<IntVar, Constraint[]>> {
    const index = new Map<IntVar, Constraint[]>();
    for (const rule of this.all) {
      for (const variable of yield* variablesInSteps(this.pace, rule)) {
        append(index, variable, rule);
        if (this.pace.spend(10)) yield;
      }
    }
    return index;
  }
}
