// A submission is one BullMQ job, which splits the model and then waits for a child job for each subproblem.
import type { JobsOptions } from 'bullmq';

/** How long a submission is kept after a worker has last touched it. */
export const KEPT_SECONDS = 7 * 24 * 3600;

export const JOB_OPTIONS: JobsOptions = {
  attempts: 3,
  backoff: { type: 'exponential', delay: 250 },
  removeOnComplete: { age: KEPT_SECONDS },
  removeOnFail: { age: KEPT_SECONDS },
};

/** The variable of this index lies from `min` to `max`. */
export type Cut = readonly [index: number, min: number, max: number];

/** A part of the search space. */
export type Subproblem = readonly Cut[];

export interface JobData {
  readonly id: string;
  /** Absent from the submission's own job. */
  readonly subproblem?: Subproblem;
}
