import { type DomainChange, describeValue } from '@tautline/core';
import { EventEmitter } from 'eventemitter3';
import type { Constraint, IntVar } from '../expressions/nodes';
import { atOnce } from '../expressions/steps';
import { type AddedConstraint, type AddOptions, checkAddition, Model } from '../model';
import type { Variables } from '../viable/arguments';
import { Inquiry } from '../why/inquiry';
import type { Culprit, WhyOptions } from '../why/types';
import { checkSolutionsOptions, checkSolverOptions } from './check-options';
import { describeAdded, type PropagatorInfo } from './describe';
import type { Domains } from './domains';
import { Driver } from './driver';
import { finishInSlices, nextTurn } from './event-loop';
import type { SolverEvents } from './events';
import { Journal } from './journal';
import type { SolutionsOptions, SolveOptions, SolverOptions } from './options';
import type { Solutions, SolveResult, Statistics } from './result';
import type { Solution } from './solution';

/** Solves a model, and follows it as it grows. */
export class Solver extends EventEmitter<SolverEvents> {
  /** @internal */
  readonly journal: Journal;
  /** @internal */
  readonly options: SolverOptions;
  private readonly driver: Driver;

  constructor(
    /** The model that it solves. */
    readonly model: Model,
    options?: SolverOptions,
  ) {
    super();
    if (!(model instanceof Model)) throw new TypeError(`A Solver needs a Model, but got ${describeValue(model)}`);
    this.options = checkSolverOptions(model, options);
    this.journal = new Journal(model);
    this.driver = new Driver(this.journal, this.options, this);
  }

  /** The work done so far by all calls that solve or propagate. */
  get stats(): Omit<Statistics, 'elapsedMs' | 'solutions' | 'subsolvers'> {
    return this.driver.engines.work;
  }

  /**
   * Finds a solution, or the best one, and gives the event loop a turn about every 16 ms. After a stop, another call
   * goes on with the same search, unless the model, the solver or the assumptions have changed.
   */
  async solve(options?: SolveOptions): Promise<SolveResult> {
    const task = this.driver.solving(options);
    task.next();
    await undefined;
    return finishInSlices(task);
  }

  /** As `solve`, but blocks until it ends. */
  solveSync(options?: SolveOptions): SolveResult {
    return atOnce(this.driver.solving(options));
  }

  /** Every solution, each once and only when asked for. An objective is evaluated but not optimised. */
  solutions(options?: SolutionsOptions): Solutions {
    const checked = checkSolutionsOptions(this.model, options);
    const list = (): Generator<Solution | undefined, void, void> => this.driver.listing(checked, solutions);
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
    this.driver.interrupt('push()');
    this.journal.frames.push([]);
  }

  /** Closes the latest frame. */
  pop(): void {
    this.driver.interrupt('pop()');
    if (this.journal.depth === 0) throw new RangeError('pop() has no push() to match');
    this.journal.pop();
    for (const runtime of this.driver.engines.built) runtime.unwind();
  }

  /** Requires a constraint to hold in this solver, until the current frame is popped. The model is not changed. */
  add(constraint: Constraint, options?: AddOptions): void {
    const added = checkAddition(this.model, constraint, options);
    this.driver.interrupt('add()');
    const frame = this.journal.frames[this.journal.depth];
    frame.push(added);
    try {
      this.driver.withRuntime((runtime) => runtime.catchUp(this.journal.extent));
    } catch (error) {
      frame.pop();
      throw error;
    }
  }

  /** Switches off the constraints with this name, until `enable`, or until `pop` has taken the last of them. */
  disable(name: string): void {
    this.switch('disable()', name, false);
  }

  /** Switches the constraints with this name on again. */
  enable(name: string): void {
    this.switch('enable()', name, true);
  }

  /** The domains that propagation leaves, with no search; null if it fails. */
  propagate(): Domains | null {
    this.driver.interrupt('propagate()');
    const { extent } = this.journal;
    const changes: DomainChange<IntVar>[] | undefined = this.listenerCount('domain') > 0 ? [] : undefined;
    const domains = this.driver.withRuntime(function* (runtime) {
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
   * Exactly the values that occur in some solution, for these variables and no others, or for all; null if there is no
   * solution. Nothing is optimised. It rejects with a `StoppedError` if a limit comes first; another call then goes on.
   */
  viable(variables?: Variables, options?: WhyOptions): Promise<Domains | null>;
  /** The same for all variables. */
  viable(options: WhyOptions): Promise<Domains | null>;
  async viable(first?: unknown, second?: unknown): Promise<Domains | null> {
    const task = this.driver.findingViable(first, second);
    task.next();
    await undefined;
    return finishInSlices(task);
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
   * Constraints that together rule a value or label out, none of which can be spared; null if some solution has the value.
   * It is empty if the declared domains and the structural constraints rule it out alone.
   */
  async whyNot(variable: IntVar, value: number | string, options?: WhyOptions): Promise<Culprit[] | null> {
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

  private inquire(place: string, options: WhyOptions | undefined): Inquiry {
    this.driver.checkIdle(place);
    return new Inquiry(this.journal, options, place);
  }

  private switch(place: string, name: string, isOn: boolean): void {
    const { journal } = this;
    this.driver.checkIdle(place);
    if (journal.popped.has(name) && !journal.isNamed(name)) return;
    if (!journal.disabled.has(name)) this.named(place, name);
    if (journal.disabled.has(name) !== isOn) return;
    this.driver.endRun();
    if (isOn) journal.disabled.delete(name);
    else journal.disabled.add(name);
    // Switches cost speed, so the engines get them only now that one is used.
    if (!journal.hasSwitches) this.driver.engines.discard();
    journal.hasSwitches = true;
    for (const runtime of this.driver.engines.built) runtime.resetSwitches();
  }

  private named(place: string, name: string): AddedConstraint[] {
    const found = typeof name === 'string' ? this.journal.all().filter((added) => added.name === name) : [];
    if (found.length > 0) return found;
    throw new RangeError(`${place} needs the name of a constraint, but none has ${describeValue(name)} for a name`);
  }
}
