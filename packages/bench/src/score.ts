/** Added to every time, so that runs of a few milliseconds do not decide a score. */
export const SHIFT_SECONDS = 0.5;

/** The time that a run counts as: an unfinished one counts as twice the limit. */
export function chargedSeconds(run: { finished: boolean; seconds: number }, timeLimit: number): number {
  return (run.finished ? run.seconds : 2 * timeLimit) + SHIFT_SECONDS;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(mean(values.map(Math.log)));
}

export function mean(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0) / values.length;
}
