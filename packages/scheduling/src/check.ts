// Checks a schedule against the problem's data. It shares no logic with the solver or the compiler, on purpose.
import type {
  CapacityPeriod,
  ConsumableData,
  MachineData,
  Measure,
  Period,
  RenewableData,
  ScheduledTask,
  ScheduleProblem,
  TaskData,
} from './problem/types';

type Placement = Pick<ScheduledTask, 'name' | 'start' | 'end' | 'mode'> & Partial<Pick<ScheduledTask, 'resources'>>;

interface Use extends Placement {
  readonly task: TaskData;
  readonly amount: number;
}

/** What is wrong with a schedule, one sentence per fault. The list is empty if the schedule is valid. */
export function checkSchedule(problem: ScheduleProblem, tasks: readonly Placement[]): string[] {
  const faults: string[] = [];
  const known = new Map(problem.tasks.map((task) => [task.name, task]));
  const placed = new Map<string, Placement>();
  const uses = problem.resources.map((): Use[] => []);
  for (const placement of tasks) {
    const { name, start, end, mode } = placement;
    const task = known.get(name);
    if (!task) faults.push(`${name} is not a task of the problem`);
    else if (placed.has(name)) faults.push(`${name} is scheduled twice`);
    else if (!Number.isInteger(mode) || !task.modes[mode]) faults.push(`${name} has no mode ${mode}`);
    else if (!Number.isInteger(start) || !Number.isInteger(end) || end < start) {
      faults.push(`${name} cannot run from ${start} to ${end}`);
    } else {
      placed.set(name, placement);
      faults.push(...taskFaults(problem, task, placement));
      for (const { resource, amount } of task.modes[mode].uses) uses[resource].push({ ...placement, task, amount });
    }
  }
  for (const { name, optional } of problem.tasks) if (!optional && !placed.has(name)) faults.push(`${name} is missing`);
  const resourceFaults = problem.resources.flatMap((resource, i) => {
    const inOrder = uses[i].sort((a, b) => a.start - b.start || a.end - b.end);
    if (resource.kind === 'machine') return [...machineFaults(resource, inOrder)];
    return [...(resource.kind === 'renewable' ? renewableFaults(resource, inOrder) : stockFaults(resource, inOrder))];
  });
  return [...faults, ...precedenceFaults(problem, placed), ...resourceFaults];
}

function* taskFaults(problem: ScheduleProblem, task: TaskData, placement: Placement): Generator<string> {
  const { name, start, end, mode, resources: listed } = placement;
  const { release = 0, deadline = end, pinned = start } = task;
  if (start < 0) yield `${name} starts before time 0`;
  else if (start < release) yield `${name} starts at ${start}, before its release at ${release}`;
  if (end > deadline) yield `${name} ends at ${end}, after its deadline of ${deadline}`;
  if (end > (problem.horizon ?? end)) yield `${name} ends at ${end}, after the horizon of ${problem.horizon}`;
  if (start !== pinned) yield `${name} starts at ${start}, but is pinned at ${pinned}`;

  const { duration, uses } = task.modes[mode];
  const resources = uses.map((use) => problem.resources[use.resource]);
  if (listed && (listed.length !== uses.length || resources.some((resource) => !listed.includes(resource.name)))) {
    yield `${name} lists other resources than those of its mode`;
  }
  const breaks = [task, ...resources].flatMap((owner) => ('breaks' in owner && owner.breaks) || []);
  let work = 0;
  for (let time = start; time < end; ) {
    const next = Math.min(end, nextChange(breaks, time));
    if (!breaks.some((period) => covers(period, time))) work += next - time;
    time = next;
  }
  const paused = work < end - start;
  if (paused && !task.stretch) yield `${name} runs during a break`;
  else if (paused && breaks.some((period) => covers(period, start) || covers(period, end - 1))) {
    yield `${name} starts or ends inside a break`;
  } else {
    const { min, max } = typeof duration === 'number' ? { min: duration, max: duration } : duration;
    if (work < min || work > max) yield `${name} works for ${work}, but needs ${min}${max > min ? ` to ${max}` : ''}`;
  }
}

/** The period's occurrence that began last by `time`, or its first. */
function latestOccurrence(period: Period | CapacityPeriod, time: number): { from: number; to: number } {
  const { from, to = Number.POSITIVE_INFINITY, every } = period;
  const shift = every && time > from ? time - from - ((time - from) % every) : 0;
  return { from: from + shift, to: to + shift };
}

