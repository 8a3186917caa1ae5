import type { Engine, Random, Steps } from '@tautline/core';
import { Plan, type Project } from './project';
import type { SerialScheduler } from './serial';

/** A local search for plans of low cost. It knows the project alone, not the rest of the model. */
export abstract class Improver {
  readonly best: Plan;

  constructor(
    protected readonly engine: Engine,
    protected readonly random: Random,
    protected readonly project: Project,
    protected readonly scheduler: SerialScheduler,
  ) {
    this.best = new Plan(project.size);
  }

  /** What it minimises: the objective, give or take a constant. Infinity for a plan that is still blank. */
  costOf(plan: Plan): number {
    return plan.makespan;
  }

  /** Goes on from a plan that was found elsewhere. */
  abstract adopt(plan: Plan): void;

  /** Searches until the engine's ticks reach `until`, or its best cost is down to `goal`. */
  abstract advance(until: number, goal: number): Steps<void>;
}
