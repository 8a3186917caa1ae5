import type { Task } from '../heuristic';
import type { Plan } from './project';

/** A local search for plans of low cost. It knows the project alone, not the rest of the model. */
export interface Improver {
  readonly best: Plan;
  /** What it minimises: the objective, give or take a constant. Infinity for a plan that is still blank. */
  costOf(plan: Plan): number;
  /** Goes on from a plan that was found elsewhere. */
  adopt(plan: Plan): void;
  /** Searches until the engine's ticks reach `until`, or its best cost is down to `goal`. */
  advance(until: number, goal: number): Task<void>;
}
