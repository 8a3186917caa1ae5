import type { IntVar, Steps } from '@tautline/model';
import { formerValues, frozenConstraints, type Named } from './compile/previous';
import type { TaskVariables } from './compile/task-variables';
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

  /** The constraints of `frozenUntil` that the model lacks. They may be blamed. */
  *frozen(variables: readonly TaskVariables[]): Steps<Named[]> {
    return this.isExtra ? yield* frozenConstraints(this.problem, variables) : [];
  }

  /** The variables that the call must fix, with their values. */
  get formers(): [IntVar, number][] {
    return this.shared?.formerPlaces.length ? formerValues(this.problem, this.shared.formerPlaces) : [];
  }
}
