// The MiniZinc Challenge's scoring, pair by pair, and a solver's place among the published entrants.
import type { Claim } from '../outcome';
import { isAnswered, percentOfPoints, points, tally } from '../points';
import type { Scoring } from '../scoring';
import type { Cell } from '../table';
import type { ChallengeCase } from './cases';

/** Entrants worth a row of their own, with the names that they have had over the years. */
const NOTABLE: Readonly<Record<string, readonly string[]>> = {
  'OR-Tools': ['or-tools', 'or-tools_cp-sat'],
  Chuffed: ['chuffed'],
  Gecode: ['gecode-fd'],
  Huub: ['huub'],
  Pumpkin: ['pumpkin'],
  CPLEX: ['cplex', 'mzn-cplex'],
};

/** Our share of a case's point, or undefined if neither solver answered. */
export function challengePoints({ sign }: ChallengeCase, ours?: Claim, theirs?: Claim): number | undefined {
  return isAnswered(ours) || isAnswered(theirs) ? points(sign, 0, ours, theirs) : undefined;
}

export const BY_POINTS: Scoring<ChallengeCase> = {
  best: ({ best, infeasible, kind }) => (infeasible ? 'unsat' : (best ?? kind)),
  headings: ['wall s', 'CPU s', 'conflicts', 'MB'],
  cells: (_, { seconds, cpuSeconds, work, peakMb }) => [seconds, cpuSeconds, work, Math.round(peakMb)],
  summary: (_, outcomes) => tally(outcomes.map(({ claim }) => claim)),
  comparison: {
    heading: 'points',
    onCase: (known, ours, theirs) => challengePoints(known, ours.claim, theirs.claim),
    overall: (won) => `${percentOfPoints(won)} of the points`,
  },
};

type Entrants = (known: ChallengeCase) => Claim[];

function entrantsWhere(isChosen: (name: string) => boolean): Entrants {
  return ({ entrants }) => [...entrants].filter(([name]) => isChosen(name)).map(([, claim]) => claim);
}

/**
 * A row for each published opponent: its name, the cases that it ran, its own share of the points against the other
 * entrants, and the share that each of `solvers` takes against it. A solver is given by its claim on each case.
 */
export function standings(
  cases: readonly ChallengeCase[],
  solvers: readonly (readonly (Claim | undefined)[])[],
): Cell[][] {
  const share = (ours: (i: number) => readonly (Claim | undefined)[], theirs: Entrants): string =>
    percentOfPoints(
      cases.flatMap((known, i) =>
        ours(i).flatMap((a) => theirs(known).flatMap((b) => challengePoints(known, a, b) ?? [])),
      ),
    );
  const row = (name: string, opponents: Entrants, others: Entrants = () => []): Cell[] => [
    name,
    cases.filter((known) => opponents(known).length > 0).length,
    share((i) => opponents(cases[i]), others),
    ...solvers.map((claims) => share((i) => [claims[i]], opponents)),
  ];
  const notable = Object.entries(NOTABLE).map(([name, aliases]) =>
    row(
      name,
      entrantsWhere((entrant) => aliases.includes(entrant)),
      entrantsWhere((entrant) => !aliases.includes(entrant)),
    ),
  );
  return [
    row(
      'all entrants',
      entrantsWhere(() => true),
    ),
    ...notable.filter(([, met]) => met !== 0),
    row('OR-Tools, parallel', ({ parallel }) => [parallel]),
  ];
}
