import type { Engine, Random, Steps, Var } from '@tautline/core';
import type { FlatModel, Terms, View } from '@tautline/flat';
import type { Hint } from './branching/hints';
import type { Phase } from './branching/phase';
import type { Restarts } from './branching/restarts';
import type { Lemmas } from './cdcl/lemmas';
import type { Counters } from './counters';

/** What the constraints know that helps the branching. */
export interface BranchingHints {
  /** Helpers that are branched on as if the user had made them, such as precedence Booleans. */
  readonly decisive: Var[];
  /** The user's variables that an equation defines. They are branched on like helpers. */
  readonly derived: Var[];
  /** Variables that others decide, such as start times under precedence Booleans. They are branched on last. */
  readonly deferred: Var[];
}

/** What a search branches on. The engine is at a fixpoint, in a frame opened for the search alone. */
export interface SearchSpace {
  readonly engine: Engine;
  /** The variables that the user made, or in a flat model, those that no row defines. */
  readonly variables: readonly Var[];
  /** The signed variable to minimise, or NONE. */
  readonly objective: Var;
  readonly advice: BranchingHints;
  /** The values that the objective favours, which are tried first until there are better ones to go by. */
  readonly preferences: readonly Hint[];
  /** The user's search. */
  readonly phases: readonly Phase[];
  readonly counters: Counters;
  readonly random: Random;
}

/** A model on an engine. Its solutions are an `Incumbent`'s, and so mean the same on every engine that has the model. */
export interface Problem extends SearchSpace {
  readonly hints: readonly Hint[];
  /** Whether the user's search may be mixed with others. */
  readonly isFree: boolean;
  readonly restarts: Restarts | undefined;
  readonly lemmas: Lemmas;
  /** The solution that the engine's values, by `x >> 1`, stand for. */
  solutionOf(values: Float64Array): Float64Array;
  /** Fills in those of the engine's values that a solution gives. */
  writeValues(solution: Float64Array, values: Float64Array): void;
}

/** A flat model on an engine of its own. */
export interface LoadedModel extends Omit<Problem, 'variables' | 'hints' | 'preferences'> {
  /** What a flat variable is in the engine. Undefined for a literal that clauses alone use, and that needs none. */
  viewOf(x: Var): View | undefined;
  /** The same, at the base level, where a literal that has no variable is given one. */
  variableFor(x: Var): View;
  /** Posts that some terms over the engine's variables are at most `limit`, for as long as the current frame lasts. */
  postAtMost(terms: Terms, limit: number): void;
  /** Says that the engine is no longer needed. */
  release(): void;
}

export type FlatProblem = LoadedModel & Problem;

/** Gives nothing if propagation alone refutes the model. */
export type Load = (flat: FlatModel, learning: boolean) => Steps<LoadedModel | undefined>;

/** The values of the first `varEnd / 2` variables, which are all fixed. */
export function valuesOf(engine: Engine, varEnd: number): Float64Array {
  const values = new Float64Array(varEnd >> 1);
  for (let v = 0; v < values.length; v++) values[v] = engine.lb[2 * v];
  engine.ticks += values.length >> 1;
  return values;
}

/** Whether the user's search is all that may be done. */
export function isStrict({ phases, isFree }: Pick<Problem, 'phases' | 'isFree'>): boolean {
  return phases.length > 0 && !isFree;
}
