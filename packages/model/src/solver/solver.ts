import { type DomainChange as Change, type Domain, describeValue } from '@tautline/core';
import type { Task } from '@tautline/search';
import { EventEmitter } from 'eventemitter3';
import type { Constraint, IntVar } from '../expressions/nodes';
import { type AddedConstraint, type AddOptions, checkAddition, Model } from '../model';
import { Inquiry } from '../why/inquiry';
import type { Culprit, WhyOptions } from '../why/types';
import { Call } from './call';
import { checkSolutionsOptions, checkSolveOptions, checkSolverOptions } from './check-options';
import { describeAdded, type PropagatorInfo } from './describe';
import type { Domains } from './domains';
import { Engines, type Work } from './engines';
import { finish, finishInSlices, nextTurn } from './event-loop';
import { Journal } from './journal';
import { Listing } from './listing';
import { Optimization } from './optimization';
import type { SolutionsOptions, SolveOptions, SolverOptions } from './options';
import type { Setting } from './prepare';
import { Question } from './question';
import type { Progress, Solutions, SolveResult } from './result';
import type { Run } from './run';
import type { Runtime } from './runtime';
import type { Solution } from './solution';

/** How one variable's domain differs from what the last `propagate` gave, or at first from what was declared. */
export interface DomainChange {
  /** The variable. */
  readonly variable: IntVar;
  /** Its domain then. */
  readonly before: Domain;
  /** Its domain now. */
  readonly after: Domain;
}

/** A solver's events, each with its arguments. */
export interface SolverEvents {
  /** A solution that is better than the last, or the next of an enumeration. */
  solution: [solution: Solution];
  /** A tighter proven bound on the objective. */
  bound: [bound: number];
  /** The state of the search, about five times a second. */
  progress: [progress: Progress];
  /** What `propagate` changed, if anything. */
  domain: [changes: readonly DomainChange[], domains: Domains];
}

/** Solves a model, and follows it as it grows. */
export class Solver extends EventEmitter<SolverEvents> {
  /** @internal */
  readonly journal: Journal;
  /** @internal */
  readonly options: SolverOptions;
  private readonly engines: Engines;
  /** The search that has frames open on the engines. One that was stopped stays, so that it can go on. */
  private run: Run | undefined;
  private isBusy = false;

  constructor(
    /** The model that it solves. */
    readonly model: Model,
    options?: SolverOptions,
  ) {
    super();
    if (!(model instanceof Model)) throw new TypeError(`A Solver needs a Model, but got ${describeValue(model)}`);
    this.options = checkSolverOptions(model, options);
    this.journal = new Journal(model);
    this.engines = new Engines(this.journal);
  }

  /** The work done so far by all calls that solve or propagate. */
  get stats(): Work {
    return this.engines.work;
  }

  /**
   * Finds a solution, or the best one, and gives the event loop a turn about every 16 ms. After a stop, another call
   * goes on with the same search, unless the model, the solver or the assumptions have changed.
   */
  async solve(options?: SolveOptions): Promise<SolveResult> {
    const task = this.solving(options);
    task.next();
    await undefined;
    return finishInSlices(task);
  }

  /** As `solve`, but blocks until it ends. */
  solveSync(options?: SolveOptions): SolveResult {
    return finish(this.solving(options));
  }

  /** Every solution, each once and only when asked for. An objective is evaluated but not optimised. */
  solutions(options?: SolutionsOptions): Solutions {
    const checked = checkSolutionsOptions(this.model, options);
    const list = (): Generator<Solution | undefined, void, void> => this.listing(checked, solutions);
    const solutions = {
      result: undefined as SolveResult | undefined,
      *[Symbol.iterator](): Iterator<Solution> {
        for (const solution of list()) if (solution !== undefined) yield solution;
      },
      async *[Symbol.asyncIterator](): AsyncIterator<Solution> {
        for (const solution of list()) {
          if (solution === undefined) await nextTurn();
          else yield solution;
        }
      },
    };
    return solutions;
  }

  /** Opens a frame. `pop` takes back all that is added to the solver in it. */
  push(): void {
    this.interrupt('push()');
    this.journal.frames.push([]);
  }