function covers(period: Period | CapacityPeriod, time: number): boolean {
  const { from, to } = latestOccurrence(period, time);
  return from <= time && time < to;
}

/** The first time after `time` at which one of the periods begins or ends. */
function nextChange(periods: readonly (Period | CapacityPeriod)[], time: number): number {
  let next = Number.POSITIVE_INFINITY;
  for (const period of periods) {
    const { from, to } = latestOccurrence(period, time);
    for (const edge of [from, to, from + (period.every ?? 0)]) if (edge > time && edge < next) next = edge;
  }
  return next;
}

function* precedenceFaults(problem: ScheduleProblem, placed: ReadonlyMap<string, Placement>): Generator<string> {
  for (const { from, to, type = 'endToStart', minLag = 0, maxLag } of problem.precedences) {
    const first = placed.get(problem.tasks[from].name);
    const second = placed.get(problem.tasks[to].name);
    if (!first || !second) continue;
    const firstPoint = type.startsWith('end') ? 'end' : 'start';
    const secondPoint = type.endsWith('End') ? 'end' : 'start';
    const lag = second[secondPoint] - first[firstPoint];
    if (lag >= minLag && lag <= (maxLag ?? lag)) continue;
    const limit = lag < minLag ? `at least ${minLag}` : `at most ${maxLag}`;
    yield `the lag from the ${firstPoint} of ${first.name} to the ${secondPoint} of ${second.name} is ${lag}, but must be ${limit}`;
  }
}

function* machineFaults(machine: MachineData, inOrder: readonly Use[]): Generator<string> {
  const setups = new Map(
    Object.entries(machine.setups ?? {}).map(([from, row]) => [from, new Map(Object.entries(row))]),
  );
  for (let i = 1; i < inOrder.length; i++) {
    const [first, second] = [inOrder[i - 1], inOrder[i]];
    const setup = setups.get(first.task.family ?? first.name)?.get(second.task.family ?? second.name) ?? 0;
    if (second.start < first.end) yield `${first.name} and ${second.name} overlap on ${machine.name}`;
    else if (second.start < first.end + setup) {
      yield `${machine.name} needs a set-up of ${setup} between ${first.name} and ${second.name}`;
    }
  }
}

function* renewableFaults(resource: RenewableData, uses: readonly Use[]): Generator<string> {
  const { name, capacity, periods = [] } = resource;
  const changes = new Map<number, number>();
  for (const { start, end, amount } of uses) {
    changes.set(start, (changes.get(start) ?? 0) + amount);
    changes.set(end, (changes.get(end) ?? 0) - amount);
  }
  const times = [...changes.keys()].sort((a, b) => a - b);
  let load = 0;
  for (const [i, from] of times.entries()) {
    load += changes.get(from) ?? 0;
    for (let time = from; load > 0 && time < times[i + 1]; time = nextChange(periods, time)) {
      const limits = periods.filter((period) => covers(period, time)).map((period) => period.capacity);
      const limit = limits.length > 0 ? Math.min(...limits) : capacity;
      if (load > limit) yield `${name} has a load of ${load} at ${time}, over its capacity of ${limit}`;
    }
  }
}

function* stockFaults({ name, stock, deliveries = [] }: ConsumableData, inOrder: readonly Use[]): Generator<string> {
  let used = 0;
  for (const use of inOrder) {
    used += use.amount;
    const supplied = deliveries.reduce((total, { at, amount }) => total + (at <= use.start ? amount : 0), stock);
    if (used > supplied) yield `${name} is ${used - supplied} short when ${use.name} starts at ${use.start}`;
  }
}

/** Every measure of a schedule, worked out from the data alone. */
export function measureSchedule(problem: ScheduleProblem, tasks: readonly Placement[]): Record<Measure, number> {
  const ends = new Map(tasks.map(({ name, end }) => [name, end]));
  const measures = { makespan: 0, tardiness: 0, lateTasks: 0, flowTime: 0, absentTasks: 0 };
  for (const { name, weight = 1, release = 0, due } of problem.tasks) {
    const end = ends.get(name);
    if (end === undefined) {
      measures.absentTasks += weight;
      continue;
    }
    measures.makespan = Math.max(measures.makespan, end);
    measures.flowTime += weight * (end - release);
    if (due !== undefined && end > due) {
      measures.tardiness += weight * (end - due);
      measures.lateTasks += weight;
    }
  }
  return measures;
}
