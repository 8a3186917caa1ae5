import { messageOf } from './measure';
import type { Options } from './options';
import type { Contender, Outcome } from './outcome';
import { savedPeers, saveOutcome } from './saved';
import type { Scoring } from './scoring';
import { type Cell, startTable } from './table';

const BASELINE = 'baseline';

interface Named {
  readonly name: string;
}

export interface Race<Case> {
  readonly cases: readonly Case[];
  /**
   * The Tautline of `side.build`, which may be the baseline.
   * This and `peers` are called only when that side is to run, since they may build or install.
   */
  ours(side: Options): Contender<Case>;
  peers(): readonly Contender<Case>[];
  readonly scoring: Scoring<NoInfer<Case>>;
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

/** The builds of Tautline to run, ours first, for a suite that prints a table of its own. */
export function buildsOf({ runOurs, runPeers, build, baseline }: Options): { name: string; dist?: string }[] {
  return [
    ...(runOurs ? [{ name: 'Tautline', dist: build }] : []),
    ...(runPeers && baseline !== undefined ? [{ name: BASELINE, dist: baseline }] : []),
  ];
}

function peersOf<Case extends Named>(options: Options, plan: Race<Case>, cases: readonly Case[]): Contender<Case>[] {
  const { baseline, peerConfigs, cpSat } = options;
  const saved = savedPeers(options, cases);
  const given =
    baseline === undefined ? saved : [{ ...plan.ours({ ...options, build: baseline }), name: BASELINE }, ...saved];
  return given.length === 0 || peerConfigs.length > 0 || cpSat !== undefined ? [...given, ...plan.peers()] : given;
}

/** Outcomes are kept by name, and two peers may have the same. */
function namedApart<Case>(contenders: readonly Contender<Case>[]): Contender<Case>[] {
  return contenders.map((contender, i) => {
    const namesakes = contenders.slice(0, i).filter(({ name }) => name === contender.name).length;
    return namesakes === 0 ? contender : { ...contender, name: `${contender.name} ${namesakes + 1}` };
  });
}

async function attempt<Case>(contender: Contender<Case>, item: Case, timeLimit: number): Promise<Outcome> {
  try {
    const outcome = await contender.run(item);
    if (outcome.fault !== undefined) return { ...outcome, finished: false, answer: 'FAULT' };
    return { ...outcome, finished: outcome.finished && outcome.seconds <= timeLimit };
  } catch (error) {
    return { seconds: NaN, cpuSeconds: NaN, peakMb: NaN, finished: false, answer: 'FAULT', fault: messageOf(error) };
  }
}

function answerCell({ answer, finished, fault }: Outcome): Cell {
  return finished || fault !== undefined ? answer : `(${answer ?? '-'})`;
}

/** Runs each chosen case on each solver, one process at a time, and prints the table, the scores and the faults. */
export async function race<Case extends Named>(options: Options, plan: Race<Case>): Promise<RaceResults<Case>> {
  const { timeLimit, runOurs } = options;
  const { best, headings, cells, summary, comparison } = plan.scoring;
  const cases = plan.cases.filter(({ name }) => options.only.test(name));
  if (cases.length === 0) {
    console.log('No case matches --only.');
    return { cases, outcomes: new Map() };
  }
  const peers = options.runPeers ? peersOf(options, plan, cases) : [];
  const contenders = namedApart(runOurs ? [plan.ours(options), ...peers] : peers);
  if (contenders.length === 0) throw new Error('--peers-only leaves nothing to run, since no peer is named');
  const rivals = runOurs && comparison ? contenders.slice(1) : [];
  const results = contenders.map((): Outcome[] => []);
  const against = (rival: number, i: number): number | undefined =>
    comparison?.onCase(cases[i], results[0][i], results[rival + 1][i], timeLimit);

  const printRow = startTable(
    [
      'case',
      ...(best ? ['best known'] : []),
      ...contenders.flatMap(({ name }) => [name, ...headings]),
      ...rivals.map(({ name }) => (comparison && rivals.length === 1 ? comparison.heading : `to ${name}`)),
    ],
    cases.map(({ name }) => name),
  );
  for (const [i, item] of cases.entries()) {
    for (const [solver, contender] of contenders.entries()) {
      results[solver].push(await attempt(contender, item, timeLimit));
      saveOutcome(options, contender.name, item.name, results[solver][i]);
    }
    printRow([
      item.name,
      ...(best ? [best(item)] : []),
      ...results.flatMap((list) => [answerCell(list[i]), ...cells(item, list[i])]),
      ...rivals.map((_, rival) => against(rival, i)),
    ]);
  }

  console.log();
  for (const [solver, { name }] of contenders.entries()) {
    console.log(`- ${name}: ${summary(cases, results[solver], timeLimit)}`);
  }
  for (const [rival, { name }] of rivals.entries()) {
    console.log(`- score against ${name}: ${comparison?.overall(cases.flatMap((_, i) => against(rival, i) ?? []))}`);
  }
  for (const [solver, { name }] of contenders.entries()) {
    for (const [i, { fault }] of results[solver].entries()) {
      if (fault !== undefined) reportFault(`${name} on ${cases[i].name}: ${fault}`);
    }
  }
  return { cases, outcomes: new Map(contenders.map(({ name }, solver) => [name, results[solver]])) };
}