  /** Closes the latest frame. */
  pop(): void {
    this.interrupt('pop()');
    if (this.journal.depth === 0) throw new RangeError('pop() has no push() to match');
    this.journal.frames.pop();
    for (const runtime of this.engines.built) runtime.unwind();
  }

  /** Requires a constraint to hold in this solver, until the current frame is popped. The model is not changed. */
  add(constraint: Constraint, options?: AddOptions): void {
    const added = checkAddition(this.model, constraint, options);
    this.interrupt('add()');
    const frame = this.journal.frames[this.journal.depth];
    frame.push(added);
    try {
      this.withRuntime((runtime) => runtime.catchUp(this.journal.extent));
    } catch (error) {
      frame.pop();
      throw error;
    }
  }

  /** Switches off the constraints with this name, whatever is pushed or popped, until `enable`. */
  disable(name: string): void {
    this.switch('disable()', name, false);
  }

  /** Switches the constraints with this name on again. */
  enable(name: string): void {
    this.switch('enable()', name, true);
  }

  /** The domains that propagation leaves, with no search; null if it fails. */
  propagate(): Domains | null {
    this.interrupt('propagate()');
    const { extent } = this.journal;
    const changes: Change<IntVar>[] | undefined = this.listenerCount('domain') > 0 ? [] : undefined;
    const domains = this.withRuntime(function* (runtime) {
      yield* runtime.catchUp(extent);
      return (yield* runtime.settle()) ? runtime.snapshot(changes) : null;
    });
    const reported = changes
      ?.map(({ variable, before = variable.domain, after }) => ({ variable, before, after }))
      .filter(({ before, after }) => !before.equals(after));
    if (domains !== null && reported?.length) this.emit('domain', reported, domains);
    return domains;
  }

  /**
   * Constraints that clash, none of which can be spared; empty if there is a solution. Objectives and soft constraints
   * play no part. This and its two sisters reject with a `StoppedError` if a limit comes before the proof.
   */
  async conflict(options?: WhyOptions): Promise<Culprit[]> {
    return this.inquire('conflict()', options).conflict();
  }

  /** As few constraints as possible without which the rest have a solution; empty if there is one already. */
  async correction(options?: WhyOptions): Promise<Culprit[]> {
    return this.inquire('correction()', options).correction();
  }

  /**
   * Constraints that together rule a value out, none of which can be spared; null if some solution has the value.
   * It is empty if the declared domains and the structural constraints rule it out alone.
   */
  async whyNot(variable: IntVar, value: number, options?: WhyOptions): Promise<Culprit[] | null> {
    return this.inquire('whyNot()', options).whyNot(variable, value);
  }

  /** The propagators, levels and events that a constraint gets, or all constraints with a name. */
  describe(constraint: Constraint | string): PropagatorInfo[] {
    const added =
      typeof constraint === 'string'
        ? this.named('describe()', constraint)
        : [
            this.journal.all().find((each) => each.constraint === constraint) ??
              checkAddition(this.model, constraint, undefined),
          ];
    return describeAdded(added, this.options.learning ?? true);
  }

  /** @internal Throws if the solver is at work. */
  checkIdle(place: string): void {
    if (!this.isBusy) return;
    throw new Error(
      `${place} was called while this solver is solving; await that call, abort it, or use another Solver`,
    );
  }

  private inquire(place: string, options: WhyOptions | undefined): Inquiry {
    this.checkIdle(place);
    return new Inquiry(this.journal, options, place);
  }

  /** Its first step only claims the solver. */
  private *solving(options: SolveOptions | undefined): Task<SolveResult> {
    const checked = checkSolveOptions(this.model, options);
    this.checkIdle('solve()');
    this.isBusy = true;
    try {
      const call = new Call(checked, this.engines);
      const stopped = this.run instanceof Optimization && this.run.setting.question.isStill(checked.assumptions);
      const known = stopped ? this.run?.solution : undefined;
      const run = stopped ? (this.run as Run) : this.begin(checked.assumptions, (setting) => new Optimization(setting));
      yield;
      const steps = this.follow(run, call, known);
      for (;;) {
        const step = steps.next();
        if (step.done) return step.value;
        if (step.value === undefined) yield;
      }
    } finally {
      this.isBusy = false;
    }
  }

