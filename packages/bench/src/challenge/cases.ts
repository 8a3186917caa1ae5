import { readFileSync } from 'node:fs';
import { dataFile } from '../files';
import type { Options } from '../options';
import type { Claim } from '../outcome';
import type { KnownValue } from '../points';

/** An instance of the MiniZinc Challenge, with where the published entrants stood after 20 s. */
export interface ChallengeCase extends KnownValue {
  readonly name: string;
  readonly files: readonly string[];
  readonly kind: 'min' | 'max' | 'sat';
  readonly infeasible: boolean;
  readonly entrants: ReadonlyMap<string, Claim>;
  /** The parallel entry of OR-Tools. */
  readonly parallel: Claim;
}

type StoredClaim = readonly [objective: number | null, provedAt: number | null];

interface StoredCase extends Omit<ChallengeCase, 'sign' | 'entrants' | 'parallel'> {
  readonly entrants: Readonly<Record<string, StoredClaim>>;
  readonly parallel: StoredClaim;
}

function claimOf([objective, provedAt]: StoredClaim): Claim {
  return { objective: objective ?? undefined, provedAt: provedAt ?? undefined };
}

export function challengeCases(options: Options): ChallengeCase[] {
  const path = (file: string): string => dataFile(options, 'data/challenge', file);
  const cases: StoredCase[] = JSON.parse(readFileSync(path('suite.json'), 'utf8'));
  return cases.map((known) => ({
    ...known,
    files: known.files.map(path),
    sign: known.kind === 'max' ? -1 : 1,
    entrants: new Map(Object.entries(known.entrants).map(([name, stored]) => [name, claimOf(stored)])),
    parallel: claimOf(known.parallel),
  }));
}
