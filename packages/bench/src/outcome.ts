import type { Measurement } from './measure';
import type { Cell } from './table';

/** Where a solver says that it stands at the end of a run. */
export interface Claim {
  readonly objective?: number;
  readonly bound?: number;
  /** The seconds to a complete answer, if it gave one. */
  readonly provedAt?: number;
  /** The seconds to the first solution. */
  readonly firstAt?: number;
}

/** What one solver made of one case. */
export interface Outcome extends Pick<Measurement, 'seconds' | 'cpuSeconds' | 'peakMb'> {
  /** Whether it answered the whole question: an optimum, a refutation, every solution. */
  readonly finished: boolean;
  /** The objective value, the number of solutions or the status. */
  readonly answer: Cell;
  /** Conflicts or nodes. */
  readonly work?: number;
  /** What is wrong with the answer, or why there is none. */
  readonly fault?: string;
  /** What the suites that give points go by. A run that failed has none. */
  readonly claim?: Claim;
}

export interface Contender<Case> {
  readonly name: string;
  run(item: Case): Promise<Outcome>;
}
