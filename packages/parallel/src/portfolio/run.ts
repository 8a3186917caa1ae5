// One call of `ParallelSolver.solve`: it gathers the workers' reports, and decides when to stop.
import {
  Journal,
  Log,
  type Model,
  type Progress,
  printable,
  Question,
  type Solution,
  type SolveOptions,
  type SolveResult,
  type Statistics,
  type StopReason,
} from '@tautline/model';
import type { EventEmitter } from 'eventemitter3';
import { costsOf } from '../costs';
import { ReportedIncumbent } from '../reported-incumbent';
import { after, slicer, type Timer } from '../runtime';
import { totalOf } from '../statistics';
import type { Platform } from '../threads';
import type { Job, Report } from './protocol';
import { type Member, Team } from './team';

/** How long stopped workers get to send their statistics: a little more than one slice of a search. */
const GRACE_MS = 20;
const PROGRESS_INTERVAL_MS = 100;

/** The events of a `ParallelSolver`. */
export interface ParallelEvents {
  /** A solution that is better than all before it. */
  solution: [solution: Solution];
  /** A tighter proven bound on the objective. */
  bound: [bound: number];
  /** The state of the search, with the work of all workers added up. */
  progress: [progress: Progress];
  /** A worker has died. The search goes on. */
  crash: [cause: string];
}

type Ending = { readonly stopReason: StopReason } | { readonly error: unknown };

export class Run {
  private readonly question: Question;
  private readonly incumbent: ReportedIncumbent;
  private readonly work = new Map<Member, Statistics>();
  private team: Team | undefined;
  private solutions = 0;
  private hasSpentWorker = false;
  private lastProgress = -Infinity;
  private stallTimer: Timer | undefined;
  private ending: Ending | undefined;
  private wake = (): void => {};

  constructor(
    private readonly model: Model,
    private readonly limits: SolveOptions,
    private readonly events: EventEmitter<ParallelEvents>,
    private readonly began: number,
  ) {
    this.question = new Question(new Journal(model), limits.assumptions ?? []);
    this.incumbent = new ReportedIncumbent(model, Log.of(limits, began));
  }

  async finish(platform: Platform, writing: Generator<void, Job, void>, workers: number): Promise<SolveResult> {
    const { signal, solutionLimit } = this.limits;
    const abort = (): void => this.stop('aborted');
    signal?.addEventListener('abort', abort);
    const timeLimit = after(this.timeLeft(), () => this.stop('timeLimit'));
    this.guard(() => {
      if (signal?.aborted) return abort();
      // Hints that make a whole solution count even if the time runs out before a worker has started.
      this.offer(this.question.hintedSolution());
      if (solutionLimit === 0) this.stop('solutionLimit');
    });
    const job = await this.write(writing).catch((error) => {
      this.ending = { error };
    });
    if (job) this.guard(() => this.startTeam(platform, job, workers));
    while (this.ending === undefined) await this.change();

    signal?.removeEventListener('abort', abort);
    clearTimeout(timeLimit);
    clearTimeout(this.stallTimer);
    if (this.team !== undefined) await this.disband(this.team);
    if ('error' in this.ending) throw this.ending.error;
    // A worker has checked it against its own copy of the model, whose portable functions might differ.
    if (this.incumbent.solution !== undefined) this.question.verified(this.incumbent.solution);
    return this.incumbent.result(this.ending.stopReason, this.stats());
  }

  /** Gives nothing if the run ends first. */
  private async write(writing: Generator<void, Job, void>): Promise<Job | undefined> {
    const shareTime = slicer();
    for (;;) {
      const step = writing.next();
      if (step.done) return step.value;
      await shareTime();
      if (!this.goesOn()) return undefined;
    }
  }

  private startTeam(platform: Platform, job: Job, workers: number): void {
    this.team = new Team(platform, job, {
      report: (member, report) => this.guard(() => this.receive(member, report)),
      crash: (cause) => this.guard(() => this.crashed(printable(cause))),
    });
    for (let variant = 0; variant < workers && this.goesOn(); variant++) this.team.start(variant);
  }

  private async disband(team: Team): Promise<void> {
    team.stop();
    let isOver = false;
    const grace = after(GRACE_MS, () => {
      isOver = true;
      this.wake();
    });
    while (team.size > 0 && !isOver) await this.change();
    clearTimeout(grace);
    await team.end();
  }

  private receive(member: Member, report: Exclude<Report, { kind: 'share' }>): void {
    if (report.kind === 'progress') this.work.set(member, report.stats);
    if (report.kind === 'done') this.work.set(member, report.result.stats);
    if (this.ending !== undefined) return;
    if (report.kind === 'error') throw report.error;
    const source = `worker ${member.variant + 1}`;
    if (report.kind === 'solution') this.offer(this.question.solutionOf(report.values), source);
    else if (report.kind === 'bound') this.tighten(report.bound, source);
    else if (report.kind === 'progress') this.showProgress();
    else if (report.kind === 'done') this.conclude(report);
    // A flood of reports would keep the timer waiting.
    this.goesOn();
  }

  private timeLeft(): number {
    return this.began + (this.limits.timeLimitMs ?? Infinity) - performance.now();
  }

  /** Stops the run if its time is up, and says whether it still runs. */
  private goesOn(): boolean {
    if (this.timeLeft() <= 0) this.stop('timeLimit');
    return this.ending === undefined;
  }

  private offer(solution: Solution | undefined, source?: string): void {
    if (solution === undefined || !this.incumbent.offer(solution, source)) return;
    this.solutions++;
    this.events.emit('solution', solution);
    const { solutionLimit = Infinity, stallMs = Infinity } = this.limits;
    if (solution.objective === undefined) this.stop('complete');
    if (this.solutions >= solutionLimit) this.stop('solutionLimit');
    clearTimeout(this.stallTimer);
    this.stallTimer = after(stallMs, () => this.stop('stall'));
  }

  private tighten(bound: number | undefined, source?: string): void {
    if (this.incumbent.tighten(bound, source)) this.events.emit('bound', bound);
  }

  private showProgress(): void {
    if (performance.now() - this.lastProgress < PROGRESS_INTERVAL_MS) return;
    this.lastProgress = performance.now();
    this.events.emit('progress', this.incumbent.progress(this.stats()));
  }

  private conclude({ result, values }: Extract<Report, { kind: 'done' }>): void {
    const solution = values && this.question.solutionOf(values);
    this.offer(solution);
    // The report holds the solution that its claim rests on, so the claim is borne out unless it is refuted.
    if (result.stopReason === 'complete') this.incumbent.bearsOut(solution && costsOf(this.model, solution));
    this.hasSpentWorker ||= result.stopReason === 'conflictLimit';
    if (this.ending === undefined) this.tighten(result.bound);
    if (result.stopReason !== 'conflictLimit' || this.team?.size === 0) this.stop(result.stopReason);
  }

  private crashed(cause: string): void {
    if (this.ending !== undefined) return;
    this.events.emit('crash', cause);
    if (this.team?.size !== 0) return;
    if (!this.hasSpentWorker) throw new Error(`Every worker has crashed, again and again. The last one: ${cause}`);
    this.stop('conflictLimit');
  }

  private stats(): Statistics {
    return { ...totalOf(this.work.values()), solutions: this.solutions, elapsedMs: performance.now() - this.began };
  }

  private stop(stopReason: StopReason): void {
    this.ending ??= { stopReason };
    this.wake();
  }

  /** An error, a listener's too, ends the run and comes out of `solve()`. */
  private guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.ending = { error };
    }
    this.wake();
  }

  private change(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }
}
