// Job shops in the OR-Library's form and flexible ones in Brandimarte's.
import type { PrecedenceData, ScheduleProblem, TaskData } from '../problem/types';
import { InstanceError } from './lines';
import { type Instance, MAX_TASK_MODES, type RecordReader } from './records';

/** Machines take memory even where no line describes them. */
const MAX_MACHINES = 100_000;

interface Alternative {
  readonly machine: number;
  readonly duration: number;
  readonly line: number;
}

/** A job is a list of operations, and an operation a list of alternatives. */
export type Job = Alternative[][];

/** A header "jobs machines", then for each job a machine and a duration per machine. */
export function readJobShop(reader: RecordReader): Instance {
  return readShop(reader, 0, (machines, alternative) => reader.repeat(machines, () => [alternative()]));
}

/** A header "jobs machines [flexibility]", then for each job its operations, each with its alternatives. */
export function readFlexibleJobShop(reader: RecordReader): Instance {
  return readShop(reader, 1, (_, alternative) =>
    reader.repeat(reader.next('number of operations', 1), () =>
      reader.repeat(reader.next('number of alternatives', 1, MAX_TASK_MODES), alternative),
    ),
  );
}

function readShop(
  reader: RecordReader,
  usualBase: 0 | 1,
  readJob: (machines: number, alternative: () => Alternative) => Job,
): Instance {
  // The mean flexibility is of no use, and splits in two at a decimal comma.
  const [jobCount, machines] = readShopHeader(reader, usualBase === 1 ? 2 : 0);
  const alternative = (): Alternative => {
    const machine = reader.next('machine', 0, machines);
    return { machine, line: reader.line, duration: reader.duration() };
  };
  const jobs = reader.repeat(jobCount, (i) =>
    reader.record(`job ${i + 1} of ${jobCount}`, () => readJob(machines, alternative)),
  );
  reader.finish(`the ${jobCount} jobs that the header declares`);
  return () => shopProblem(jobs, machines, usualBase);
}

/** The numbers of jobs and of machines, followed by up to `spare` that are not used. */
export function readShopHeader(reader: RecordReader, spare: number): [jobs: number, machines: number] {
  return reader.header(() => {
    const jobs = reader.next('number of jobs', 1);
    const machines = reader.next('number of machines', 1, MAX_MACHINES);
    reader.skip(spare);
    return [jobs, machines];
  });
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

/** The problem in which each job does its operations in order. */
export function shopProblem(jobs: readonly Job[], machines: number, usualBase: number): ScheduleProblem {
  const base = firstMachine(jobs.flat(2), machines, usualBase);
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

/** The same shop with the operations of a job in any order: each job is a resource that they take in turn. */
export function inAnyOrder(shop: ScheduleProblem): ScheduleProblem {
  const resources = [...shop.resources];
  const tasks = shop.tasks.map((task) => {
    const { job: name = task.name } = task;
    if (resources[resources.length - 1].name !== name) resources.push({ kind: 'machine', name });
    const turn = { resource: resources.length - 1, amount: 1 };
    return { ...task, modes: task.modes.map((mode) => ({ ...mode, uses: [...mode.uses, turn] })) };
  });
  return { resources, tasks, precedences: [] };
}

/** Whether every job visits every machine once, which a file of another format hardly does by chance. */
export function isClassicShop({ tasks }: ScheduleProblem): boolean {
  return new Set(tasks.map((task) => `${task.job} ${task.modes[0].uses[0].resource}`)).size === tasks.length;
}
