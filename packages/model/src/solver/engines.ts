import { Clock, Engine } from '@tautline/core';
import { Counters } from '@tautline/search';
import type { Journal } from './journal';
import type { Statistics } from './result';
import { Runtime } from './runtime';

/** The counts of `Statistics` that a solver keeps over all its calls. */
export type Work = Omit<Statistics, 'elapsedMs' | 'solutions' | 'subsolvers'>;

/**
 * A solver's engines. Two follow its journal, one with learning and one without, each built when it is first needed.
 * The others hold a flat model, and last for one search.
 */
export class Engines {
  readonly counters = new Counters();
  readonly clock = new Clock();
  private runtimes: Runtime[] = [];
  private readonly live = new Set<Engine>();
  private pastWakeUps = 0;
  private pastRuns = 0;

  constructor(private readonly journal: Journal) {}

  get built(): readonly Runtime[] {
    return this.runtimes;
  }

  get work(): Work {
    const { decisions, conflicts, restarts, learnedClauses } = this.counters;
    const live = [...this.live];
    const wakeUps = live.reduce((total, engine) => total + engine.queue.wakeUps, this.pastWakeUps);
    const propagations = live.reduce((total, engine) => total + engine.runs, this.pastRuns);
    return { decisions, conflicts, restarts, learnedClauses, wakeUps, propagations };
  }

  get(learning: boolean): Runtime {
    const built = this.runtimes.find(({ engine }) => engine.learning === learning);
    if (built !== undefined) return built;
    const runtime = new Runtime(this.journal, this.create(learning));
    this.runtimes.push(runtime);
    return runtime;
  }

  create(learning: boolean): Engine {
    const engine = new Engine({ learning, clock: this.clock });
    this.live.add(engine);
    return engine;
  }

  release(engine: Engine): void {
    if (!this.live.delete(engine)) return;
    this.pastWakeUps += engine.queue.wakeUps;
    this.pastRuns += engine.runs;
  }

  /** Has all of them pause at this time, on the clock of `performance.now()`. */
  pauseAt(deadline: number): void {
    this.clock.deadline = deadline;
  }

  /** Undoes all that a search has left behind. */
  unwind(): void {
    for (const runtime of this.runtimes) runtime.unwind();
    this.releaseFlat();
  }

  /** Lets go of the engines that hold a flat model. */
  releaseFlat(): void {
    for (const engine of this.live)
      if (!this.runtimes.some((runtime) => runtime.engine === engine)) this.release(engine);
  }

  /** Throws the engines away. After an exception nothing in them can be trusted, but the journal can. */
  discard(): void {
    this.runtimes = [];
    this.unwind();
  }
}
