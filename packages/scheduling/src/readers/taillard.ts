// Shops as matrices, the layout of Taillard, "Benchmarks for basic scheduling problems", 1993. A job shop or open shop
// has a matrix of durations and one of machines, with a row for each job. A flow shop has durations alone, with a row
// for each machine. After the numbers of jobs and machines, the header may give seeds and bounds.
import { greatest } from '../problem/modes';
import type { ScheduleProblem } from '../problem/types';
import { InstanceError, type Line } from './lines';
import type { Instance, RecordReader } from './records';
import { inAnyOrder, type Job, readShopHeader, shopProblem } from './shops';

const SEEDS_AND_BOUNDS = 4;

interface Row {
  readonly line: number;
  readonly cells: readonly number[];
}

/** What the captions of a file say of its matrices. */
export interface Captions {
  /** The first word of the caption over the durations: "processing" in a flow shop or open shop, else "times". */
  readonly times?: 'times' | 'processing';
  /** Whether the machines come first. Undefined unless both matrices have a caption. */
  readonly machinesFirst?: boolean;
  /** Whether the header has the caption that Taillard gives it in flow shops and open shops. */
  readonly spelledOut: boolean;
}

/** The captions of a file whose first header is on line `header`. */
export function captionsOf(lines: readonly Line[], header: number): Captions {
  const caption = (pattern: RegExp): Line | undefined =>
    lines.find(({ number, label }) => number > header && pattern.test(label));
  const times = caption(/^((processing)?times|durations)$/);
  const machines = caption(/^machines$/);
  return {
    times: times && (times.label.startsWith('processing') ? 'processing' : 'times'),
    machinesFirst: times && machines && machines.number < times.number,
    spelledOut: lines.some(({ label }) => label.startsWith('numberofjobsnumberofmachines')),
  };
}

/** Two matrices, as a job shop. */
export function readTaillard(reader: RecordReader, { machinesFirst }: Captions): Instance {
  const [jobs, machines] = readShopHeader(reader, SEEDS_AND_BOUNDS);
  return readTwoMatrices(reader, jobs, machines, readRows(reader, jobs, machines), machinesFirst);
}

/** Two matrices, or the durations alone with a row for each job. */
export function readOpenShop(reader: RecordReader, { machinesFirst }: Captions): Instance {
  const [jobs, machines] = readShopHeader(reader, SEEDS_AND_BOUNDS);
  const first = readRows(reader, jobs, machines);
  if (reader.words.length === 0 && machinesFirst === undefined) {
    return () => inAnyOrder(inMachineOrder(jobs, machines, (job, machine) => first[job].cells[machine]));
  }
  const shop = readTwoMatrices(reader, jobs, machines, first, machinesFirst);
  return () => inAnyOrder(shop());
}

/** One matrix, with a row for each machine unless only a row for each job fits. Jobs may overtake each other. */
export function readFlowShop(reader: RecordReader): Instance {
  const [jobs, machines] = readShopHeader(reader, SEEDS_AND_BOUNDS);
  const byJob = jobs !== machines && reader.words.length === machines;
  const rows = byJob ? readRows(reader, jobs, machines) : readRows(reader, machines, jobs);
  reader.finish(`the ${rows.length} rows that the header declares`);
  return () => inMachineOrder(jobs, machines, (j, m) => (byJob ? rows[j].cells[m] : rows[m].cells[j]));
}

/**
 * Whether the last number of a header is the longest job or the heaviest machine, the lower bound that Taillard gives
 * an open shop. In `shop`, jobs and machines are both resources.
 */
export function hasOpenShopBound({ words }: Line, shop: ScheduleProblem): boolean {
  const loads = shop.resources.map(() => 0);
  for (const { duration, uses } of shop.tasks.map((task) => task.modes[0])) {
    for (const { resource } of uses) loads[resource] += Number(duration);
  }
  return words.length === 2 + SEEDS_AND_BOUNDS && Number(words.at(-1)) === greatest(loads);
}

/** The first matrix of an instance, or with `isSecond` the other, which adds no tasks. */
function readRows(reader: RecordReader, count: number, width: number, isSecond = false): Row[] {
  return reader.repeat(count, (i) =>
    reader.record(`row ${i + 1} of ${count}${isSecond ? ' in the second matrix' : ''}`, () => ({
      line: reader.line,
      cells: reader.repeat(width, () => (isSecond ? reader.next('next number') : reader.duration())),
    })),
  );
}

function readTwoMatrices(
  reader: RecordReader,
  jobs: number,
  machines: number,
  first: readonly Row[],
  machinesFirst: boolean | undefined,
): Instance {
  const second = readRows(reader, jobs, machines, true);
  reader.finish(`the ${jobs} jobs that the header declares`);
  const swapped = machinesFirst ?? (routeFault(second) !== undefined && routeFault(first) === undefined);
  const [times, routes] = swapped ? [second, first] : [first, second];
  const fault = routeFault(routes);
  if (fault) throw new InstanceError(fault.line, fault.cause);
  const jobOf = ({ line, cells }: Row, job: number): Job =>
    cells.map((machine, step) => [{ machine, line, duration: times[job].cells[step] }]);
  return () => shopProblem(routes.map(jobOf), machines, 1);
}

/** Why the rows are not each an order of all the machines, if they are not. */
function routeFault(rows: readonly Row[]): { line: number; cause: string } | undefined {
  const base = rows[0].cells.includes(0) ? 0 : 1;
  for (const [job, { line, cells }] of rows.entries()) {
    const last = base + cells.length - 1;
    const seen = new Set<number>();
    for (const machine of cells) {
      if (machine < base || machine > last) {
        return { line, cause: `there is no machine ${machine}: they run from ${base} to ${last}` };
      }
      if (seen.has(machine)) return { line, cause: `job ${job + 1} visits machine ${machine} twice` };
      seen.add(machine);
    }
  }
  return undefined;
}

function inMachineOrder(
  jobs: number,
  machines: number,
  duration: (job: number, machine: number) => number,
): ScheduleProblem {
  // These machines are not the file's, so none has a line to be blamed.
  const jobOf = (job: number): Job =>
    Array.from({ length: machines }, (_, i) => [{ machine: i + 1, line: 0, duration: duration(job, i) }]);
  return shopProblem(
    Array.from({ length: jobs }, (_, job) => jobOf(job)),
    machines,
    1,
  );
}
