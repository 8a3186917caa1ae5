import { Clock } from '@tautline/core';
import type { Engines, Work } from './engines';
import { Log } from './log';
import type { SolveOptions } from './options';
import { resultOf, stateOf } from './outcome';
import type { Progress, SolveResult, Statistics, StopReason } from './result';
import type { Run } from './run';
import type { Solution } from './solution';

export const SLICE_MS = 14;
const PROGRESS_MS = 200;
const CHECKING_SHARE = 0.02;
/** A time limit waits this long for hints to be completed to a first solution. */
const HINT_GRACE_MS = 30;

/** One call of `solve` or `solutions`: its limits, its slices of time, and what it has reported. */
export class Call {
  solutions = 0;
  private readonly began = performance.now();
  readonly log: Log | undefined;
  readonly checkClock = new Clock();
  private checkingMs = 0;
  private readonly workBefore: Work;
  private now = this.began;
  private sliceEnd = this.began + SLICE_MS;
  private nextProgress = this.began + PROGRESS_MS;
  private lastSolutionAt = this.began;

  constructor(
    private readonly options: SolveOptions,
    private readonly engines: Engines,
  ) {
    this.workBefore = engines.work;
    this.log = Log.of(options, this.began);
    for (const work of engines.counters.subsolvers.values()) Object.assign(work, { ticks: 0, solutions: 0, bounds: 0 });
  }

  get stats(): Statistics {
    const work = this.engines.work;
    const active = [...this.engines.counters.subsolvers].filter(
      ([, each]) => each.ticks + each.solutions + each.bounds > 0,
    );
    const since = (key: keyof Work): number => work[key] - this.workBefore[key];
    return {
      elapsedMs: performance.now() - this.began,
      solutions: this.solutions,
      decisions: since('decisions'),
      conflicts: since('conflicts'),
      restarts: since('restarts'),
      learnedClauses: since('learnedClauses'),
      wakeUps: since('wakeUps'),
      propagations: since('propagations'),
      subsolvers: Object.fromEntries(active.map(([name, work]) => [name, { ...work }])),
    };
  }

  get sliceIsOver(): boolean {
    return this.now >= this.sliceEnd;
  }

  beginSlice(): void {
    this.sliceEnd = performance.now() + SLICE_MS;
  }

  /** Whether checking solutions has taken only a small part of the time so far. */
  get canAffordCheck(): boolean {
    return this.checkingMs < CHECKING_SHARE * (this.now - this.began);
  }

  /** Takes one step of a check, up to the end of the slice. */
  timeCheck<Result>(step: () => Result): Result {
    const began = performance.now();
    this.checkClock.deadline = this.sliceEnd;
    const result = step();
    this.checkingMs += performance.now() - began;
    return result;
  }

  noteSolution(): void {
    this.solutions++;
    this.lastSolutionAt = performance.now();
  }

  /** Reads the clock, and gives the limit that has been reached. If there is none, the engines are set for a step. */
  stopReason({ solution, finalGap, setting }: Run): StopReason | undefined {
    const {
      signal,
      solutionLimit = Infinity,
      gap,
      conflictLimit = Infinity,
      timeLimitMs = Infinity,
      stallMs = Infinity,
    } = this.options;
    const { counters } = this.engines;
    const grace = solution === undefined && setting.question.hints.size > 0 ? HINT_GRACE_MS : 0;
    const timeUp = this.began + timeLimitMs + grace;
    const stalled = solution === undefined ? Infinity : this.lastSolutionAt + stallMs;
    counters.pauseAt = this.workBefore.conflicts + conflictLimit;
    this.now = performance.now();
    if (signal?.aborted) return 'aborted';
    if (this.solutions >= solutionLimit) return 'solutionLimit';
    if (gap !== undefined && finalGap < Infinity && finalGap <= gap) return 'gap';
    if (counters.conflicts >= counters.pauseAt) return 'conflictLimit';
    if (this.now >= timeUp) return 'timeLimit';
    if (this.now >= stalled) return 'stall';
    this.engines.pauseAt(Math.min(this.sliceEnd, timeUp, stalled));
    return undefined;
  }

  /** The state of the search, if it is time to report it. */
  progressIfDue({ solution, bound }: Run): Progress | undefined {
    if (this.now < this.nextProgress) return undefined;
    this.nextProgress = this.now + PROGRESS_MS;
    return { ...stateOf(solution, bound), stats: this.stats };
  }

  result(solution: Solution | undefined, bound: number | undefined, stopReason: StopReason): SolveResult {
    const result = resultOf(solution, bound, stopReason, this.stats);
    this.log?.end(result);
    return result;
  }
}
