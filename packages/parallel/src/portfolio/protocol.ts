// What a solve and its workers say to each other. All of it survives structured cloning.
import type { Reference, SearchPhase, SolveOptions, SolveResult, SolverOptions, Statistics } from '@tautline/model';
import type { Message } from '@tautline/search';

export interface StoredPhase extends Pick<SearchPhase, 'order' | 'value'> {
  readonly variables: readonly Reference[];
}

/** One solve, as every worker gets it. */
export interface Job {
  /** The model's document, as text: a string is cloned far faster than a tree of objects. */
  readonly document: string;
  readonly options: Omit<SolverOptions, 'search' | 'exchange'>;
  readonly search: readonly StoredPhase[] | undefined;
  readonly assumptions: readonly Reference[];
  /** Those that each worker keeps by itself. */
  readonly limits: Pick<SolveOptions, 'conflictLimit' | 'gap'>;
}

/** To a worker. */
export type Order =
  | { readonly kind: 'start'; readonly job: Job; readonly variant: number }
  | { readonly kind: 'share'; readonly message: Message }
  | { readonly kind: 'stop' };

/** From a worker. `values` are by `IntVar.index`. */
export type Report =
  | { readonly kind: 'share'; readonly message: Message }
  | { readonly kind: 'solution'; readonly values: Float64Array }
  | { readonly kind: 'bound'; readonly bound: number }
  | { readonly kind: 'progress'; readonly stats: Statistics }
  | { readonly kind: 'done'; readonly result: Omit<SolveResult, 'solution'>; readonly values: Float64Array | undefined }
  | { readonly kind: 'error'; readonly error: unknown };
