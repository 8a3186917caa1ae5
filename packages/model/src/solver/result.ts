import type { Solution } from './solution';

/** What is known: 'feasible' is a solution that is not proved best, or any solution where there is no objective. */
export type Status = 'optimal' | 'feasible' | 'infeasible' | 'unknown';

/** Why a call ended: 'complete' if it did all that was asked, else the option that stopped it. */
export type StopReason = 'complete' | 'timeLimit' | 'conflictLimit' | 'solutionLimit' | 'gap' | 'stall' | 'aborted';

/** What one way of searching has done in a call. */
export interface SubsolverStatistics {
  /** Its work, in units of about 10 ns that do not depend on the machine. */
  readonly ticks: number;
  /** The better solutions that it found. */
  readonly solutions: number;
  /** The tighter bounds that it proved. */
  readonly bounds: number;
}

/** The work done by one call. */
export interface Statistics {
  /** Wall-clock time. */
  readonly elapsedMs: number;
  /** Solutions found. */
  readonly solutions: number;
  /** Branching decisions. */
  readonly decisions: number;
  /** Dead ends. */
  readonly conflicts: number;
  /** Returns to the top of the search. */
  readonly restarts: number;
  /** Clauses learned. */
  readonly learnedClauses: number;
  /** Times that a change put a propagator in the queue. */
  readonly wakeUps: number;
  /** Times that a propagator ran. */
  readonly propagations: number;
  /**
   * By name, the subsolvers that took part, each with its work in `ticks` of about 10 ns, and the better `solutions` and
   * `bounds` that it found. Their names may change between releases.
   */
  readonly subsolvers?: Readonly<Record<string, SubsolverStatistics>>;
}

/** The answer of one call. */
export interface SolveResult {
  /** What is known. */
  readonly status: Status;
  /** The best solution found. */
  readonly solution: Solution | undefined;
  /** Its objective value. */
  readonly objective: number | undefined;
  /** No solution is better than this. */
  readonly bound: number | undefined;
  /** Why the call ended. */
  readonly stopReason: StopReason;
  /** The work done. */
  readonly stats: Statistics;
}

/** The state of a running search. */
export interface Progress {
  /** The best objective value so far. */
  readonly objective: number | undefined;
  /** No solution is better than this. */
  readonly bound: number | undefined;
  /** |objective - bound| / max(1, |objective|). */
  readonly gap: number | undefined;
  /** The work done so far. */
  readonly stats: Statistics;
}

/** Solutions on demand, by `for...of` or, without blocking, by `for await`. */
export interface Solutions extends Iterable<Solution>, AsyncIterable<Solution> {
  /** Set once the loop has run to its end; `stopReason` is 'complete' if no solution is missing. */
  readonly result: SolveResult | undefined;
}
