// A submission is one BullMQ job, which splits the model and then waits for a child job for each subproblem.
import type { Statistics } from '@tautline/model';
import type { JobsOptions } from 'bullmq';
import { totalOf } from '../standing';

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

/** What a job returns. */
export interface Tally {
  /** Whether its part holds no solution that is better than the board's, or that was left out of `count`. */
  readonly complete: boolean;
  readonly count: number;
  readonly stats: Statistics;
}

export function sumOf(tallies: readonly Tally[]): Tally {
  return {
    complete: tallies.every(({ complete }) => complete),
    count: tallies.reduce((total, { count }) => total + count, 0),
    stats: totalOf(tallies.map(({ stats }) => stats)),
  };
}

export function unfinished(): Tally {
  return { ...sumOf([]), complete: false };
}
