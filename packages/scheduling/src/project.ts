// A problem in the terms of the solver's list decoder, so that there can be a schedule before there is a model.
import type { Steps } from '@tautline/model';
import { Mode, Project, Sharing, Shifts } from '@tautline/search';
import { familiesOf } from './compile/machines';
import { followedTasks } from './compile/measures';
import { supplySteps } from './compile/stocks';
import type { Frame } from './compile/task-variables';
import { mapInSteps } from './pacer';
import type { WorkingHours } from './problem/calendars';
import { Line } from './problem/line';
import { familyOf, maxWork, minWork, pointsOf } from './problem/modes';
import { type CapacityStep, calendarOfResource, calendarsOf, earliestOf, sinceOf } from './problem/periods';
import { previousPlaces } from './problem/previous';
import { matchingModes } from './problem/same-resource';
import type { MachineData, ModeData, OrderData, PrecedenceData, ResourceData, TaskData } from './problem/types';
import { ProjectCosts, type Standing } from './project-costs';

export type Setting = Omit<Frame, 'model'>;

/** A task with all that bounds its start and end. */
interface Dated {
  readonly task: TaskData;
  readonly earliest: number;
  readonly latest: number;
  readonly deadline: number;
}

/** Its tasks, their modes and its first resources are the problem's. An optional task has one more mode, its last. */
export class ProjectBuilder {
  private readonly project = new Project();
  private readonly costs: ProjectCosts;
  private readonly since: number;
  /** By resource: the tasks that may use it, once for each mode; and for a machine with set-ups, their families. */
  private readonly users: { readonly task: TaskData; readonly amount: number }[][];
  private readonly families: (Map<TaskData, number> | undefined)[] = [];
  /** By resource: its number as a budget, if it is a consumable. */
  private readonly budgets: number[] = [];
  /** By resource: what all modes of all tasks produce of it. */
  private readonly products: number[];
  private readonly shifts = new Map<WorkingHours, Shifts>();
  private readonly breaks = new Map<WorkingHours, number>();

  constructor(private readonly setting: Setting) {
    this.costs = new ProjectCosts(setting.problem);
    this.since = earliestOf(setting.problem.tasks);
    this.products = setting.problem.resources.map(() => 0);
    this.users = setting.problem.resources.map(() => []);
  }

  *build(): Steps<Project> {
    const { project } = this;
    const { problem } = this.setting;
    project.makespanWeight = this.costs.factors.makespan ?? 0;
    for (const task of problem.tasks) {
      for (const { uses, produces = [] } of task.modes) {
        for (const { resource, amount } of produces) this.products[resource] += amount;
        for (const { resource, amount } of uses) this.users[resource].push({ task, amount });
        yield;
      }
    }
    for (const [index, resource] of problem.resources.entries()) yield* this.addResource(resource, index);
    yield* this.addTasks();
    for (const pair of problem.sameResource ?? []) yield this.addSameResource(pair);
    for (const precedence of problem.precedences) yield this.addPrecedence(precedence);
    for (const machines of problem.sameOrder ?? []) {
      const line = new Line(machines, problem, 'sameOrder()');
      for (const [index, task] of problem.tasks.entries()) yield line.add(task, index);
      for (const tasks of line.jobs.values()) project.orderedJobs.push([...tasks.values()]);
      for (const machine of machines) project.orderedMachines.add(machine);
    }
    return project;
  }

  private *addTasks(): Steps<void> {
    const { project, costs } = this;
    const { problem, orders, horizon } = this.setting;
    const places = previousPlaces(problem);
    const followed = yield* followedTasks(problem, (from, to) => orders.of(from) === orders.of(to));
    const ties = new Map(problem.orders?.map((order) => [order, project.tieCount++]));
    for (const [i, task] of problem.tasks.entries()) {
      const order = orders.of(i);
      const standing: Standing = { order, isFirst: order?.tasks[0] === i, isLast: !followed.has(i), former: places[i] };
      const isFrozen = (places[i]?.start ?? Infinity) < (problem.previous?.frozenUntil ?? -Infinity);
      const modes: Mode[] = [];
      for (const [m, data] of task.modes.entries()) {
        const mode = yield* this.modeOf(this.withDates(task, standing, isFrozen), data);
        if (m !== ((isFrozen ? places[i]?.mode : undefined) ?? task.pinnedMode ?? m)) mode.latest = mode.earliest - 1;
        costs.add(mode, i, m, standing);
        modes.push(mode);
      }
      if (orders.isOptional(i) && !isFrozen) {
        const { shortest } = modes[0];
        const absence = {
          isAbsent: true,
          cost: costs.ofAbsence(i, standing),
          shortest,
          longest: shortest,
          latest: horizon,
        };
        modes.push(Object.assign(new Mode(), absence));
      }
      for (const mode of order?.optional ? modes : [])
        mode.ties.push(ties.get(order as OrderData) as number, Number(mode.isAbsent));
      project.tasks.push(modes);
    }
  }

