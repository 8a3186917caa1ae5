// The figures of a schedule, from the data alone.
import { dateAt } from './problem/clock';
import { familyOf, setupTime } from './problem/modes';
import { NameMap } from './problem/name-map';
import { earliestOf, sinceOf } from './problem/periods';
import { previousPlaces, withRunningPinned } from './problem/previous';
import type { Measure, OrderTerms, ScheduledOrder, ScheduledTask, ScheduleProblem } from './problem/types';
import { MEASURES } from './problem/validate';

type Placement = Pick<ScheduledTask, 'name' | 'start' | 'end' | 'mode'>;
type Placements = readonly (Placement | undefined)[];

function placementsOf(problem: ScheduleProblem, tasks: readonly Placement[]): Placements {
  const byName = new NameMap(tasks.map((task) => [task.name, task]));
  return problem.tasks.map(({ name }) => byName.get(name));
}

/** Every measure of a schedule, worked out from the data alone. */
export function measureSchedule(problem: ScheduleProblem, tasks: readonly Placement[]): Record<Measure, number> {
  return measuresOf(withRunningPinned(problem), tasks);
}

/** `measureSchedule`, for a problem that pins every task which is under way. */
export function measuresOf(problem: ScheduleProblem, tasks: readonly Placement[]): Record<Measure, number> {
  const placed = placementsOf(problem, tasks);
  const measures = Object.fromEntries(MEASURES.map((measure) => [measure, 0])) as Record<Measure, number>;
  const count = ({ weight = 1, due }: OrderTerms, end: number | undefined, release: number, isPart = false): void => {
    if (!isPart && end === undefined) measures.absentTasks += weight;
    if (end === undefined) return;
    const delay = end - (due ?? end);
    measures.makespan = Math.max(measures.makespan, end);
    measures.maxTardiness = Math.max(measures.maxTardiness, delay);
    measures[delay > 0 ? 'tardiness' : 'earliness'] += weight * Math.abs(delay);
    if (delay > 0) measures.lateTasks += weight;
    if (!isPart) measures.flowTime += weight * (end - release);
  };
  const parts = new Set(problem.orders?.flatMap((order) => order.tasks));
  const before = previousPlaces(problem);
  for (const [i, task] of problem.tasks.entries()) {
    const [now, then] = [placed[i], before[i]];
    count(task, now?.end, task.release ?? sinceOf(task), parts.has(i));
    if (now) measures.cost += task.modes[now.mode]?.cost ?? 0;
    if (then && (now?.start !== then.start || now.mode !== then.mode)) measures.changedTasks++;
  }
  for (const order of problem.orders ?? []) {
    const release = order.release ?? earliestOf(order.tasks.map((i) => problem.tasks[i]));
    count(order, spanOf(order.tasks, placed)?.end, release);
  }
  measures.setupTime = setupsOf(problem, placed);
  return measures;
}

function spanOf(tasks: readonly number[], placed: Placements): { start: number; end: number } | undefined {
  const present = tasks.flatMap((task) => placed[task] ?? []);
  if (present.length === 0) return undefined;
  return {
    start: present.reduce((first, { start }) => Math.min(first, start), Infinity),
    end: present.reduce((last, { end }) => Math.max(last, end), -Infinity),
  };
}

function setupsOf({ resources, tasks }: ScheduleProblem, placed: Placements): number {
  if (!resources.some((resource) => 'setups' in resource)) return 0;
  const inOrder = placed.flatMap((placement, i) => (placement ? [{ ...placement, task: tasks[i] }] : []));
  const lastFamilies = new Map<number, string>();
  let total = 0;
  for (const { task, start, mode } of inOrder.sort((a, b) => a.start - b.start)) {
    for (const { resource } of task.modes[mode]?.uses ?? []) {
      const machine = resources[resource];
      if (machine.kind !== 'machine') continue;
      const last = lastFamilies.get(resource) ?? (start < 0 ? undefined : machine.initialFamily);
      if (last !== undefined) total += setupTime(machine, last, familyOf(task));
      lastFamilies.set(resource, familyOf(task));
    }
  }
  return total;
}

/** How each order fares in a schedule. */
export function ordersOf(problem: ScheduleProblem, tasks: readonly Placement[]): ScheduledOrder[] {
  const { orders = [], clock } = problem;
  const placed = orders.length > 0 ? placementsOf(problem, tasks) : [];
  return orders.map(({ name, tasks: members, due = Infinity }) => {
    const span = spanOf(members, placed);
    if (!span) return { name, present: false, tardiness: 0 };
    const dates = clock && { startDate: dateAt(clock, span.start), endDate: dateAt(clock, span.end) };
    return { name, present: true, ...span, tardiness: Math.max(0, span.end - due), ...dates };
  });
}
