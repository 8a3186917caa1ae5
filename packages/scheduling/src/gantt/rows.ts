// Decides which rows a chart has and what stands in each, in units of time.
import { familyOf, setupTime } from '../problem/modes';
import { calendarsOf, coveredSpans, type Span } from '../problem/periods';
import type { ModeData, ScheduledTask, ScheduleProblem, TaskData } from '../problem/types';

/** A scheduled task beside its data. */
export interface Bar extends Span {
  readonly task: TaskData;
  readonly mode: ModeData;
}

/** A machine, a task, or a lane that tasks share. */
export interface Row {
  readonly label: string;
  readonly bars: readonly Bar[];
  readonly breaks: readonly Span[];
  readonly setups: readonly Span[];
}

/** With more tasks off the machines than this, they share lanes. */
const MAX_TASK_ROWS = 40;

/** The tasks as bars, in the order given. */
export function barsOf(problem: ScheduleProblem, tasks: readonly ScheduledTask[]): Bar[] {
  const known = new Map(problem.tasks.map((task) => [task.name, task]));
  return tasks.map(({ name, start, end, mode }) => {
    const task = known.get(name);
    if (!task?.modes[mode]) throw new TypeError(`The problem has no task "${name}" with a mode ${mode}.`);
    return { from: start, to: end, task, mode: task.modes[mode] };
  });
}

/** The breaks that a bar obeys, up to `until`. */
export function breaksOf(problem: ScheduleProblem, { task, mode }: Bar, until: number): Span[] {
  return coveredSpans(
    calendarsOf(problem, task, mode).flatMap((calendar) => calendar.breaks),
    until,
  );
}

/** For each resource, the bars that use it in order of time, with their amounts. */
export function barsByResource(problem: ScheduleProblem, bars: readonly Bar[]): (Bar & { amount: number })[][] {
  const users = problem.resources.map((): (Bar & { amount: number })[] => []);
  for (const bar of byTime(bars)) {
    for (const { resource, amount } of bar.mode.uses) users[resource].push({ ...bar, amount });
  }
  return users;
}

function byTime(bars: readonly Bar[]): Bar[] {
  return [...bars].sort((a, b) => a.from - b.from || a.to - b.to);
}

/** A row per machine, then rows for the tasks that use none. */
export function rowsOf(problem: ScheduleProblem, bars: readonly Bar[], until: number): Row[] {
  const users = barsByResource(problem, bars);
  const machineRows = problem.resources.flatMap((machine, i): Row[] => {
    if (machine.kind !== 'machine') return [];
    const setups = users[i].slice(1).map((bar, previous) => {
      const gap = setupTime(machine, familyOf(users[i][previous].task), familyOf(bar.task));
      // A set-up may lie anywhere in the gap. It is drawn as soon as the machine is free.
      return { from: users[i][previous].to, to: users[i][previous].to + gap };
    });
    const breaks = coveredSpans(machine.breaks ?? [], until);
    return [{ label: machine.name, bars: users[i], breaks, setups: setups.filter((span) => span.from < span.to) }];
  });
  const others = byTime(bars).filter(({ mode }) =>
    mode.uses.every((use) => problem.resources[use.resource].kind !== 'machine'),
  );
  if (others.length > MAX_TASK_ROWS) return [...machineRows, ...lanesOf(others)];
  return [
    ...machineRows,
    ...others.map((bar) => ({ label: bar.task.name, bars: [bar], breaks: breaksOf(problem, bar, until), setups: [] })),
  ];
}

function lanesOf(inOrder: readonly Bar[]): Row[] {
  const lanes: Bar[][] = [];
  for (const bar of inOrder) {
    const lane = lanes.find((candidate) => candidate[candidate.length - 1].to <= bar.from);
    if (lane) lane.push(bar);
    else lanes.push([bar]);
  }
  return lanes.map((bars, i) => ({ label: i === 0 ? 'tasks' : '', bars, breaks: [], setups: [] }));
}
