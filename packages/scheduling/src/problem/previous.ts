// The plan that a new one starts from.
import { timeAt } from './clock';
import { integer, list, natural, optionalFields, record, text } from './fields';
import { NameMap } from './name-map';
import { validTime } from './times';
import type { PreviousPlan, PreviousTask, ScheduleProblem, TaskData } from './types';

/** A plan as a problem keeps it. */
export function validPrevious(value: unknown, place: string, { clock }: Pick<ScheduleProblem, 'clock'>): PreviousPlan {
  const { tasks, frozenUntil } = record(value, place, ['tasks', 'frozenUntil']);
  const read = list(tasks, `${place}.tasks`, (item, at): PreviousTask => {
    const fields = record(item, at, ['name', 'start', 'end', 'mode']);
    const rest = optionalFields(fields, at, {
      end: (end: unknown, where: string) => integer(end, where),
      mode: natural,
    });
    return { name: text(fields.name, `${at}.name`), start: integer(fields.start, `${at}.start`), ...rest };
  });
  requireOnce(read, `${place}.tasks`);
  if (frozenUntil === undefined) return { tasks: read };
  return { tasks: read, frozenUntil: validTime(frozenUntil, `${place}.frozenUntil`, clock, Math.ceil) };
}

function requireOnce(tasks: readonly PreviousTask[], place: string): void {
  const seen = new NameMap<true>();
  for (const [i, { name }] of tasks.entries()) {
    if (seen.has(name)) throw new TypeError(`${place}[${i}] repeats "${name}". A plan has each task once.`);
    seen.set(name, true);
  }
}

/** Where the previous plan has each of the problem's tasks. A mode that the task lacks is left out. */
export function previousPlaces({ tasks, previous }: ScheduleProblem): (PreviousTask | undefined)[] {
  const places = new NameMap(previous?.tasks.map((task) => [task.name, task]));
  return tasks.map(({ name, modes }) => {
    const place = places.get(name);
    return place && (place.mode ?? 0) >= modes.length ? { ...place, mode: undefined } : place;
  });
}

/** The problem with the options `from` and `frozenUntil` of a call as its previous plan. */
export function withPrevious(problem: ScheduleProblem, from: unknown, frozenUntil: unknown): ScheduleProblem {
  const tasks = from === undefined ? problem.previous?.tasks : tasksFrom(problem, from);
  const until = frozenUntil === undefined ? undefined : validTime(frozenUntil, 'frozenUntil', problem.clock, Math.ceil);
  if (from === undefined && until === undefined) return problem;
  return { ...problem, previous: { tasks: tasks ?? [], frozenUntil: until } };
}

const running = new WeakSet<TaskData>();

/** Whether a task has its pin from `withRunningPinned`, and not from the planner. */
export function isPinnedByPlan(task: TaskData): boolean {
  return running.has(task);
}

/** A frozen task that began before the origin is under way, as one is that was pinned there. */
export function withRunningPinned(problem: ScheduleProblem): ScheduleProblem {
  const frozenUntil = problem.previous?.frozenUntil;
  if (frozenUntil === undefined) return problem;
  const places = previousPlaces(problem);
  const tasks = problem.tasks.map((task, i) => {
    const start = places[i]?.start ?? 0;
    if (start >= Math.min(0, frozenUntil) || task.pinned !== undefined) return task;
    const pinned = { ...task, pinned: start };
    running.add(pinned);
    return pinned;
  });
  return { ...problem, tasks };
}

/** The tasks of an earlier result. If its dates and times mostly disagree, the clock has changed, and the dates hold. */
function tasksFrom(problem: ScheduleProblem, from: unknown): PreviousTask[] {
  const { clock } = problem;
  const known = new NameMap(problem.tasks.map((task) => [task.name, task]));
  const read = list(from, 'from', (item, at) => {
    const fields = record(item, at);
    const [name, start] = [text(fields.name, `${at}.name`), integer(fields.start, `${at}.start`)];
    const task = known.get(name);
    const mode = natural(fields.mode ?? task?.pinnedMode ?? 0, `${at}.mode`);
    const used = fields.resources === undefined ? undefined : list(fields.resources, `${at}.resources`, text);
    const end = fields.end === undefined ? undefined : integer(fields.end, `${at}.end`);
    const [startDate, endDate] = [fields.startDate, fields.endDate].map((date) => {
      const time = clock && date ? Math.floor(timeAt(clock, new Date(date as string))) : Number.NaN;
      return Number.isNaN(time) ? undefined : time;
    });
    if (task && task.modes.length > 1 && (fields.mode ?? task.pinnedMode ?? used) === undefined) {
      throw new TypeError(`${at} needs its mode or its resources, since "${name}" has several modes.`);
    }
    return { name, start, end, startDate, endDate, mode: task && modeNow(problem, task, mode, used) };
  });
  requireOnce(read, 'from');
  // Time 0 is the same in every unit, and so tells nothing while its date agrees.
  const telling = read.filter(({ start, end, startDate }) => startDate !== undefined && (start || end || startDate));
  const moved = telling.filter(
    ({ start, startDate, end, endDate }) => start !== startDate || (end ?? endDate) !== (endDate ?? end),
  );
  const hasMoved = 2 * moved.length > telling.length;
  return read.map(({ startDate, endDate, ...task }) =>
    hasMoved && startDate !== undefined ? { ...task, start: startDate, end: endDate } : task,
  );
}

/** A task's modes may have changed, so a mode is known by its resources first and by its index second. */
function modeNow(problem: ScheduleProblem, task: TaskData, index: number, used?: string[]): number | undefined {
  if (used === undefined) return index < task.modes.length ? index : undefined;
  const before = new Set(used);
  const shared = task.modes.map(({ uses }) => uses.filter((use) => before.has(problem.resources[use.resource].name)));
  const isSame = (m: number): boolean => shared[m].length === before.size && task.modes[m].uses.length === before.size;
  if (index < shared.length && isSame(index)) return index;
  const same = shared.findIndex((_, m) => isSame(m));
  if (same >= 0) return same;
  const isAlike =
    index < shared.length && shared[index].length === Math.min(before.size, task.modes[index].uses.length);
  return isAlike ? index : undefined;
}
