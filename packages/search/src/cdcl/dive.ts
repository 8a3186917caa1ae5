import type { Engine, Random, Steps, Var } from '@tautline/core';
import type { Brancher } from '../branching/brancher';
import type { Polarity } from './vsids';

/** How a dive ended: with a better solution, with proof that there is none in its frame, or with its budget spent. */
export type DiveResult = 'improved' | 'exhausted' | 'spent';

export interface DiveOptions {
  /** The conflicts that it may spend. */
  readonly conflicts: number;
  /** Asked for decisions before the default search is. */
  readonly brancher?: Brancher;
  /** Asked for decisions once the facts of its conflicts are decided. */
  readonly finisher?: Brancher;
  /** Which values it tries first; those of the best solution unless given. */
  readonly polarity?: Polarity;
  /** Whether it asks for ever larger gains while better solutions come easily. */
  readonly leaps?: boolean;
  /** Whether it ends at its first solution, rather than spend its budget on better ones. */
  readonly stopAtSolution?: boolean;
}

/** What a heuristic can do on the engine of the learning search, once it has called `returnToBase`. */
export interface Diver {
  readonly engine: Engine;
  readonly random: Random;
  /** The signed variable to minimise, already bounded below the best solution's value; NONE if there is none. */
  readonly objective: Var;
  /** The best solution, by `x >> 1`; null before the first. One that was found elsewhere has NaN for helpers. */
  readonly best: Float64Array | null;
  /** Breaks off the search's run, brings its frame up to date and propagates. */
  returnToBase(): Steps;
  /**
   * Opens a frame, lets `restrict` narrow domains and post constraints in it (returning false if that fails), searches
   * it with learning, and closes it. Solutions go to the incumbent. Whatever `restrict` does, the answers stay right.
   */
  dive(restrict: () => boolean, options: DiveOptions): Steps<DiveResult>;
}
