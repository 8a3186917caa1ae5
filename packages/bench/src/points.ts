// Scores for the quality of answers: gaps to the best known value, and points against another solver.
import type { Claim } from './outcome';
import { mean } from './score';

/** The known values of a case. */
export interface KnownValue {
  /** 1 if less is better, -1 if more is. */
  readonly sign: 1 | -1;
  readonly best: number | null;
  /** Otherwise `best` can be beaten. */
  readonly optimal: boolean;
}

/** Gaps are shares of at least this, so that one unit does not count for much beside a best value near 0. */
const LEAST_SCALE = 50;

function percentAway(best: number | null, value: number | undefined, sign: number): number {
  if (value === undefined) return 100;
  if (best === null) return 0;
  return Math.min(100, Math.max(0, (100 * sign * (value - best)) / Math.max(LEAST_SCALE, Math.abs(best))));
}

/** How much worse than the best known value a solution is, from 0 to 100%. No solution is 100%. */
export function objectiveGap({ best, sign }: KnownValue, { objective }: Claim = {}): number {
  return percentAway(best, objective, sign);
}

/** How far short of the best known value a bound is, on the same scale. */
export function boundGap({ best, sign }: KnownValue, { bound }: Claim = {}): number {
  return percentAway(best, bound, -sign);
}

export function isAnswered({ objective, provedAt }: Claim = {}): boolean {
  return objective !== undefined || provedAt !== undefined;
}

/** Positive if the first claim is the better, time aside: a proof counts first, then a solution, then its value. */
export function compareClaims(sign: number, a: Claim = {}, b: Claim = {}): number {
  const has = (key: keyof Claim): number => Number(a[key] !== undefined) - Number(b[key] !== undefined);
  return has('provedAt') || has('objective') || sign * ((b.objective ?? 0) - (a.objective ?? 0));
}

/** Our share of one point. The better claim takes it, and two proofs share it by their times, each with `shift` added. */
export function points(sign: number, shift: number, ours: Claim = {}, theirs: Claim = {}): number {
  if (ours.provedAt === undefined || theirs.provedAt === undefined) {
    return (1 + Math.sign(compareClaims(sign, ours, theirs))) / 2;
  }
  return (theirs.provedAt + shift) / (ours.provedAt + theirs.provedAt + 2 * shift);
}

export function percentOfPoints(won: readonly number[]): string {
  return won.length === 0 ? '-' : `${(100 * mean(won)).toFixed(0)}%`;
}

export function tally(claims: readonly (Claim | undefined)[]): string {
  const proved = claims.filter((claim) => claim?.provedAt !== undefined).length;
  return `${proved} of ${claims.length} proved, ${claims.filter((claim) => !isAnswered(claim)).length} unanswered`;
}

/** Says how a claim contradicts the known values, if it does. */
export function claimFault({ sign, best, optimal }: KnownValue, claim: Claim): string | undefined {
  if (best === null) return undefined;
  const { objective, bound, provedAt } = claim;
  if (optimal && objective !== undefined && sign * objective < sign * best) {
    return `claims the value ${objective}, beyond the optimum ${best}`;
  }
  const cutOff = [bound, provedAt === undefined ? undefined : objective].find(
    (limit) => limit !== undefined && sign * limit > sign * best,
  );
  return cutOff === undefined ? undefined : `claims that nothing beats ${cutOff}, but ${best} is known`;
}
