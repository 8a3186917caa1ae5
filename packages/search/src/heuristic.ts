import type { Engine, Random, Var } from '@tautline/core';
import type { Brancher } from './branching/brancher';

/** Work that yields whenever the engine's deadline has passed, and goes on from there when resumed. */
export type Steps<Result> = Generator<void, Result, void>;

/** How a dive ended: with a better solution, with proof that there is none in its frame, or with its budget spent. */
export type DiveResult = 'improved' | 'exhausted' | 'spent';

export interface DiveOptions {
  /** The conflicts that it may spend. */
  readonly conflicts: number;
  /** Asked for decisions before the default search is. */
  readonly brancher?: Brancher;
  /** Asked for decisions once the facts of its conflicts are decided. */
  readonly finisher?: Brancher;
  /** Whether it ends at its first solution, rather than spend its budget on better ones. */
  readonly stopAtSolution?: boolean;
}

/** What a heuristic can do with the search that it serves. The engine is at the base level, at a fixpoint. */
export interface SearchContext {
  readonly engine: Engine;
  readonly random: Random;
  /** The signed variable to minimise, already bounded below the best solution's value; NONE if there is none. */
  readonly objective: Var;
  /** The best solution, by `x >> 1` for each variable that was there when the search began; null before the first. */
  readonly best: Float64Array | null;
  /**
   * Opens a frame, lets `restrict` narrow domains and post constraints in it (returning false if that fails), searches
   * it with learning, and closes it. Solutions become `best`. Whatever `restrict` does, the answers stay right.
   */
  dive(restrict: () => boolean, options: DiveOptions): Steps<DiveResult>;
}

/** A way to find good solutions quickly, which takes turns with the complete search. */
export interface Heuristic {
  /** Its ticks for each tick of the complete search once it has stopped finding solutions, if it knows better. */
  readonly barrenShare?: number;
  /**
   * Takes one turn, of about `ticks` of the engine's work; the first comes before any other search. It must count its
   * own work into `engine.ticks`, yield when `engine.isPastDeadline()`, and let no clock steer it.
   */
  run(context: SearchContext, ticks: number): Steps<void>;
}

/** What the constraints know that helps the search. */
export interface BranchingHints {
  /** Each makes a heuristic for one search, or null if it has nothing to offer there. */
  readonly heuristics: ((context: SearchContext) => Heuristic | null)[];
  /** Helpers that are branched on as if the user had made them, such as precedence Booleans. */
  readonly decisive: Var[];
  /** The user's variables that an equation defines. They are branched on like helpers. */
  readonly derived: Var[];
  /** Variables that others decide, such as start times under precedence Booleans. They are branched on last. */
  readonly deferred: Var[];
}
