import type { Measurement } from './measure';
import type { Options } from './options';
import { chargedSeconds, geometricMean } from './score';
import { type Cell, startTable } from './table';

/** What one solver made of one case. */
export interface Outcome extends Pick<Measurement, 'seconds' | 'cpuSeconds' | 'peakMb'> {
  /** Whether it answered the whole question: an optimum, a refutation, every solution. */
  readonly finished: boolean;
  /** The objective value, the number of solutions or the status. */
  readonly answer: Cell;
  /** Conflicts or nodes. */
  readonly work?: number;
  /** What is wrong with the answer, or why there is none. */
  readonly fault?: string;
}

export interface Contender<Case> {
  readonly name: string;
  run(item: Case): Promise<Outcome>;
}

export interface Race<Case> {
  readonly cases: readonly Case[];
  /** `ours` and `peers` are called only when that side is to run, since they may build or install. */
  ours(): Contender<Case>;
  peers(): readonly Contender<Case>[];
  /** What `Outcome.work` counts. */
  readonly work: 'conflicts' | 'nodes';
  /** Leaves out the ratios of times, for cases on which every solver uses the whole limit. */
  readonly untimed?: boolean;
}

/** The cases that ran, and the outcomes on them by solver. */
export interface RaceResults<Case> {
  readonly cases: readonly Case[];
  readonly outcomes: ReadonlyMap<string, readonly Outcome[]>;
}

/** Prints a wrong answer or a failure, and makes the benchmark exit with an error. */
export function reportFault(message: string): void {
  console.log(`FAULT ${message}`);
  process.exitCode = 1;
}

async function attempt<Case>(contender: Contender<Case>, item: Case, timeLimit: number): Promise<Outcome> {
  try {
    const outcome = await contender.run(item);
    if (outcome.fault !== undefined) return { ...outcome, finished: false, answer: 'FAULT' };
    return { ...outcome, finished: outcome.finished && outcome.seconds <= timeLimit };
  } catch (error) {
    const fault = error instanceof Error ? error.message : String(error);
    return { seconds: NaN, cpuSeconds: NaN, peakMb: NaN, finished: false, answer: 'FAULT', fault };
  }
}

function cellsOf({ answer, finished, fault, seconds, cpuSeconds, work = NaN, peakMb }: Outcome): Cell[] {
  const shown = finished || fault !== undefined ? answer : `(${answer ?? '-'})`;
  return [shown, seconds, cpuSeconds, work, Math.round(work / seconds), Math.round(peakMb)];
}

function summary(name: string, outcomes: readonly Outcome[], timeLimit: number): string {
  const finished = outcomes.filter((outcome) => outcome.finished).length;
  const time = geometricMean(outcomes.map((outcome) => chargedSeconds(outcome, timeLimit))).toFixed(2);
  const peak = Math.max(0, ...outcomes.map((outcome) => outcome.peakMb || 0)).toFixed(0);
  return `- ${name}: ${finished} of ${outcomes.length} finished, mean charged time ${time} s, at most ${peak} MB`;
}

/** Runs each chosen case on each solver, one process at a time, and prints the table, the scores and the faults. */
export async function race<Case extends { readonly name: string }>(
  options: Options,
  plan: Race<Case>,
): Promise<RaceResults<Case>> {
  const cases = plan.cases.filter(({ name }) => options.only.test(name));
  if (cases.length === 0) {
    console.log('No case matches --only.');
    return { cases, outcomes: new Map() };
  }
  const peers = options.runPeers ? plan.peers() : [];
  const contenders = options.runOurs ? [plan.ours(), ...peers] : peers;
  const rivals = options.runOurs && !plan.untimed ? peers : [];
  const results = contenders.map((): Outcome[] => []);
  const charged = (solver: number, i: number): number => chargedSeconds(results[solver][i], options.timeLimit);
  const ratio = (rival: number, i: number): number => charged(0, i) / charged(rival + 1, i);

  const printRow = startTable(
    [
      'case',
      ...contenders.flatMap(({ name }) => [name, 'wall s', 'CPU s', plan.work, 'per s', 'MB']),
      ...rivals.map(({ name }) => (rivals.length === 1 ? 'ratio' : `to ${name}`)),
    ],
    cases.map(({ name }) => name),
  );
  for (const [i, item] of cases.entries()) {
    for (const [solver, contender] of contenders.entries()) {
      results[solver].push(await attempt(contender, item, options.timeLimit));
    }
    printRow([item.name, ...results.flatMap((list) => cellsOf(list[i])), ...rivals.map((_, rival) => ratio(rival, i))]);
  }

  console.log();
  for (const [solver, { name }] of contenders.entries()) console.log(summary(name, results[solver], options.timeLimit));
  for (const [rival, { name }] of rivals.entries()) {
    console.log(`- score against ${name}: ${geometricMean(cases.map((_, i) => ratio(rival, i))).toFixed(2)}`);
  }
  for (const [solver, { name }] of contenders.entries()) {
    for (const [i, { fault }] of results[solver].entries()) {
      if (fault !== undefined) reportFault(`${name} on ${cases[i].name}: ${fault}`);
    }
  }
  return { cases, outcomes: new Map(contenders.map(({ name }, solver) => [name, results[solver]])) };
}
