import type { Exchange, Restarts, ValueOrder, VariableOrder } from '@tautline/search';
import type { Constraint, IntVar, Operand } from '../expressions/nodes';

/** The domains during search, as a user's own order sees them. */
export interface SearchDomains {
  /** The least value left. */
  min(variable: IntVar): number;
  /** The greatest value left. */
  max(variable: IntVar): number;
  /** The number of values left. */
  size(variable: IntVar): number;
  /** Whether a value is left. */
  has(variable: IntVar, value: number): boolean;
}

/** Variables to branch on, and how. */
export interface SearchPhase {
  /** Numbers among them are passed over. */
  readonly variables: readonly Operand[];
  /** Which variable comes next: 'input' unless given. A function picks one of those that are not fixed. */
  readonly order?: VariableOrder | ((open: readonly IntVar[], domains: SearchDomains) => IntVar);
  /** What is tried first for it: 'min' unless given. A function picks one of its values. */
  readonly value?: ValueOrder | ((variable: IntVar, domains: SearchDomains) => number);
}

/** How a solver searches. */
export interface SolverOptions {
  /** The same seed gives the same run. */
  readonly seed?: number;
  /** True always learns from conflicts and false searches depth first. Without it, the solver finds out which pays. */
  readonly learning?: boolean;
  /** Phases to branch by, in turn. Variables that they leave open are searched in the default way. */
  readonly search?: readonly SearchPhase[];
  /** Lets the solver alternate `search` with its own. */
  readonly freeSearch?: boolean;
  /** When a given `search` starts again from the top; never unless given. */
  readonly restarts?: Restarts;
  /** @internal Its link to the other searches of a portfolio. */
  readonly exchange?: Exchange;
}

/** When one call stops, and what it assumes. Limits count from the start of the call. */
export interface SolveOptions {
  /** Stops after this many milliseconds. */
  readonly timeLimitMs?: number;
  /** Stops after this many conflicts. */
  readonly conflictLimit?: number;
  /** Stops after this many solutions. */
  readonly solutionLimit?: number;
  /** Stops once |objective - bound| / max(1, |objective|) is at most this. */
  readonly gap?: number;
  /** Stops when this many milliseconds have passed since the last better solution. */
  readonly stallMs?: number;
  /** Stops when it is aborted. */
  readonly signal?: AbortSignal;
  /** Constraints that hold for this call alone. */
  readonly assumptions?: readonly Constraint[];
  /** Prints the progress of the search with `console.log`, or hands each line to a function. */
  readonly log?: boolean | ((line: string) => void);
}

/** What `solutions` lists. */
export interface SolutionsOptions extends Omit<SolveOptions, 'gap' | 'stallMs'> {
  /** Solutions that agree on these variables count as one. All variables unless given. */
  readonly over?: readonly IntVar[];
}
