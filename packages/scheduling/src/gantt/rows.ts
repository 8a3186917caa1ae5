// Decides which rows a chart has and what stands in each, in units of time.

import { familyOf, setupTime } from '../problem/modes';
import { NameMap } from '../problem/name-map';
import { Orders } from '../problem/orders';
import type { Span } from '../problem/periods';
import type { MachineData, ModeData, ScheduledTask, ScheduleProblem, TaskData } from '../problem/types';
import type { ChartCalendars } from './calendars';

/** A scheduled task beside its data. */
export interface Bar extends Span {
  readonly task: TaskData;
  readonly mode: ModeData;
  /** The name of its order, or else of its job. */
  readonly group?: string;
  /** Its own due date, or its order's if that is earlier. */
  readonly due?: number;
}

/** A machine, a task, or a lane that tasks share. */
export interface Row {
  readonly label: string;
  readonly bars: readonly Bar[];
  readonly breaks: readonly Span[];
  readonly setups: readonly Span[];
  /** The bars whose due dates it marks. */
  readonly dues?: readonly Bar[];
}

/** With more tasks off the machines than this, they share lanes. */
const MAX_TASK_ROWS = 40;

/** The tasks as bars, in the order given. */
export function barsOf(problem: ScheduleProblem, tasks: readonly ScheduledTask[]): Bar[] {
  const known = new NameMap(problem.tasks.map((task, i) => [task.name, i]));
  const orders = new Orders(problem);
  return tasks.map(({ name, start, end, mode }) => {
    const index = known.get(name) ?? -1;
    const [task, order] = [problem.tasks[index], orders.of(index)];
    if (!task?.modes[mode]) throw new TypeError(`The problem has no task "${name}" with a mode ${mode}.`);
    const dates = [task.due, order?.due].filter((date) => date !== undefined);
    const due = dates.length > 0 ? Math.min(...dates) : undefined;
    return { from: start, to: end, task, mode: task.modes[mode], group: order?.name ?? task.job, due };
  });
}

/** Whether any of a bar is on show. */
export function isWithin({ from, to }: Span, span: Span): boolean {
  return from === to ? from >= span.from && from <= span.to : from < span.to && to > span.from;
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
export function resourceRows(
  problem: ScheduleProblem,
  bars: readonly Bar[],
  span: Span,
  calendars: ChartCalendars,
): Row[] {
  const users = barsByResource(problem, bars);
  const machineRows = problem.resources.flatMap((machine, i): Row[] => {
    if (machine.kind !== 'machine') return [];
    const breaks = calendars.breaks(machine.breaks ?? [], span);
    const setups = setupsOf(machine, users[i], machine.setupsInWorkingTime ? breaks : []);
    return [
      {
        label: machine.name,
        bars: users[i].filter((bar) => isWithin(bar, span)),
        breaks,
        setups: setups.filter((each) => isWithin(each, span)),
      },
    ];
  });
  const others = byTime(bars).filter(
    (bar) => isWithin(bar, span) && bar.mode.uses.every((use) => problem.resources[use.resource].kind !== 'machine'),
  );
  const dues = bars.filter(({ due = -Infinity }) => due >= span.from && due <= span.to);
  const dueRows = dues.length > 0 ? [{ label: 'due', bars: [], breaks: [], setups: [], dues }] : [];
  return [...dueRows, ...machineRows, ...taskRows(others, span, calendars)];
}

/** Rows for each order or job with work on show, the one that begins first on top; then rows for the other tasks. */
export function orderRows(bars: readonly Bar[], span: Span, calendars: ChartCalendars): Row[] {
  const known = new NameMap<Bar[]>();
  const groups: Bar[][] = [];
  const others: Bar[] = [];
  for (const bar of byTime(bars)) {
    if (bar.group === undefined) others.push(bar);
    else if (known.get(bar.group)?.push(bar) === undefined) known.set(bar.group, groups[groups.push([bar]) - 1]);
  }
  const shown = (all: readonly Bar[]): Bar[] => all.filter((bar) => isWithin(bar, span));
  const rows = groups.flatMap((all) =>
    lanesOf(shown(all), all[0].group as string).map((row, lane) => (lane === 0 ? { ...row, dues: all } : row)),
  );
  return [...rows, ...taskRows(shown(others), span, calendars).map((row) => ({ ...row, dues: row.bars }))];
}

function taskRows(inOrder: readonly Bar[], span: Span, calendars: ChartCalendars): Row[] {
  if (inOrder.length > MAX_TASK_ROWS) return lanesOf(inOrder, 'tasks');
  return inOrder.map((bar) => ({
    label: bar.task.name,
    bars: [bar],
    breaks: calendars.breaksOf(bar, span),
    setups: [],
  }));
}

/** A set-up may lie anywhere in its gap. It is drawn as soon as the machine is free, and pauses for `breaks`. */
function setupsOf(machine: MachineData, inOrder: readonly Bar[], breaks: readonly Span[]): Span[] {
  const parts: Span[] = [];
  let next = 0;
  for (const [k, bar] of inOrder.entries()) {
    const before = k > 0 ? familyOf(inOrder[k - 1].task) : bar.from < 0 ? undefined : machine.initialFamily;
    let from = inOrder[k - 1]?.to ?? 0;
    for (let left = before === undefined ? 0 : setupTime(machine, before, familyOf(bar.task)); left > 0; ) {
      while (next < breaks.length && breaks[next].from <= from) from = Math.max(from, breaks[next++].to);
      const to = Math.min(from + left, breaks[next]?.from ?? Infinity);
      parts.push({ from, to });
      left -= to - from;
      from = to;
    }
  }
  return parts;
}

/** Each bar goes to the first lane that is free. A tree of the least ends finds it, however many lanes there are. */
function lanesOf(inOrder: readonly Bar[], label: string): Row[] {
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
  return lanes.map((bars, i) => ({ label: i === 0 ? label : '', bars, breaks: [], setups: [] }));
}
