import type { AddedConstraint, Constraint, Steps } from '@tautline/model';
import type { CompiledProblem } from './compile/compile';
import { formerAssumptions, frozenConstraints } from './compile/previous';
import type { ReplanOptions } from './options';
import { withPrevious, withRunningPinned } from './problem/previous';
import type { ScheduleProblem } from './problem/types';
import type { SharedModel } from './shared-model';

/** The options `from` and `frozenUntil` of one call. */
export class Replan {
  /** With the call's previous plan. */
  readonly problem: ScheduleProblem;
  /** Whether a shared model, which is compiled once, lacks that plan. */
  private readonly isExtra: boolean;

  constructor(
    stated: ScheduleProblem,
    private readonly shared: SharedModel | undefined,
    { from, frozenUntil }: ReplanOptions,
  ) {
    const problem = withPrevious(stated, from, frozenUntil);
    this.problem = shared ? problem : withRunningPinned(problem);
    this.isExtra = shared !== undefined && problem !== stated;
    if (!this.isExtra) return;
    if (stated.previous)
      throw new Error("The problem's previous plan is part of schedule.model, and cannot be replaced.");
    if (stated.horizon === undefined) {
      throw new Error('from and frozenUntil need a horizon once schedule.model is used: new Schedule({ horizon }).');
    }
  }

  /** What the call must add to the model: constraints that may be blamed, and assumptions that may not. */
  *additions({ variables }: CompiledProblem): Steps<{
    named: Pick<AddedConstraint, 'constraint' | 'name'>[];
    assumptions: Constraint[];
  }> {
    const { problem, shared } = this;
    const named = this.isExtra ? yield* frozenConstraints(problem, variables) : [];
    return { named, assumptions: shared?.formerPlaces.length ? formerAssumptions(problem, shared.formerPlaces) : [] };
  }
}
