import type { Domain } from '@tautline/core';
import type { IntVar } from '../expressions/nodes';
import type { Domains } from './domains';
import type { Progress } from './result';
import type { Solution } from './solution';

/** How one variable's domain differs from what the last `propagate` gave, or at first from what was declared. */
export interface DomainChange {
  /** The variable. */
  readonly variable: IntVar;
  /** Its domain then. */
  readonly before: Domain;
  /** Its domain now. */
  readonly after: Domain;
}

/** A solver's events, each with its arguments. */
export interface SolverEvents {
  /** A solution that is better than the last, or the next of an enumeration. */
  solution: [solution: Solution];
  /** A tighter proven bound on the objective. */
  bound: [bound: number];
  /** The state of the search, about five times a second. */
  progress: [progress: Progress];
  /** What `propagate` changed, if anything. */
  domain: [changes: readonly DomainChange[], domains: Domains];
}
