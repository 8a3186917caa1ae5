// A problem in the terms of the solver's list decoder, so that there can be a schedule before there is a model.
import type { Steps } from '@tautline/model';
import { Mode, Project, Sharing, Shifts } from '@tautline/search';
import { familiesOf } from './compile/machines';
import { supplySteps } from './compile/resources';
import type { Frame } from './compile/task-variables';
import { mapInSteps } from './pacer';
import type { WorkingHours } from './problem/calendars';
import { Line } from './problem/line';
import { objectiveTerms } from './problem/measures';
import { maxWork, minWork, pointsOf } from './problem/modes';
import { type CapacityStep, calendarsOf } from './problem/periods';
import type { Measure, ModeData, PrecedenceData, ResourceData, TaskData } from './problem/types';

export type Setting = Omit<Frame, 'model'>;

/** Its tasks, their modes and its first resources are the problem's. An optional task has one more mode, its last. */
export class ProjectBuilder {
  private readonly project = new Project();
  private readonly factors: Partial<Record<Measure, number>>;
  /** By resource: the tasks that may use it, once for each mode; and for a machine with set-ups, their families. */
  private readonly users: { readonly task: TaskData; readonly amount: number }[][];
  private readonly families: (Map<TaskData, number> | undefined)[] = [];
  /** By resource: its number as a budget, if it is a consumable. */
  private readonly budgets: number[] = [];
  private readonly shifts = new Map<WorkingHours, Shifts>();
  private readonly breaks = new Map<WorkingHours, number>();

  constructor(private readonly setting: Setting) {
    this.factors = Object.fromEntries(objectiveTerms(setting.problem));
    this.users = setting.problem.resources.map(() => []);
  }

  *build(): Steps<Project> {
    const { project } = this;
    const { problem } = this.setting;
    project.makespanWeight = this.factors.makespan ?? 0;
    for (const task of problem.tasks) {
      for (const { uses } of task.modes) {
        for (const { resource, amount } of uses) this.users[resource].push({ task, amount });
        yield;
      }
    }
    for (const [index, resource] of problem.resources.entries()) yield* this.addResource(resource, index);
    for (const task of problem.tasks) {
      const modes: Mode[] = [];
      for (const mode of task.modes) modes.push(yield* this.modeOf(task, mode));
      if (task.optional) modes.push(this.absenceOf(task, modes[0]));
      project.tasks.push(modes);
    }
    for (const precedence of problem.precedences) yield this.addPrecedence(precedence);
    for (const machines of problem.sameOrder ?? []) {
      const line = new Line(machines, problem, 'sameOrder()');
      for (const [index, task] of problem.tasks.entries()) yield line.add(task, index);
      for (const tasks of line.jobs.values()) project.orderedJobs.push([...tasks.values()]);
      for (const machine of machines) project.orderedMachines.add(machine);
    }
    return project;
  }

  private *addResource(resource: ResourceData, index: number): Steps<void> {
    const { calendars, horizon } = this.setting;
    const users = this.users[index];
    if (resource.kind === 'machine') {
      const families = users.length < 2 ? undefined : yield* familiesOf(resource, users);
      const setups = families ? { times: families.times, reach: 0 } : null;
      this.families[index] = families && new Map(users.map(({ task }, k) => [task, families.of[k]]));
      this.project.resources.push({ sharing: Sharing.Machine, capacity: 1, setups, bookings: [] });
    } else if (resource.kind === 'renewable')
      yield* this.addPool(users.length > 0 ? yield* calendars.capacityOf(resource) : []);
    else {
      const deliveries = [...(resource.deliveries ?? [])].sort((a, b) => a.at - b.at);
      const supply = deliveries.reduce((total, { at, amount }) => total + (at <= horizon ? amount : 0), resource.stock);
      this.budgets[index] = this.project.budgets.push(supply) - 1;
      yield* this.addPool(deliveries.length > 0 ? supplySteps(resource.stock, deliveries, horizon + 1, supply) : []);
    }
    yield;
  }

  private *addPool(steps: readonly CapacityStep[]): Steps<void> {
    let capacity = 0;
    for (const step of steps) {
      capacity = Math.max(capacity, step.capacity);
      yield;
    }
    const all = yield* mapInSteps(steps, ({ from, to, capacity: own }) => ({ from, to, amount: capacity - own }));
    this.project.resources.push({
      sharing: Sharing.Pool,
      capacity,
      setups: null,
      bookings: all.filter(({ amount }) => amount > 0),
    });
  }

