import { Expr, Model, type Objective, type Solution, Solver, type WhyOptions } from '@tautline/model';
import { type CompiledProblem, compileProblem, postConstraints } from './compile/compile';
import { measureExpression, postObjective } from './compile/objective';
import { createTaskVariables, type Frame, frameOf, type TaskVariables } from './compile/task-variables';
import { readScheduleDocument, type ScheduleDocument, scheduleDocument } from './document';
import { Draft } from './draft';
import type {
  ConsumableOptions,
  MachineOptions,
  RenewableOptions,
  Resource,
  ScheduleOptions,
  TaskOptions,
  Time,
} from './options';
import { list, natural, oneOf, reject } from './problem/fields';
import type { Measure, PrecedenceOptions, ScheduledTask, ScheduleObjective, ScheduleProblem } from './problem/types';
import { MEASURES, validObjective, validProblem, validTime } from './problem/validate';
import { type ScheduleResult, type ScheduleSolveOptions, solveCompiled } from './solve';
import { LazyTask, type Task } from './task';
import { namesOf, whyNotAt, withRoomFor } from './why';

/** A scheduling problem in a planner's words. State resources, tasks and precedences, then call `solve()`. */
export class Schedule {
  readonly #draft: Draft;
  readonly #tasks = new Map<Task, number>();
  readonly #variables: TaskVariables[] = [];
  /** Made once the user reaches for it. Until then every solve compiles a model of its own. */
  #model?: Model;
  #compiled?: CompiledProblem;
  #postedObjective?: Objective;
  /** How many of the model's constraints are the schedule's. */
  #postedConstraints = 0;
  #measured = false;

  constructor(options: ScheduleOptions = {}) {
    this.#draft = new Draft(options);
  }

  /** A schedule from plain data, such as `readInstance` and `problem` give. Faults are reported with their path. */
  static from(problem: ScheduleProblem): Schedule {
    const { name, clock, horizon, resources, tasks, precedences, objective } = validProblem(problem);
    const schedule = new Schedule({ name, horizon, ...clock });
    const draft = schedule.#draft;
    for (const resource of resources) draft.keepResource(resource);
    for (const task of tasks) schedule.#handOut(draft.keepTask(task));
    for (const precedence of precedences) draft.precedences.push(precedence);
    draft.objective = objective;
    return schedule;
  }

  /** The schedule in a document, given as JSON text or as parsed data. Any fault throws a `DocumentError`. */
  static fromDocument(document: unknown): Schedule {
    return Schedule.from(readScheduleDocument(document));
  }

  /** The schedule as versioned data, for `JSON.stringify`. It must have no constraint or objective of your own. */
  toDocument(): ScheduleDocument {
    if (this.#modelDecides || (this.#model?.constraints.length ?? 0) > this.#postedConstraints) {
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
    this.#model ??= new Model();
    return this.#model;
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
    const indexOf = (task: unknown, place: string): number =>
      this.#tasks.get(task as Task) ?? reject(place, 'a task of this schedule', task);
    this.#editable.addChain(list(tasks, 'The linked tasks', indexOf), options);
  }

  /** Sets what to minimise, in place of the makespan: a measure, factors by measure, or any expression. */
  minimize(objective: Measure | ScheduleObjective | Expr): void {
    if (objective instanceof Expr) {
      this.model.minimize(objective);
      return;
    }
    if (this.#ownObjective) throw new Error('The schedule has an expression as its objective already.');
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
    return this.#posting(() => measureExpression(measure, this.#draft.tasks, this.#allVariables(this.#frame())));
  }

  /** Completes `model` and returns it, for a `Solver` of your own. The schedule cannot be changed afterwards. */
  compile(): Model {
    return this.#posting(() => this.#compileShared()).model;
  }

  /** The schedule in a solution of the model that `compile()` returned. */
  read(solution: Solution): ScheduledTask[] {
    if (!this.#compiled) throw new Error('This solution lacks the schedule. Solve the model that compile() returns.');
    return this.#compiled.read(solution);
  }

  /** Looks for the best schedule. Without a limit, it runs until that is proved best or none is shown to exist. */
  async solve(options: ScheduleSolveOptions = {}): Promise<ScheduleResult> {
    return solveCompiled(this.problem, () => this.#compileForRun(), options);
  }

  /** The names of a minimal set of constraints that clash, such as "deadline of paint". Empty if a schedule exists. */
  async conflict(options?: WhyOptions): Promise<string[]> {
    return namesOf(await new Solver(this.#compileForRun().model).conflict(options));
  }

  /** The names of as few constraints as possible without which a schedule exists. Empty if one does already. */
  async correction(options?: WhyOptions): Promise<string[]> {
    return namesOf(await new Solver(this.#compileForRun().model).correction(options));
  }

  /** The names of a minimal set of constraints that keep a task from starting at a time; null if it can. */
  async whyNot(task: Task, start: Time, options?: WhyOptions): Promise<string[] | null> {
    const index = this.#tasks.get(task) ?? reject('The task of whyNot()', 'a task of this schedule', task);
    const place = 'The start of whyNot()';
    const time = natural(validTime(start, place, this.#draft.clock), place);
    if (this.#model) this.#requireHorizon('whyNot()');
    const compiled = this.#model ? this.#compileForRun() : compileProblem(withRoomFor(this.problem, time));
    return whyNotAt(compiled, index, time, options);
  }

  get #editable(): Draft {
    if (this.#compiled)
      throw new Error('The schedule is part of its model now and cannot change. Add to schedule.model.');
    return this.#draft;
  }

  /** Whether the model's objective is the user's expression. */
  get #ownObjective(): boolean {
    return this.#model?.statedObjectives.some((objective) => objective !== this.#postedObjective) ?? false;
  }

  /** Whether the objective's value takes the model to work out, and not the measures alone. */
  get #modelDecides(): boolean {
    return this.#ownObjective || (this.#model?.softConstraints.length ?? 0) > 0;
  }

  #handOut(index: number): Task {
    const data = this.#draft.tasks[index];
    const task = new LazyTask(data.name, () => {
      this.#requireHorizon(`An expression of "${data.name}"`);
      this.#variables[index] ??= this.#posting(() => createTaskVariables(this.#frame(), data));
      return this.#variables[index];
    });
    this.#tasks.set(task, index);
    return task;
  }

  #posting<T>(post: () => T): T {
    const before = this.model.constraints.length;
    const result = post();
    this.#postedConstraints += this.model.constraints.length - before;
    return result;
  }

  #requireHorizon(what: string): void {
    if (this.#draft.horizon !== undefined) return;
    throw new Error(
      `${what} needs a horizon, since constraints of your own could push tasks past any that is worked out. ` +
        'Give a time by which all tasks must end: new Schedule({ horizon }).',
    );
  }

  #frame(): Frame {
    return frameOf(this.model, this.#draft);
  }

  #allVariables(frame: Frame): TaskVariables[] {
    for (const [i, task] of this.#draft.tasks.entries()) this.#variables[i] ??= createTaskVariables(frame, task);
    return this.#variables;
  }

  #compileShared(): CompiledProblem {
    if (this.#compiled) return this.#compiled;
    const frame = this.#frame();
    const variables = this.#allVariables(frame);
    const compiled = postConstraints(frame, variables);
    if (!this.#ownObjective) {
      postObjective(frame, variables, false);
      this.#postedObjective = this.model.statedObjectives[0];
    }
    this.#compiled = compiled;
    return compiled;
  }

  #compileForRun(): CompiledProblem {
    return this.#model ? this.#posting(() => this.#compileShared()) : compileProblem(this.problem);
  }
}
