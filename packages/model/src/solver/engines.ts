import { Counters } from '@tautline/search';
import type { Journal } from './journal';
import type { Statistics } from './result';
import { Runtime } from './runtime';

/** The counts of `Statistics` that a solver keeps over all its calls. */
export type Work = Omit<Statistics, 'elapsedMs' | 'solutions'>;

/** A solver's engines, one with learning and one without, each built when it is first needed. */
export class Engines {
  readonly counters = new Counters();
  private runtimes: Runtime[] = [];
  private deadline = Infinity;
  private pastWakeUps = 0;
  private pastRuns = 0;

  constructor(private readonly journal: Journal) {}

  get built(): readonly Runtime[] {
    return this.runtimes;
  }

  get work(): Work {
    const { decisions, conflicts, restarts, learnedClauses } = this.counters;
    const wakeUps = this.runtimes.reduce((total, { engine }) => total + engine.queue.wakeUps, this.pastWakeUps);
    const propagations = this.runtimes.reduce((total, { engine }) => total + engine.runs, this.pastRuns);
    return { decisions, conflicts, restarts, learnedClauses, wakeUps, propagations };
  }

  get(learning: boolean): Runtime {
    const built = this.runtimes.find(({ engine }) => engine.learning === learning);
    if (built !== undefined) return built;
    const runtime = new Runtime(this.journal, learning);
    runtime.engine.deadline = this.deadline;
    this.runtimes.push(runtime);
    return runtime;
  }

  /** Has all of them pause at this time, on the clock of `performance.now()`. */
  pauseAt(deadline: number): void {
    this.deadline = deadline;
    for (const { engine } of this.runtimes) engine.deadline = deadline;
  }

  /** Throws the engines away. After an exception nothing in them can be trusted, but the journal can. */
  discard(): void {
    ({ wakeUps: this.pastWakeUps, propagations: this.pastRuns } = this.work);
    this.runtimes = [];
  }
}
