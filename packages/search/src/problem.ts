import type { Engine, Random, Var } from '@tautline/core';
import type { Hint } from './branching/hints';
import type { Phase } from './branching/phase';
import type { Restarts } from './branching/restarts';
import type { Lemmas } from './cdcl/lemmas';
import type { Counters } from './counters';
import type { BranchingHints, Steps } from './heuristic';
import type { Exchange } from './portfolio/exchange';

/** What a search is given. The engine is at a fixpoint, in a frame opened for the search alone. */
export interface Problem {
  readonly engine: Engine;
  /** The variables that the user made. */
  readonly variables: readonly Var[];
  /** The signed variable to minimise, or NONE. */
  readonly objective: Var;
  readonly advice: BranchingHints;
  readonly hints: readonly Hint[];
  /** The user's search, which is followed strictly unless `isFree`. */
  readonly phases: readonly Phase[];
  readonly isFree: boolean;
  readonly restarts: Restarts | undefined;
  readonly lemmas: Lemmas;
  readonly exchange: Exchange | undefined;
  readonly counters: Counters;
  readonly random: Random;
}

/** A search for one solution, or for the best. */
export interface Optimizer {
  /** The latest solution, by `x >> 1`. Each is a new array, and is followed by a yield. */
  readonly best: Float64Array | null;
  /** No solution is below this, unless it is no better than `best`. */
  readonly bound: number;
  /** Ends at the first solution if there is no objective, and else once nothing better is left. */
  run(): Steps<void>;
  /** Takes a better solution that was found elsewhere. Values other than the objective's may be NaN. */
  adopt(values: Float64Array): void;
  /** Leaves what is worth keeping in `lemmas`, just before the frame is popped. */
  close(): void;
}

/** The values of the first `varEnd / 2` variables, which are all fixed. */
export function valuesOf(engine: Engine, varEnd: number): Float64Array {
  const values = new Float64Array(varEnd >> 1);
  for (let v = 0; v < values.length; v++) values[v] = engine.lb[2 * v];
  engine.ticks += values.length >> 2;
  return values;
}
