import type { Steps } from '@tautline/search';
import type { EventEmitter } from 'eventemitter3';
import type { Constraint } from '../expressions/nodes';
import { atOnce, UNPACED } from '../expressions/steps';
import { checkViableArguments } from '../viable/arguments';
import { Memory } from '../viable/memory';
import { Viability } from '../viable/viability';
import { StoppedError } from '../why/types';
import { Call } from './call';
import { checkSolveOptions } from './check-options';
import type { Domains } from './domains';
import { Engines } from './engines';
import type { SolverEvents } from './events';
import type { Journal } from './journal';
import { Listing } from './listing';
import { Optimization } from './optimization';
import type { SolutionsOptions, SolveOptions, SolverOptions } from './options';
import { stateOf } from './outcome';
import type { Setting } from './prepare';
import { Question } from './question';
import type { SolveResult } from './result';
import type { Run } from './run';
import type { Runtime } from './runtime';
import type { Solution } from './solution';

/** Drives a solver's engines, for one piece of work at a time, and reports what its searches find. */
export class Driver {
  readonly engines: Engines;
  /** The search that has frames open on the engines. One that was stopped stays, so that it can go on. */
  private run: Run | undefined;
  private isBusy = false;
  private readonly memory = new Memory();

  constructor(
    private readonly journal: Journal,
    private readonly options: SolverOptions,
    private readonly events: EventEmitter<SolverEvents>,
  ) {
    this.engines = new Engines(journal);
  }

  /** Throws if the solver is at work. */
  checkIdle(place: string): void {
    if (!this.isBusy) return;
    throw new Error(
      `${place} was called while this solver is solving; await that call, abort it, or use another Solver`,
    );
  }

  /** Its first step only claims the solver. */
  *solving(options: SolveOptions | undefined): Steps<SolveResult> {
    const checked = checkSolveOptions(this.journal.model, options);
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

  /** Its first step only claims the solver. */
  *findingViable(first: unknown, second: unknown): Steps<Domains | null> {
    const { journal, memory } = this;
    const { variables, options } = checkViableArguments(journal.model, first, second);
    this.checkIdle('viable()');
    this.isBusy = true;
    try {
      const call = new Call(options, this.engines);
      // A user's search is for solving.
      const create = (setting: Setting): Run =>
        new Viability({ ...setting, options: { seed: this.options.seed } }, variables, journal, memory);
      const isStopped = this.run instanceof Viability && this.run.isStill(variables, options.assumptions);
      const run = (isStopped ? this.run : this.begin(options.assumptions, create)) as Viability;
      yield;
      const { stopReason } = yield* this.follow(run, call, undefined) as Steps<SolveResult>;
      if (stopReason !== 'complete') throw new StoppedError('viable()', stopReason, undefined);
      return run.domains;
    } finally {
      this.isBusy = false;
    }
  }

  /** Yields each solution, and nothing at the end of each slice of time. Sets `outcome.result` if it ends. */
  *listing(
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
    const verify = (): Generator<undefined, void, void> => {
      const solution = reported === verified ? undefined : reported;
      verified = reported;
      return this.check(run, call, solution);
    };
    for (let isDone = false; ; isDone = this.guarded(() => run.steps.next().done === true)) {
      for (const note of run.notes.length === 0 ? run.notes : run.notes.splice(0)) call.log?.note(note);
      if (run.solution !== reported) {
        reported = run.solution as Solution;
        call.noteSolution();
        call.log?.improvement('solution', run.sources.solution, stateOf(reported, run.bound));
        // A solution that nobody looks at before a better one comes is not worth checking.
        if (run instanceof Listing || this.events.listenerCount('solution') > 0) {
          yield* verify();
          this.events.emit('solution', reported);
        }
        yield reported;
      }
      if (run.bound !== bound && run.bound !== undefined) {
        call.log?.improvement('bound', run.sources.bound, stateOf(reported, run.bound));
        this.events.emit('bound', run.bound);
      }
      bound = run.bound;
      let reason = isDone ? ('complete' as const) : call.stopReason(run);
      if (reason === undefined && call.sliceIsOver) {
        call.log?.flushIfDue();
        const progress = call.progressIfDue(run);
        if (progress !== undefined) this.events.emit('progress', progress);
        yield undefined;
        call.beginSlice();
        // A check that is made now will not hold up a stop.
        if (call.canAffordCheck) yield* verify();
        reason = call.stopReason(run);
      }
      if (reason === undefined) continue;
      yield* verify();
      const result = call.result(reported, bound, reason);
      if (isDone) this.endRun();
      return result;
    }
  }

  /** Checks a solution by plain meaning, in slices. It has a clock of its own, so that it leaves the search's run alone. */
  private *check(run: Run, call: Call, solution: Solution | undefined): Generator<undefined, void, void> {
    if (solution === undefined) return;
    // A worker must report a solution in the slice in which it shares it.
    const steps = run.setting.question.verify(solution, this.options.exchange ? UNPACED : call.checkClock);
    while (!call.timeCheck(() => this.guarded(() => steps.next().done === true))) {
      yield undefined;
      call.beginSlice();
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

  endRun(): void {
    this.run?.close();
    this.run = undefined;
  }

  /** Makes way for a change: throws if the solver is at work, and gives up a search that was stopped. */
  interrupt(place: string): void {
    this.checkIdle(place);
    this.endRun();
  }

  /** Does some work on the main engine, at once. A propagator that calls back into the solver finds it busy. */
  withRuntime<Result>(work: (runtime: Runtime) => Steps<Result>): Result {
    this.engines.pauseAt(Infinity);
    this.isBusy = true;
    try {
      return this.guarded(() => atOnce(work(this.engines.get(this.options.learning ?? true))));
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
}
