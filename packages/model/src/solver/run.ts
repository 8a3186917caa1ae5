import type { Var } from '@tautline/core';
import type { Steps } from '@tautline/search';
import type { Setting } from './prepare';
import type { Solution } from './solution';

/** A search in the model's terms, which can be stopped at any yield and taken up again. */
export interface Run {
  readonly setting: Setting;
  /** Yields after each solution, and whenever the engines pause. */
  readonly steps: Steps<void>;
  /** The latest solution, not yet verified. */
  readonly solution: Solution | undefined;
  /** No solution is better than this in the first objective. */
  readonly bound: number | undefined;
  /** What the option `gap` is compared with. */
  readonly finalGap: number;
  /** Who found the solution and the bound. */
  readonly sources: { readonly solution: string; readonly bound: string };
  /** Lines for the log, which whoever writes them removes. */
  readonly notes: string[];
  /** Takes the search's frames off the engines. */
  close(): void;
}

/** The values of the model's variables. */
export function valuesIn(variables: readonly Var[], read: (x: Var) => number): Float64Array {
  const values = new Float64Array(variables.length);
  for (let i = 0; i < values.length; i++) values[i] = read(variables[i]);
  return values;
}