  /** The task with the dates of its order and of a frozen plan as its own. */
  private withDates(task: TaskData, { order, former }: Standing, isFrozen: boolean): Dated {
    const { problem, horizon } = this.setting;
    const since = sinceOf(task);
    const opening = (isFrozen ? former?.start : since < 0 ? since : problem.previous?.frozenUntil) ?? since;
    return {
      task,
      earliest: Math.max(since, opening, task.release ?? since, order?.release ?? since, task.pinned ?? since),
      latest: Math.min(task.pinned ?? horizon, isFrozen ? opening : horizon),
      deadline: Math.min(horizon, task.deadline ?? horizon, order?.deadline ?? horizon),
    };
  }

  /** Each mode is known by the first mode of the second task that it goes with. */
  private addSameResource(pair: readonly number[]): void {
    const { project } = this;
    const matches = matchingModes(this.setting.problem, pair);
    const [first, second] = pair.map((task) => project.tasks[task].filter(({ isAbsent }) => !isAbsent));
    const tie = project.tieCount++;
    const note = (mode: Mode, row: readonly boolean[] | undefined): void => {
      if (row?.includes(true)) mode.ties.push(tie, row.indexOf(true));
      else mode.latest = mode.earliest - 1;
    };
    for (const [m, mode] of first.entries()) note(mode, matches[m]);
    for (const [m, mode] of second.entries())
      note(
        mode,
        matches.find((row) => row[m]),
      );
  }

  private *addMachine(machine: MachineData, index: number): Steps<void> {
    const { problem, calendars } = this.setting;
    const users = this.users[index];
    const { initialFamily, setupsInWorkingTime } = machine;
    const isSetUp = initialFamily !== undefined && users.every(({ task }) => sinceOf(task) === 0);
    const turns = [...users.map(({ task }) => familyOf(task)), ...(isSetUp ? [initialFamily] : [])].map((family) => ({
      family,
    }));
    const families = turns.length < 2 ? undefined : yield* familiesOf(machine, turns);
    const calendar = calendarOfResource(problem, machine, this.since);
    const hours = setupsInWorkingTime && calendar.breaks.length > 0 ? yield* calendars.hoursOf([calendar]) : undefined;
    const setups = families
      ? { times: families.times, reach: 0, shifts: hours ? new Shifts(hours.windows) : null }
      : null;
    const bookings = families && isSetUp ? [{ from: -1, to: 0, amount: families.of[users.length] }] : [];
    this.families[index] = families && new Map(users.map(({ task }, k) => [task, families.of[k]]));
    this.project.resources.push({ sharing: Sharing.Machine, capacity: 1, setups, bookings });
  }

  private *addResource(resource: ResourceData, index: number): Steps<void> {
    const { calendars, horizon } = this.setting;
    const users = this.users[index];
    if (resource.kind === 'machine') yield* this.addMachine(resource, index);
    else if (resource.kind === 'renewable')
      yield* this.addPool(users.length > 0 ? yield* calendars.capacityOf(resource, this.since) : []);
    else {
      const deliveries = [...(resource.deliveries ?? [])].sort((a, b) => a.at - b.at);
      const supply = deliveries.reduce((total, { at, amount }) => total + (at <= horizon ? amount : 0), resource.stock);
      this.budgets[index] = this.project.budgets.push(supply) - 1;
      const whole = { from: this.since, to: horizon + 1, capacity: supply };
      const produced = this.products[index];
      yield* this.addPool(
        deliveries.length + produced > 0 ? supplySteps(resource.stock, deliveries, whole) : [],
        produced,
      );
    }
    yield;
  }

  private *addPool(steps: readonly CapacityStep[], produced = 0): Steps<void> {
    let capacity = 0;
    for (const step of steps) {
      capacity = Math.max(capacity, produced + step.capacity);
      yield;
    }
    const all = yield* mapInSteps(steps, ({ from, to, capacity: own }) => ({ from, to, amount: capacity - own }));
    this.project.resources.push({
      sharing: Sharing.Pool,
      capacity,
      setups: null,
      bookings: all.filter(({ amount }) => amount > 0),
      produced: produced || undefined,
    });
  }

  private *modeOf({ task, earliest, latest, deadline }: Dated, data: ModeData): Steps<Mode> {
    const { problem, horizon } = this.setting;
    const mode = new Mode();
    mode.shortest = minWork(data);
    mode.longest = maxWork(data);
    mode.earliest = earliest;
    mode.latestEnd = deadline;
    mode.latest = Math.min(latest, deadline - mode.shortest);
    for (const { resource, amount } of data.uses) {
      const { sharing, capacity } = this.project.resources[resource];
      const use = { resource, from: 0, to: 0, followsEnd: true, amount };
      if (sharing === Sharing.Machine) mode.uses.push({ ...use, amount: this.families[resource]?.get(task) ?? 0 });
      else if (problem.resources[resource].kind === 'consumable') {
        mode.spending.push(this.budgets[resource], amount);
        // What is taken is held past the horizon, so the load is all that has been taken so far.
        if (amount <= capacity) mode.uses.push({ ...use, to: horizon + 1 - this.since, followsEnd: false });
      } else if (amount <= capacity) mode.uses.push(use);
      else if (mode.shortest === 0) mode.longest = 0;
      else mode.latest = mode.earliest - 1;
    }
    for (const { resource, amount } of data.produces ?? []) {
      mode.spending.push(this.budgets[resource], -amount);
      mode.fills.push({ resource, isAtEnd: true, offset: 0, until: horizon + 1, amount });
    }
    if (mode.longest > 0) yield* this.addCalendars(task, data, mode);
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
