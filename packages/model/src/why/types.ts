import type { Constraint } from '../expressions/nodes';
import type { SolveOptions } from '../solver/options';
import type { StopReason } from '../solver/result';

/** A constraint in an answer to "why". */
export interface Culprit {
  /** The name that it was added with. An assumption has none. */
  readonly name: string | undefined;
  /** The constraint itself, or the `and` of all that share the name. */
  readonly constraint: Constraint;
}

/** When `viable`, `conflict`, `correction` or `whyNot` gives up, and what it assumes. */
export type WhyOptions = Pick<SolveOptions, 'timeLimitMs' | 'conflictLimit' | 'signal' | 'assumptions'>;

/** A limit or a signal stopped `viable`, `conflict`, `correction` or `whyNot` before its answer was proved. */
export class StoppedError extends Error {
  /** Always 'StoppedError'. */
  override readonly name = 'StoppedError';
  // Kept out of sight, or logging the error would print the whole model.
  readonly #best: Culprit[] | undefined;

  /** @internal */
  constructor(
    place: string,
    /** What stopped the call. */
    readonly stopReason: StopReason,
    best: Culprit[] | undefined,
  ) {
    super(`${place} was stopped (${stopReason}) before its answer was proved`);
    this.#best = best;
  }

  /** The best set so far, if any. It does what was asked for, but may have members to spare. */
  get best(): Culprit[] | undefined {
    return this.#best;
  }
}
