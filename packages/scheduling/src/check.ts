// Checks a schedule against the problem's data. It shares no logic with the solver or the compiler, on purpose.

import { atOnce, type Steps } from '@tautline/model';
import { orderFaults } from './check-order';
import { countBefore, type Interval, occurrencesIn, type Pauses, pausesOf, union } from './check-periods';
import { NameMap } from './problem/name-map';
import type {
  ConsumableData,
  MachineData,
  Measure,
  RenewableData,
  ScheduledTask,
  ScheduleProblem,
  TaskData,
} from './problem/types';

type Placement = Pick<ScheduledTask, 'name' | 'start' | 'end' | 'mode'> & Partial<Pick<ScheduledTask, 'resources'>>;

interface Use extends Interval {
  readonly name: string;
  readonly task: TaskData;
  readonly mode: number;
  readonly amount: number;
}

/** Faults, and nothing wherever the check may pause. */
type Faults = Generator<string | undefined, void, void>;

/** What is wrong with a schedule, one sentence per fault. The list is empty if the schedule is valid. */
export function checkSchedule(problem: ScheduleProblem, tasks: readonly Placement[]): string[] {
  return atOnce(findFaults(problem, tasks));
}

/** `checkSchedule`, in steps. */
export function* findFaults(problem: ScheduleProblem, tasks: readonly Placement[]): Steps<string[]> {
  const faults: string[] = [];
  for (const fault of scheduleFaults(problem, tasks)) {
    if (fault) faults.push(fault);
    yield;
  }
  return faults;
}

function* scheduleFaults(problem: ScheduleProblem, tasks: readonly Placement[]): Faults {
  const known = new NameMap(problem.tasks.map((task) => [task.name, task]));
  const placed = new NameMap<Placement>();
  const uses = problem.resources.map((): Use[] => []);
  const findings: (string | Use)[] = [];
  const valid: Use[] = [];
  for (const placement of tasks) {
    const { name, start, end, mode } = placement;
    const task = known.get(name);
    if (!task) findings.push(`${name} is not a task of the problem`);
    else if (placed.has(name)) findings.push(`${name} is scheduled twice`);
    else if (!Number.isInteger(mode) || !task.modes[mode]) findings.push(`${name} has no mode ${mode}`);
    else if (!Number.isInteger(start) || !Number.isInteger(end) || end < start) {
      findings.push(`${name} cannot run from ${start} to ${end}`);
    } else {
      placed.set(name, placement);
      const whole = { name, start, end, task, mode, amount: 0 };
      findings.push(whole);
      valid.push(whole);
      for (const { resource, amount } of task.modes[mode].uses) uses[resource].push({ ...whole, amount });
    }
    yield;
  }
  const pauses = yield* pausesOf(problem.resources, valid);
  for (const finding of findings) {
    if (typeof finding === 'string') yield finding;
    else yield* taskFaults(problem, finding.task, placed.get(finding.name) as Placement, pauses.get(finding.task));
    yield;
  }
  for (const { name, optional } of problem.tasks) if (!optional && !placed.has(name)) yield `${name} is missing`;
  yield* precedenceFaults(problem, placed);
  for (const [i, resource] of problem.resources.entries()) {
    uses[i].sort((a, b) => a.start - b.start || a.end - b.end);
    if (resource.kind === 'machine') yield* machineFaults(resource, uses[i]);
    else yield* resource.kind === 'renewable' ? renewableFaults(resource, uses[i]) : stockFaults(resource, uses[i]);
    yield;
  }
  for (const machines of problem.sameOrder ?? [])
    yield* orderFaults(machines.map((i) => ({ name: problem.resources[i].name, inOrder: uses[i] })));
}