  private *modeOf(task: TaskData, data: ModeData): Steps<Mode> {
    const { problem, horizon } = this.setting;
    const { release = 0, deadline = horizon, pinned } = task;
    const mode = new Mode();
    mode.shortest = minWork(data);
    mode.longest = maxWork(data);
    mode.earliest = Math.max(0, release, pinned ?? 0);
    mode.latestEnd = Math.min(deadline, horizon);
    mode.latest = Math.min(pinned ?? horizon, mode.latestEnd - mode.shortest);
    for (const { resource, amount } of data.uses) {
      const { sharing, capacity } = this.project.resources[resource];
      const use = { resource, from: 0, to: 0, followsEnd: true, amount };
      if (sharing === Sharing.Machine) mode.uses.push({ ...use, amount: this.families[resource]?.get(task) ?? 0 });
      else if (problem.resources[resource].kind === 'consumable') {
        mode.spending.push(this.budgets[resource], amount);
        // What is taken is held past the horizon, so the load is all that has been taken so far.
        if (amount <= capacity) mode.uses.push({ ...use, to: horizon + 1, followsEnd: false });
      } else if (amount <= capacity) mode.uses.push(use);
      else if (mode.shortest === 0) mode.longest = 0;
      else mode.latest = mode.earliest - 1;
    }
    if (mode.longest > 0) yield* this.addCalendars(task, data, mode);
    this.addCosts(task, mode);
    yield;
    return mode;
  }

  private *addCalendars(task: TaskData, data: ModeData, mode: Mode): Steps<void> {
    const { problem, calendars } = this.setting;
    const { resources } = this.project;
    const owners = calendarsOf(problem, task, data);
    if (task.stretch && owners.length > 0) {
      const hours = yield* calendars.hoursOf(owners);
      mode.shifts = this.shifts.get(hours) ?? new Shifts(hours.windows);
      this.shifts.set(hours, mode.shifts);
      return;
    }
    for (const owner of owners) {
      const hours = yield* calendars.hoursOf([owner]);
      if (!this.breaks.has(hours)) {
        const bookings = yield* mapInSteps(yield* calendars.breaksOf(hours), ([from, to]) => ({ from, to, amount: 0 }));
        this.breaks.set(hours, resources.push({ sharing: Sharing.Breaks, capacity: 1, setups: null, bookings }) - 1);
      }
      // Work that fits no window would be tried in each.
      if (hours.longest < mode.shortest) mode.latest = mode.earliest - 1;
      else mode.uses.push({ resource: this.breaks.get(hours) as number, from: 0, to: 0, followsEnd: true, amount: 0 });
    }
  }

  private addCosts({ due, release = 0, weight = 1 }: TaskData, mode: Mode): void {
    const { makespan, tardiness, lateTasks, flowTime } = this.factors;
    const add = (factor: number | undefined, pivot: number | undefined, most: number): void => {
      if (factor && pivot !== undefined)
        mode.hinges.push({ isAtEnd: true, sign: 1, pivot, weight: factor * weight, most });
    };
    if (makespan) mode.endTail = 0;
    add(tardiness, due, Infinity);
    add(lateTasks, due, 1);
    add(flowTime, release, Infinity);
  }

  private absenceOf({ weight = 1 }: TaskData, { shortest }: Mode): Mode {
    const cost = weight * (this.factors.absentTasks ?? 0);
    return Object.assign(new Mode(), {
      isAbsent: true,
      cost,
      shortest,
      longest: shortest,
      latest: this.setting.horizon,
    });
  }

  private addPrecedence(precedence: PrecedenceData): void {
    const { from, to, minLag = 0, maxLag } = precedence;
    const { arcs, tasks } = this.project;
    const [first, second] = pointsOf(precedence).map((point) => Number(point === 'end'));
    const presenceOf = (task: number): Uint8Array | null =>
      tasks[task].at(-1)?.isAbsent ? Uint8Array.from(tasks[task], ({ isAbsent }) => Number(!isAbsent)) : null;
    const [a, b, whenA, whenB] = [2 * from + first, 2 * to + second, presenceOf(from), presenceOf(to)];
    arcs.push({ from: a, to: b, lag: minLag, whenFrom: whenA, whenTo: whenB });
    if (maxLag !== undefined) arcs.push({ from: b, to: a, lag: 0 - maxLag, whenFrom: whenB, whenTo: whenA });
  }
}
