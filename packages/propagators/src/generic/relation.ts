/** What is known of a constraint over a whole box. `Truth.True - truth` is the negation, and `Math.min` is "and". */
export enum Truth {
  False = 0,
  Unknown = 1,
  True = 2,
}

/** A constraint as the generic propagators see it. */
export interface Relation {
  /** The ticks that one test costs. */
  readonly cost: number;
  /** Whether all points from `low` to `high` are solutions, or none is. A single point is never Unknown. */
  test(low: Float64Array, high: Float64Array): Truth;
  /** For an undecided box: marks the positions worth splitting, one open at least. Null stands for all. */
  focus(low: Float64Array, high: Float64Array): Uint8Array | null;
}
