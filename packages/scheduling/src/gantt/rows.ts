// Decides which rows a chart has and what stands in each, in units of time.

import { familyOf, setupTime } from '../problem/modes';
import { NameMap } from '../problem/name-map';
import type { Span } from '../problem/periods';
import type { ModeData, ScheduledTask, ScheduleProblem, TaskData } from '../problem/types';
import type { ChartCalendars } from './calendars';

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
  const known = new NameMap(problem.tasks.map((task) => [task.name, task]));
  return tasks.map(({ name, start, end, mode }) => {
    const task = known.get(name);
    if (!task?.modes[mode]) throw new TypeError(`The problem has no task "${name}" with a mode ${mode}.`);
    return { from: start, to: end, task, mode: task.modes[mode] };
  });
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
export function rowsOf(problem: ScheduleProblem, bars: readonly Bar[], span: Span, calendars: ChartCalendars): Row[] {
  const users = barsByResource(problem, bars);
  const machineRows = problem.resources.flatMap((machine, i): Row[] => {
    if (machine.kind !== 'machine') return [];
    const setups = users[i].slice(1).map((bar, previous) => {
      const gap = setupTime(machine, familyOf(users[i][previous].task), familyOf(bar.task));
      // A set-up may lie anywhere in the gap. It is drawn as soon as the machine is free.
      return { from: users[i][previous].to, to: users[i][previous].to + gap };
    });
    const breaks = calendars.breaks(machine.breaks ?? [], span);
    return [{ label: machine.name, bars: users[i], breaks, setups: setups.filter(({ from, to }) => from < to) }];
  });
  const others = byTime(bars).filter(({ mode }) =>
    mode.uses.every((use) => problem.resources[use.resource].kind !== 'machine'),
  );
  if (others.length > MAX_TASK_ROWS) return [...machineRows, ...lanesOf(others)];
  return [
    ...machineRows,
    ...others.map((bar) => ({ label: bar.task.name, bars: [bar], breaks: calendars.breaksOf(bar, span), setups: [] })),
  ];
}

/** Each bar goes to the first lane that is free. A tree of the least ends finds it, however many lanes there are. */
function lanesOf(inOrder: readonly Bar[]): Row[] {
  const leaves = 2 ** Math.ceil(Math.log2(inOrder.length));
  const freeFrom = new Float64Array(2 * leaves).fill(Number.NEGATIVE_INFINITY);
  const lanes: Bar[][] = [];
  for (const bar of inOrder) {
    let node = 1;
    while (node < leaves) node = freeFrom[2 * node] <= bar.from ? 2 * node : 2 * node + 1;
    lanes[node - leaves] ??= [];
    lanes[node - leaves].push(bar);
    freeFrom[node] = bar.to;
    for (node >>= 1; node > 0; node >>= 1) freeFrom[node] = Math.min(freeFrom[2 * node], freeFrom[2 * node + 1]);
  }
  return lanes.map((bars, i) => ({ label: i === 0 ? 'tasks' : '', bars, breaks: [], setups: [] }));
}
