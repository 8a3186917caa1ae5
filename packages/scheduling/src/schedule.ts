import { atOnce, Expr, type Model, type Solution, type WhyOptions } from '@tautline/model';
import { planOf, tasksOf } from './compile/compile';
import { readScheduleDocument, type ScheduleDocument, scheduleDocument } from './document';
import { Draft } from './draft';
import type {
  ConsumableOptions,
  MachineOptions,
  OrderOptions,
  RenewableOptions,
  ReplanOptions,
  Resource,
  ScheduleOptions,
  TaskOptions,
  Time,
} from './options';
import { list, natural, oneOf, reject } from './problem/fields';
import { validTime } from './problem/times';
import type { Measure, PrecedenceOptions, ScheduledTask, ScheduleObjective, ScheduleProblem } from './problem/types';
import { MEASURES, validObjective, validProblem } from './problem/validate';
import { SharedModel } from './shared-model';
import { type ScheduleResult, type ScheduleSolveOptions, SolveCall } from './solve';
import { LazyTask, type Task } from './task';
import { WhyCall } from './why';

/** A scheduling problem in a planner's words. State resources, tasks and precedences, then call `solve()`. */
export class Schedule {
  readonly #draft: Draft;
  readonly #tasks = new Map<Task, number>();
  /** Made once the user reaches for it. Until then every solve compiles a model of its own. */
  #shared?: SharedModel;
  #measured = false;

  constructor(options: ScheduleOptions = {}) {
    this.#draft = new Draft(options);
  }

  /** A schedule from plain data, such as `readInstance` and `problem` give. Faults are reported with their path. */
  static from(problem: ScheduleProblem): Schedule {
    const valid = validProblem(problem);
    const {
      name,
      clock,
      horizon,
      resources,
      tasks,
      precedences,
      sameOrder = [],
      sameResource = [],
      orders = [],
    } = valid;
    const schedule = new Schedule({ name, horizon, ...clock });
    const draft = schedule.#draft;
    for (const resource of resources) draft.keepResource(resource);
    for (const task of tasks) schedule.#handOut(draft.keepTask(task));
    for (const precedence of precedences) draft.precedences.push(precedence);
    for (const machines of sameOrder) draft.addSameOrder(machines);
    for (const pair of sameResource) draft.addSameResource(pair);
    for (const { name: order, tasks: members, ...terms } of orders) draft.addOrder(order, members, terms);
    draft.previous = valid.previous;
    draft.objective = valid.objective;
    return schedule;
  }

  /** The schedule in a document, given as JSON text or as parsed data. Any fault throws a `DocumentError`. */
  static fromDocument(document: unknown): Schedule {
    return Schedule.from(readScheduleDocument(document));
  }

  /** The schedule as versioned data, for `JSON.stringify`. It must have no constraint or objective of your own. */
  toDocument(): ScheduleDocument {
    if (this.#modelDecides || this.#shared?.ownConstraints.length) {
      throw new Error(
        "A schedule's document would lose your own constraints and objective. Store toDocument(schedule.compile()).",
      );
    }
    return scheduleDocument(this.problem);
  }

  /** All that was stated through the schedule, as plain data. What was added to `model` is not in it. */
  get problem(): ScheduleProblem {
    const problem = this.#draft.snapshot();
    return this.#modelDecides ? { ...problem, objective: {} } : problem;
  }

