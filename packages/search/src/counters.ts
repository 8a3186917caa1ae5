/** What one subsolver has done. */
export interface SubsolverWork {
  ticks: number;
  solutions: number;
  bounds: number;
}

/** The work of all searches of one solver. */
export class Counters {
  decisions = 0;
  conflicts = 0;
  restarts = 0;
  learnedClauses = 0;
  /** A search pauses once `conflicts` has reached this. */
  pauseAt = Infinity;
  readonly subsolvers = new Map<string, SubsolverWork>();

  readonly workOf = (name: string): SubsolverWork => {
    const work = this.subsolvers.get(name) ?? { ticks: 0, solutions: 0, bounds: 0 };
    this.subsolvers.set(name, work);
    return work;
  };
}

/** Why a search loop returned. It goes on from the same place when it is called again. */
export enum Stop {
  /** Every variable is fixed. */
  Solution = 0,
  /** Nothing is left to search. */
  Exhausted = 1,
  /** The decisions that it was told to start with cannot all hold. */
  Refuted = 2,
  /** Its budget is used up. */
  Spent = 3,
  /** The engine's deadline or `pauseAt` was reached. */
  Paused = 4,
}
