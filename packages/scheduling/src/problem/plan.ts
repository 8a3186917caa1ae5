/** Where a task is put. */
export interface Placement {
  readonly start: number;
  readonly end: number;
  readonly mode: number;
}

/** A placement for each task that is present. */
export type Plan = readonly (Placement | undefined)[];
