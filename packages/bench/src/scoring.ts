// How a race shows and scores its outcomes.
import type { Outcome } from './outcome';
import { chargedSeconds, geometricMean } from './score';
import type { Cell } from './table';

/** How we did against one peer. */
export interface Comparison<Case> {
  readonly heading: string;
  /** Undefined leaves the case out. */
  onCase(item: Case, ours: Outcome, theirs: Outcome, timeLimit: number): number | undefined;
  overall(values: readonly number[]): string;
}

export interface Scoring<Case> {
  /** The best known value, for a column after the case's name. */
  best?(item: Case): Cell;
  /** A solver's columns after that of its answer. */
  readonly headings: readonly string[];
  cells(item: Case, outcome: Outcome): Cell[];
  summary(cases: readonly Case[], outcomes: readonly Outcome[], timeLimit: number): string;
  readonly comparison?: Comparison<Case>;
}

/** What `Outcome.work` counts. */
type Work = 'conflicts' | 'nodes';

/** Times without their ratios, for cases on which every solver uses the whole limit. */
export function untimed<Case>(workName: Work): Scoring<Case> {
  return {
    headings: ['wall s', 'CPU s', workName, 'per s', 'MB'],
    cells: (_, { seconds, cpuSeconds, work = NaN, peakMb }) => [
      seconds,
      cpuSeconds,
      work,
      Math.round(work / seconds),
      Math.round(peakMb),
    ],
    summary(_, outcomes, timeLimit) {
      const finished = outcomes.filter((outcome) => outcome.finished).length;
      const time = geometricMean(outcomes.map((outcome) => chargedSeconds(outcome, timeLimit))).toFixed(2);
      const peak = Math.max(0, ...outcomes.map((outcome) => outcome.peakMb || 0)).toFixed(0);
      return `${finished} of ${outcomes.length} finished, mean charged time ${time} s, at most ${peak} MB`;
    },
  };
}

/** Scores by the geometric mean of our charged time over the peer's. */
export function byTime<Case>(workName: Work): Scoring<Case> {
  return {
    ...untimed(workName),
    comparison: {
      heading: 'ratio',
      onCase: (_, ours, theirs, timeLimit) => chargedSeconds(ours, timeLimit) / chargedSeconds(theirs, timeLimit),
      overall: (ratios) => geometricMean(ratios).toFixed(2),
    },
  };
}
