import type { Task } from '../heuristic';
import type { Plan } from './project';

/** A local search for plans with a short makespan. It knows the project alone, not the rest of the model. */
export interface Improver {
  readonly best: Plan;
  /** Goes on from a plan that was found elsewhere. */
  adopt(plan: Plan): void;
  /** Searches until the engine's ticks reach `until`, or its best makespan is down to `goal`. */
  advance(until: number, goal: number): Task<void>;
}
