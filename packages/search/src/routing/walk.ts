/** A tour that changes by random moves. Tours are passed as each node's successor. */
export interface Walk {
  /** What the tour costs, as far as the network knows. */
  readonly cost: number;
  /** Whether it breaks no rule that the network knows. */
  readonly isFeasible: boolean;
  /** The temperature at which annealing starts, and the moves that its first run takes. */
  readonly heat: number;
  readonly firstRun: number;
  /** Whether each node stays in or out of the tour as it is. */
  keepsVisits: boolean;
  /** Takes a step in building a first tour, and says whether more are needed. */
  build(): boolean;
  load(next: Int32Array): void;
  store(next: Int32Array): void;
  /** Tries a move, and keeps it unless it makes the tour worse by more than `allowance`. */
  move(allowance: number): void;
}
