// Job shops in the OR-Library's form and flexible ones in Brandimarte's.
import type { PrecedenceData, ScheduleProblem, TaskData } from '../problem/types';
import { InstanceError, MAX_RESOURCES, type RecordReader } from './lines';

interface Alternative {
  readonly machine: number;
  readonly duration: number;
  readonly line: number;
}

/** A job is a list of operations, and an operation a list of alternatives. */
type Job = Alternative[][];

/** A header "jobs machines", then for each job a machine and a duration per machine. */
export function readJobShop(reader: RecordReader): ScheduleProblem {
  return readShop(reader, 0, (machines, alternative) => reader.repeat(machines, () => [alternative()]));
}

/** A header "jobs machines [flexibility]", then for each job its operations, each with its alternatives. */
export function readFlexibleJobShop(reader: RecordReader): ScheduleProblem {
  return readShop(reader, 1, (_, alternative) =>
    reader.repeat(reader.next('number of operations', 1), () =>
      reader.repeat(reader.next('number of alternatives', 1), alternative),
    ),
  );
}

function readShop(
  reader: RecordReader,
  usualBase: 0 | 1,
  readJob: (machines: number, alternative: () => Alternative) => Job,
): ScheduleProblem {
  const [jobCount, machines] = reader.record('the header', () => {
    const counts = [reader.next('number of jobs', 1), reader.next('number of machines', 1, MAX_RESOURCES)];
    // The mean flexibility is of no use, and splits in two at a decimal comma.
    if (usualBase === 1) reader.skip(2);
    return counts;
  });
  const alternative = (): Alternative => {
    const machine = reader.next('machine', 0, machines);
    return { machine, line: reader.line, duration: reader.next('duration') };
  };
  const jobs = reader.repeat(jobCount, (i) =>
    reader.record(`job ${i + 1} of ${jobCount}`, () => readJob(machines, alternative)),
  );
  reader.finish(`the ${jobCount} jobs that the header declares`);
  return shopProblem(jobs, machines, firstMachine(jobs.flat(2), machines, usualBase));
}

/** Whether machines count from 0 or from 1: both occur in the wild. */
function firstMachine(alternatives: readonly Alternative[], machines: number, usualBase: number): number {
  const lowest = alternatives.filter(({ machine }) => machine === 0);
  const highest = alternatives.filter(({ machine }) => machine === machines);
  if (lowest.length === 0) return highest.length === 0 ? usualBase : 1;
  if (highest.length === 0) return 0;
  const base = lowest.length === highest.length ? usualBase : Number(lowest.length < highest.length);
  const [{ line, machine }] = base === 0 ? highest : lowest;
  throw new InstanceError(line, `there is no machine ${machine}: they run from ${base} to ${machines - 1 + base}`);
}

function shopProblem(jobs: readonly Job[], machines: number, base: number): ScheduleProblem {
  const tasks: TaskData[] = [];
  const precedences: PrecedenceData[] = [];
  jobs.forEach((operations, job) => {
    operations.forEach((alternatives, step) => {
      if (step > 0) precedences.push({ from: tasks.length - 1, to: tasks.length });
      const modes = alternatives.map(({ machine, duration }) => ({
        duration,
        uses: [{ resource: machine - base, amount: 1 }],
      }));
      tasks.push({ name: `J${job + 1}.${step + 1}`, job: `J${job + 1}`, modes });
    });
  });
  const resources = Array.from({ length: machines }, (_, i) => ({ kind: 'machine' as const, name: `M${i + base}` }));
  return { resources, tasks, precedences };
}