  private *listing(
    options: SolutionsOptions & { readonly assumptions: Constraint[] },
    outcome: { result: SolveResult | undefined },
  ): Generator<Solution | undefined, void, void> {
    this.checkIdle('solutions()');
    const run = this.begin(options.assumptions, (setting) => new Listing(setting, options.over));
    const steps = this.follow(run, new Call(options, this.engines), undefined);
    outcome.result = undefined;
    // Between solutions the solver is not busy, so a loop that is left half way does not lock it.
    let isWorking = false;
    try {
      for (;;) {
        if (this.run !== run)
          throw new Error('The solver was used or changed in the middle of solutions(); finish the loop first');
        this.isBusy = isWorking = true;
        const step = steps.next();
        if (step.done) {
          outcome.result = step.value;
          return;
        }
        if (step.value !== undefined) this.isBusy = isWorking = false;
        yield step.value;
      }
    } finally {
      if (isWorking) this.isBusy = false;
      if (this.run === run) this.endRun();
    }
  }

  /** Runs a search within a call's limits. Yields each new solution, and nothing at the end of each slice of time. */
  private *follow(
    run: Run,
    call: Call,
    known: Solution | undefined,
  ): Generator<Solution | undefined, SolveResult, void> {
    let reported = known;
    let verified: Solution | undefined;
    let { bound } = run;
    const verify = (solution: Solution): Solution => {
      if (solution !== verified) verified = this.guarded(() => run.setting.question.verified(solution));
      return solution;
    };
    for (let isDone = false; ; isDone = this.guarded(() => run.steps.next().done === true)) {
      if (run.solution !== reported) {
        reported = run.solution as Solution;
        call.noteSolution();
        // A solution that nobody looks at before a better one comes is not worth checking.
        if (run instanceof Listing || this.listenerCount('solution') > 0) this.emit('solution', verify(reported));
        yield reported;
      }
      if (run.bound !== bound && run.bound !== undefined) this.emit('bound', run.bound);
      bound = run.bound;
      let reason = isDone ? ('complete' as const) : call.stopReason(run);
      if (reason === undefined && call.sliceIsOver) {
        const progress = call.progressIfDue(run);
        if (progress !== undefined) this.emit('progress', progress);
        yield undefined;
        call.beginSlice();
        reason = call.stopReason(run);
      }
      if (reason === undefined) continue;
      const result = call.result(reported && verify(reported), bound, reason);
      if (isDone) this.endRun();
      return result;
    }
  }

  private begin(assumptions: readonly Constraint[], create: (setting: Setting) => Run): Run {
    this.endRun();
    this.run = create({
      question: new Question(this.journal, assumptions),
      engines: this.engines,
      options: this.options,
    });
    return this.run;
  }

  private endRun(): void {
    this.run?.close();
    this.run = undefined;
  }

  private interrupt(place: string): void {
    this.checkIdle(place);
    this.endRun();
  }

  /** Does some work on the main engine, at once. A propagator that calls back into the solver finds it busy. */
  private withRuntime<Result>(work: (runtime: Runtime) => Task<Result>): Result {
    this.engines.pauseAt(Infinity);
    this.isBusy = true;
    try {
      return this.guarded(() => finish(work(this.engines.get(this.options.learning ?? true))));
    } finally {
      this.isBusy = false;
    }
  }

  private guarded<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      this.run = undefined;
      this.engines.discard();
      throw error;
    }
  }

  private switch(place: string, name: string, isOn: boolean): void {
    const { journal } = this;
    this.checkIdle(place);
    if (!journal.disabled.has(name)) this.named(place, name);
    if (journal.disabled.has(name) !== isOn) return;
    this.endRun();
    if (isOn) journal.disabled.delete(name);
    else journal.disabled.add(name);
    // Switches cost speed, so the engines get them only now that one is used.
    if (!journal.hasSwitches) this.engines.discard();
    journal.hasSwitches = true;
    for (const runtime of this.engines.built) runtime.resetSwitches();
  }

  private named(place: string, name: string): AddedConstraint[] {
    const found = typeof name === 'string' ? this.journal.all().filter((added) => added.name === name) : [];
    if (found.length > 0) return found;
    throw new RangeError(`${place} needs the name of a constraint, but none has ${describeValue(name)} for a name`);
  }
}