  /** The tasks, in the order in which they were stated. */
  get tasks(): Task[] {
    return [...this.#tasks.keys()];
  }

  /** The resources, in the order in which they were stated. */
  get resources(): Resource[] {
    return [...this.#draft.handles.keys()];
  }

  /** Where variables and constraints of your own go. It lacks the schedule's constraints until `compile()`. */
  get model(): Model {
    return this.#share().model;
  }

  /** Adds a resource that handles one task at a time. */
  machine(name: string, options: MachineOptions = {}): Resource {
    return this.#editable.addResource('machine', name, options);
  }

  /** Adds a resource that tasks share up to its capacity, such as a crew. */
  renewable(name: string, capacity: number, options: RenewableOptions = {}): Resource {
    return this.#editable.addResource('renewable', name, options, { capacity });
  }

  /** Adds a resource that tasks use up when they start, such as a budget or a material. */
  consumable(name: string, stock: number, options: ConsumableOptions = {}): Resource {
    return this.#editable.addResource('consumable', name, options, { stock });
  }

  /** Adds a task. It needs a `duration`, or `modes` that have one. */
  task(name: string, options: TaskOptions): Task {
    if (this.#measured) throw new Error('Add every task before calling measure(), which covers those stated so far.');
    return this.#handOut(this.#editable.addTask(name, options));
  }

  /** Links two tasks: by default, `second` starts once `first` has ended. It holds if both are present. */
  precedence(first: Task, second: Task, options: PrecedenceOptions = {}): void {
    this.chain([first, second], options);
  }

  /** Links each task to the next, as `precedence` does. The order holds across absent tasks too. */
  chain(tasks: readonly Task[], options: PrecedenceOptions = {}): void {
    this.#editable.addChain(this.#indicesOf(tasks, 'The linked tasks'), options);
  }

  /** Makes tasks an order: they are all present or all absent, and it is late by the last of their ends. */
  order(name: string, tasks: readonly Task[], options: OrderOptions = {}): void {
    if (this.#measured) throw new Error('Add every order before calling measure(), which covers those stated so far.');
    this.#editable.addOrder(name, this.#indicesOf(tasks, 'The tasks of order()'), options, (order) => {
      const used = order.tasks.find((task) => order.optional && this.#shared?.takesAsPresent(task));
      if (used === undefined) return;
      throw new Error(
        `State the optional order "${name}" before using an expression of "${this.#draft.tasks[used].name}".`,
      );
    });
  }

  /** Where their modes offer both tasks a choice of resources, they take the same. It holds if both are present. */
  sameResource(first: Task, second: Task): void {
    this.#editable.addSameResource(this.#indicesOf([first, second], 'The tasks of sameResource()'));
  }

  /** The jobs, told by each task's `job`, pass all these machines in one order. A job may skip some of them. */
  sameOrder(machines: readonly Resource[]): void {
    const indexOf = (machine: unknown, place: string): number =>
      this.#draft.handles.get(machine as Resource) ?? reject(place, 'a machine of this schedule', machine);
    this.#editable.addSameOrder(list(machines, 'The machines of sameOrder()', indexOf));
  }

  /** Sets what to minimise, in place of the makespan: a measure, factors by measure, or any expression. */
  minimize(objective: Measure | ScheduleObjective | Expr): void {
    if (objective instanceof Expr) {
      this.model.minimize(objective);
      return;
    }
    if (this.#shared?.hasOwnObjective) throw new Error('The schedule has an expression as its objective already.');
    const factors = typeof objective === 'string' ? { [oneOf(objective, 'The objective', MEASURES)]: 1 } : objective;
    this.#editable.objective = validObjective(factors, 'The objective');
  }

  /** Sets an expression to maximise, in place of minimising the makespan. */
  maximize(objective: Expr): void {
    this.model.maximize(objective);
  }

  /** A measure as an expression, for a constraint or an objective of your own. No task can be added afterwards. */
  measure(measure: Measure): Expr {
    oneOf(measure, 'The measure', MEASURES);
    this.#requireHorizon(`measure('${measure}')`);
    this.#measured = true;
    return this.#share().measure(measure);
  }

  /** Completes `model` and returns it, for a `Solver` of your own. The schedule cannot be changed afterwards. */
  compile(): Model {
    return atOnce(this.#share().completing()).model;
  }

  /** The schedule in a solution of the model that `compile()` returned. */
  read(solution: Solution): ScheduledTask[] {
    const compiled = this.#shared?.compiled;
    if (!compiled) throw new Error('This solution lacks the schedule. Solve the model that compile() returns.');
    return atOnce(tasksOf(this.#draft, atOnce(planOf(compiled.variables, solution))));
  }

  /** Looks for the best schedule. Without a limit, it runs until that is proved best or none is shown to exist. */
  async solve(options: ScheduleSolveOptions = {}): Promise<ScheduleResult> {
    return new SolveCall(this.problem, this.#shared, options).run();
  }

  /** The names of a minimal set of constraints that clash, such as "deadline of paint". Empty if a schedule exists. */
  async conflict(options?: WhyOptions & ReplanOptions): Promise<string[]> {
    return new WhyCall(this.problem, this.#shared, options).blame('conflict');
  }

  /** The names of as few constraints as possible without which a schedule exists. Empty if one does already. */
  async correction(options?: WhyOptions & ReplanOptions): Promise<string[]> {
    return new WhyCall(this.problem, this.#shared, options).blame('correction');
  }

  /** The names of a minimal set of constraints that keep a task from starting at a time; null if it can. */
  async whyNot(task: Task, start: Time, options?: WhyOptions & ReplanOptions): Promise<string[] | null> {
    const index = this.#tasks.get(task) ?? reject('The task of whyNot()', 'a task of this schedule', task);
    const place = 'The start of whyNot()';
    const time = natural(validTime(start, place, this.#draft.clock), place);
    if (this.#shared) this.#requireHorizon('whyNot()');
    return new WhyCall(this.problem, this.#shared, options).whyNot(index, time);
  }

  get #editable(): Draft {
    if (this.#shared?.isFinal)
      throw new Error('The schedule is part of its model now and cannot change. Add to schedule.model.');
    return this.#draft;
  }

  /** Whether the objective's value takes the model to work out, and not the measures alone. */
  get #modelDecides(): boolean {
    return this.#shared !== undefined && (this.#shared.hasOwnObjective || this.model.softConstraints.length > 0);
  }

  #indicesOf(tasks: unknown, place: string): number[] {
    return list(
      tasks,
      place,
      (task, at) => this.#tasks.get(task as Task) ?? reject(at, 'a task of this schedule', task),
    );
  }

  #handOut(index: number): Task {
    const data = this.#draft.tasks[index];
    const task = new LazyTask(data.name, () => {
      this.#requireHorizon(`An expression of "${data.name}"`);
      return this.#share().variablesOf(index);
    });
    this.#tasks.set(task, index);
    return task;
  }

  #share(): SharedModel {
    this.#shared ??= new SharedModel(this.#draft);
    return this.#shared;
  }

  #requireHorizon(what: string): void {
    if (this.#draft.horizon !== undefined) return;
    throw new Error(
      `${what} needs a horizon, since constraints of your own could push tasks past any that is worked out. ` +
        'Give a time by which all tasks must end: new Schedule({ horizon }).',
    );
  }
}