function* taskFaults(problem: ScheduleProblem, task: TaskData, placement: Placement, pauses?: Pauses): Faults {
  const { name, start, end, mode, resources: listed } = placement;
  const { release = 0, deadline = end, pinned = start } = task;
  if (start < 0) yield `${name} starts before time 0`;
  else if (start < release) yield `${name} starts at ${start}, before its release at ${release}`;
  if (end > deadline) yield `${name} ends at ${end}, after its deadline of ${deadline}`;
  if (end > (problem.horizon ?? end)) yield `${name} ends at ${end}, after the horizon of ${problem.horizon}`;
  if (start !== pinned) yield `${name} starts at ${start}, but is pinned at ${pinned}`;

  const { duration, uses } = task.modes[mode];
  const resources = uses.map((use) => problem.resources[use.resource]);
  const names = new Set(listed);
  if (listed && (listed.length !== uses.length || resources.some((resource) => !names.has(resource.name)))) {
    yield `${name} lists other resources than those of its mode`;
  }
  const paused = (from: number, to: number): number => (pauses ? pauses.before(to) - pauses.before(from) : 0);
  const work = end - start - paused(start, end);
  if (work < end - start && !task.stretch) yield `${name} runs during a break`;
  else if (work < end - start && paused(start, start + 1) + paused(end - 1, end) > 0) {
    yield `${name} starts or ends inside a break`;
  } else {
    const { min, max } = typeof duration === 'number' ? { min: duration, max: duration } : duration;
    if (work < min || work > max) yield `${name} works for ${work}, but needs ${min}${max > min ? ` to ${max}` : ''}`;
  }
}

function* precedenceFaults(problem: ScheduleProblem, placed: NameMap<Placement>): Faults {
  for (const { from, to, type = 'endToStart', minLag = 0, maxLag } of problem.precedences) {
    yield;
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

function* machineFaults(machine: MachineData, inOrder: readonly Use[]): Faults {
  const entry = <T>(table: Readonly<Record<string, T>> | undefined, { task }: Use): T | undefined => {
    const family = task.family ?? task.name;
    return table && Object.hasOwn(table, family) ? table[family] : undefined;
  };
  for (let i = 1; i < inOrder.length; i++) {
    const [first, second] = [inOrder[i - 1], inOrder[i]];
    const setup = entry(entry(machine.setups, first), second) ?? 0;
    if (second.start < first.end) yield `${first.name} and ${second.name} overlap on ${machine.name}`;
    else if (second.start < first.end + setup) {
      yield `${machine.name} needs a set-up of ${setup} between ${first.name} and ${second.name}`;
    }
    yield;
  }
}

function* renewableFaults({ name, capacity, periods = [] }: RenewableData, uses: readonly Use[]): Faults {
  const events: { time: number; load?: number; opens?: number; closes?: number }[] = [];
  for (const { start, end, amount } of uses) events.push({ time: start, load: amount }, { time: end, load: -amount });
  for (const { start, end, period } of yield* occurrencesIn(periods, union(uses))) {
    events.push({ time: start, opens: period.capacity });
    if (end < Infinity) events.push({ time: end, closes: period.capacity });
    yield;
  }
  // At one time what ends comes first, so that no load is counted that never was.
  events.sort((a, b) => a.time - b.time || (a.load ?? 0) - (b.load ?? 0));
  /** The capacities of the periods under way, descending. */
  const limits: number[] = [];
  const placeOf = (limit: number): number => countBefore(limits, (other) => other < limit);
  let total = 0;
  for (const [i, { time, load = 0, opens, closes }] of events.entries()) {
    total += load;
    if (opens !== undefined) limits.splice(placeOf(opens), 0, opens);
    if (closes !== undefined) limits.splice(placeOf(closes) - 1, 1);
    const limit = limits.at(-1) ?? capacity;
    const isOver = total > limit && events[i + 1]?.time !== time;
    yield isOver ? `${name} has a load of ${total} at ${time}, over its capacity of ${limit}` : undefined;
  }
}

function* stockFaults({ name, stock, deliveries = [] }: ConsumableData, inOrder: readonly Use[]): Faults {
  const coming = [...deliveries].sort((a, b) => a.at - b.at);
  let arrived = 0;
  let left = stock;
  for (const use of inOrder) {
    while (arrived < coming.length && coming[arrived].at <= use.start) left += coming[arrived++].amount;
    left -= use.amount;
    yield left < 0 ? `${name} is ${-left} short when ${use.name} starts at ${use.start}` : undefined;
  }
}

/** Every measure of a schedule, worked out from the data alone. */
export function measureSchedule(problem: ScheduleProblem, tasks: readonly Placement[]): Record<Measure, number> {
  const ends = new NameMap(tasks.map(({ name, end }) => [name, end]));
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
