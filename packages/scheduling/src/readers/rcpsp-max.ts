// RCPSP/max projects as ProGen/max writes them. A lag is the least time from one start to another, so a negative one
// is a greatest lag the other way round. Activity 0 stands for time 0.
import { MAX_NUMBER } from '../problem/fields';
import { least, minWork, pointsOf } from '../problem/modes';
import type { ModeData, PrecedenceData, ScheduleProblem } from '../problem/types';
import { InstanceError, type Line } from './lines';
import { MAX_RESOURCES, readAmounts, readModes, readSuccessors, resourcesOf } from './project';
import { MAX_TASK_MODES, RecordReader } from './records';

const LINK_TYPES = ['startToStart', 'endToStart', 'startToEnd', 'endToEnd'] as const;

/** An activity's line of successors. `lags` holds for each of them a row per own mode, and a column per its mode. */
interface Node {
  readonly line: number;
  readonly modeCount: number;
  readonly successors: readonly number[];
  readonly lags: readonly number[];
}

/** Whether activity 0 follows the header, with lags in brackets. */
export function isRcpspMax(data: readonly Line[]): boolean {
  return data[1]?.words[0] === '0' && data[1].words.some((word) => word.startsWith('['));
}

/** Reads a .sch file, with one mode or several. */
export function readRcpspMax(data: readonly Line[], lastLine: number): ScheduleProblem {
  const lines = data.map(withoutBrackets).filter(({ words }) => words.length > 0);
  const reader = new RecordReader(lines, lastLine);
  const { count, renewable, resourceCount } = readHeader(reader);
  const nodes = reader.repeat(count, (i) =>
    reader.record(`activity ${i}`, (): Node => {
      const { line, words } = reader;
      reader.expect('activity number', i);
      const modeCount = reader.next('number of modes', 1, MAX_TASK_MODES);
      const successors = readSuccessors(reader, count, 0);
      // How many lags are due depends on the modes of activities further down, so that is checked later.
      const lags = reader.repeat(words.length - 3 - successors.length, () => reader.next('lag', -MAX_NUMBER));
      return { line, modeCount, successors, lags };
    }),
  );
  const modes = nodes.map(({ modeCount }, i) => readModes(reader, 'activity', i, modeCount, resourceCount));
  const amounts = readAmounts(reader, resourceCount);
  reader.finish('the list of capacities');
  return {
    resources: resourcesOf(amounts, renewable),
    tasks: modes.map((own, i) => ({ name: `A${i}`, modes: own, ...(i === 0 && { pinned: 0 }) })),
    precedences: nodes.flatMap((node, from) => linksOf(node, from, modes)),
  };
}

function withoutBrackets(line: Line): Line {
  return { ...line, words: line.words.map((word) => word.replace(/^\[|\]$/g, '')).filter(Boolean) };
}

function readHeader(reader: RecordReader): { count: number; renewable: number; resourceCount: number } {
  const width = reader.words.length;
  return reader.record('the header', () => {
    if (width === 2) reader.fail('is that of a project with inventories, which Tautline does not read');
    if (width === 5) reader.fail('has a deadline, as in a resource investment problem, which Tautline does not read');
    const count = reader.next('number of activities') + 2;
    const renewable = reader.next('number of renewable resources', 0, MAX_RESOURCES);
    const consumable = reader.next('number of non-renewable resources', 0, MAX_RESOURCES);
    reader.next('number of doubly constrained resources', 0, 0);
    return { count, renewable, resourceCount: renewable + consumable };
  });
}

function linksOf({ line, successors, lags }: Node, from: number, modes: readonly ModeData[][]): PrecedenceData[] {
  const due = successors.reduce((total, to) => total + modes[from].length * modes[to].length, 0);
  if (lags.length !== due) {
    const cause = `activity ${from} needs ${due} ${due === 1 ? 'lag' : 'lags'} for its successors, but has ${lags.length}`;
    throw new InstanceError(line, cause);
  }
  let next = 0;
  return successors.flatMap((to) => {
    const pairs = modes[from].flatMap((first) => modes[to].map((second) => ({ first, second, lag: lags[next++] })));
    const links = linksFor(pairs);
    if (links) return links.map((link) => ({ from, to, ...link }));
    throw new InstanceError(
      line,
      `the lag from activity ${from} to ${to} depends on their modes by more than their durations: multi-mode RCPSP/max with such lags is not supported`,
    );
  });
}

/** Links that together ask exactly the lag of each pair of modes, if there are such. */
function linksFor(
  pairs: readonly { first: ModeData; second: ModeData; lag: number }[],
): Pick<PrecedenceData, 'type' | 'minLag'>[] | undefined {
  const unmet = new Set(pairs.keys());
  const links: Pick<PrecedenceData, 'type' | 'minLag'>[] = [];
  for (const type of LINK_TYPES) {
    const [fromPoint, toPoint] = pointsOf({ type });
    const gaps = pairs.map(
      ({ first, second, lag }) =>
        lag - (fromPoint === 'end' ? minWork(first) : 0) + (toPoint === 'end' ? minWork(second) : 0),
    );
    // The least gap asks too much of no pair, and just enough of those that have it.
    const minLag = least(gaps);
    const met = [...unmet].filter((pair) => gaps[pair] === minLag);
    if (met.length === 0 || Math.abs(minLag) > MAX_NUMBER) continue;
    links.push({ type, minLag });
    for (const pair of met) unmet.delete(pair);
  }
  return unmet.size === 0 ? links : undefined;
}
