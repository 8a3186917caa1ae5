import { readFileSync } from 'node:fs';
import { builtPackage, builtProgram } from '../build';
import { dataFile } from '../files';
import { measureJson } from '../measure';
import type { Options } from '../options';
import type { Contender, Outcome } from '../outcome';
import { boundGap, compareClaims, objectiveGap, percentOfPoints, points, tally } from '../points';
import type { DocumentRequest } from '../programs/document';
import { race } from '../race';
import { mean, SHIFT_SECONDS } from '../score';
import type { Scoring } from '../scoring';
import { answerFault, claimOf, type DocumentAnswer, type DocumentCase } from './answer';
import { readDocument } from './read';

/** For starting and for building the model, which are off the clock. */
const SET_UP_SECONDS = 20;
/** How far past its limit Tautline may answer. */
const LATE_SECONDS = 0.5;
/** CP-SAT has no neighbourhood search on one worker, but proves some models soonest there. */
const CP_SAT_WORKERS = [8, 1];

function readCases(options: Options): DocumentCase[] {
  const path = (file: string): string => dataFile(options, 'data', options.suite, file);
  const cases: Omit<DocumentCase, 'sign'>[] = JSON.parse(readFileSync(path('suite.json'), 'utf8'));
  return cases.map((known) => ({ ...known, file: path(known.file), sign: known.sense === 'max' ? -1 : 1 }));
}

async function solve(command: readonly string[], known: DocumentCase, timeLimit: number): Promise<Outcome> {
  const { printed, cpuSeconds, peakMb } = await measureJson<DocumentAnswer>(command, timeLimit + SET_UP_SECONDS);
  if (typeof printed?.status !== 'string' || typeof printed.seconds !== 'number') {
    throw new Error('its answer lacks "status" or "seconds"');
  }
  const claim = claimOf(known, printed);
  const fault = answerFault(known, readDocument(known.file), printed);
  const finished = claim.provedAt !== undefined;
  return { seconds: printed.seconds, cpuSeconds, peakMb, finished, answer: claim.objective, claim, fault };
}

/** Reports an answer that came too long after the limit, unless it is wrong too. */
export function checkedForLateness(outcome: Outcome, timeLimit: number): Outcome {
  const late = outcome.seconds - timeLimit;
  if (outcome.fault !== undefined || late <= LATE_SECONDS) return outcome;
  return { ...outcome, fault: `answers ${late.toFixed(1)} s late` };
}

function tautline({ build, timeLimit, workers, seed }: Options): Contender<DocumentCase> {
  const program = builtProgram('document', builtPackage(build));
  return {
    name: 'Tautline',
    async run(known) {
      const request: DocumentRequest = { file: known.file, extra: known.extra, timeLimit, workers, seed };
      return checkedForLateness(await solve([...program, JSON.stringify(request)], known, timeLimit), timeLimit);
    },
  };
}

/** The user's command, run with each number of workers. The better answer counts, unless one is wrong. */
export function nativeCpSat(command: string, timeLimit: number): Contender<DocumentCase> {
  return {
    name: 'CP-SAT',
    async run(known) {
      const outcomes: Outcome[] = [];
      for (const workers of CP_SAT_WORKERS) {
        const args = [known.file, `${timeLimit}`, `${workers}`];
        outcomes.push(await solve(['sh', '-c', `${command} "$@"`, 'sh', ...args], known, timeLimit));
      }
      outcomes.sort((a, b) => compareClaims(known.sign, b.claim, a.claim) || a.seconds - b.seconds);
      return outcomes.find(({ fault }) => fault !== undefined) ?? outcomes[0];
    },
  };
}

export const BY_GAP: Scoring<DocumentCase> = {
  best: ({ best }) => best ?? undefined,
  headings: ['gap %', 'bound', 'first s', 'solve s', 'MB'],
  cells: (known, { claim, seconds, peakMb }) => [
    objectiveGap(known, claim).toFixed(1),
    claim?.bound,
    claim?.firstAt,
    seconds,
    Math.round(peakMb),
  ],
  summary(cases, outcomes) {
    const claims = outcomes.map(({ claim }) => claim);
    const gaps = cases.map((known, i) => objectiveGap(known, claims[i]));
    const bounds = mean(cases.map((known, i) => boundGap(known, claims[i])));
    const [usual, worst, off] = [mean(gaps), Math.max(...gaps), bounds].map((percent) => `${percent.toFixed(1)}%`);
    return `mean gap ${usual}, worst ${worst}, bounds ${off} off, ${tally(claims)}`;
  },
  comparison: {
    heading: 'points',
    onCase: ({ sign }, ours, theirs) => points(sign, SHIFT_SECONDS, ours.claim, theirs.claim),
    overall: (won) => `${percentOfPoints(won)} of the points`,
  },
};

/** Runs the documents in the data folder that has the suite's name, and checks every answer. */
export async function raceDocuments(options: Options, peers: readonly Contender<DocumentCase>[]): Promise<void> {
  console.log('Times are of the solve call. Above 50% of the points, Tautline is ahead.\n');
  await race(options, { cases: readCases(options), ours: tautline, peers: () => peers, scoring: BY_GAP });
}
