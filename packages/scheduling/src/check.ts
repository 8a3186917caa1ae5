// Checks a schedule against the problem's data. It shares no logic with the solver or the compiler, on purpose.

import { atOnce, type Steps } from '@tautline/model';
import { orderFaults } from './check-order';
import { type Pauses, pausesOf } from './check-periods';
import { type Faults, machineFaults, renewableFaults, stockFaults, type Use } from './check-resources';
import { frozenFaults, frozenPlaces, presenceFaults, sameResourceFaults } from './check-ties';
import { NameMap } from './problem/name-map';
import { followsWallClock, withPlainBreaks } from './problem/shifts';
import { clockOf } from './problem/times';
import type { ScheduledTask, ScheduleProblem, TaskData } from './problem/types';

type Placement = Pick<ScheduledTask, 'name' | 'start' | 'end' | 'mode'> & Partial<Pick<ScheduledTask, 'resources'>>;
type PausesByTask = ReadonlyMap<TaskData, Pauses>;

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

function* scheduleFaults(given: ScheduleProblem, tasks: readonly Placement[]): Faults {
  const since = tasks.reduce(
    (earliest, { start }) => (Number.isInteger(start) ? Math.min(earliest, start) : earliest),
    0,
  );
  const problem = given.resources.some(followsWallClock)
    ? yield* withPlainBreaks({ ...given, clock: clockOf(given) }, since)
    : given;
  const survey = new Survey(problem);
  for (const placement of tasks) {
    survey.add(placement);
    yield;
  }
  const { placed } = survey;
  const pauses = yield* pausesOf(problem.resources, survey.valid);
  yield* placementFaults(problem, survey, pauses);
  yield* presenceFaults(problem, placed);
  yield* frozenFaults(problem, placed);
  yield* sameResourceFaults(problem, placed);
  yield* precedenceFaults(problem, placed);
  yield* resourceFaults(problem, survey, pauses);
}

/** The placements, sorted by what can be made of them. */
class Survey {
  readonly placed = new NameMap<Placement>();
  /** By placement: why it means nothing, or its use of time. */
  readonly findings: (string | Use)[] = [];
  readonly valid: Use[] = [];
  /** By resource. */
  readonly uses: Use[][];
  readonly products: { at: number; amount: number }[][];
  private readonly known: NameMap<TaskData>;

  constructor({ tasks, resources }: ScheduleProblem) {
    this.known = new NameMap(tasks.map((task) => [task.name, task]));
    this.uses = resources.map(() => []);
    this.products = resources.map(() => []);
  }

  add(placement: Placement): void {
    const { findings, placed, uses, products } = this;
    const { name, start, end, mode } = placement;
    const task = this.known.get(name);
    if (!task) findings.push(`${name} is not a task of the problem`);
    else if (placed.has(name)) findings.push(`${name} is scheduled twice`);
    else if (!Number.isInteger(mode) || !task.modes[mode]) findings.push(`${name} has no mode ${mode}`);
    else if (!Number.isInteger(start) || !Number.isInteger(end) || end < start) {
      findings.push(`${name} cannot run from ${start} to ${end}`);
    } else {
      placed.set(name, placement);
      const whole = { name, start, end, task, mode, amount: 0 };
      findings.push(whole);
      this.valid.push(whole);
      for (const { resource, amount } of task.modes[mode].uses)
        uses[resource].push({ name, start, end, task, mode, amount });
      for (const { resource, amount } of task.modes[mode].produces ?? []) products[resource].push({ at: end, amount });
    }
  }
}

function* placementFaults(problem: ScheduleProblem, { findings, placed }: Survey, pauses: PausesByTask): Faults {
  const frozen = frozenPlaces(problem);
  for (const finding of findings) {
    if (typeof finding === 'string') yield finding;
    else {
      const { name, start, task } = finding;
      const isUnderWay = start === task.pinned || start === frozen.get(name)?.start;
      if (start < 0 && !isUnderWay) yield `${name} starts before time 0`;
      else if (start < (task.release ?? start))
        yield `${name} starts at ${start}, before its release at ${task.release}`;
      yield* taskFaults(problem, task, placed.get(name) as Placement, pauses.get(task));
    }
    yield;
  }
}

function* resourceFaults(problem: ScheduleProblem, { uses, products }: Survey, pauses: PausesByTask): Faults {
  for (const [i, resource] of problem.resources.entries()) {
    uses[i].sort((a, b) => a.start - b.start || a.end - b.end);
    if (resource.kind === 'machine') yield* machineFaults(resource, uses[i]);
    else if (resource.kind === 'consumable') yield* stockFaults(resource, uses[i], products[i]);
    else {
      const held = (use: Use): Use[] => (use.task.freesInBreaks && pauses.get(use.task)?.cut(use)) || [use];
      yield* renewableFaults(resource, uses[i].flatMap(held));
    }
    yield;
  }
  for (const machines of problem.sameOrder ?? [])
    yield* orderFaults(machines.map((i) => ({ name: problem.resources[i].name, inOrder: uses[i] })));
}

function* taskFaults(problem: ScheduleProblem, task: TaskData, placement: Placement, pauses?: Pauses): Faults {
  const { name, start, end, mode, resources: listed } = placement;
  const { deadline = end, pinned = start, pinnedMode = mode } = task;
  if (end > deadline) yield `${name} ends at ${end}, after its deadline of ${deadline}`;
  if (end > (problem.horizon ?? end)) yield `${name} ends at ${end}, after the horizon of ${problem.horizon}`;
  if (start !== pinned) yield `${name} starts at ${start}, but is pinned at ${pinned}`;
  if (mode !== pinnedMode) yield `${name} is in mode ${mode}, but is pinned to mode ${pinnedMode}`;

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
