import type { Engines, Work } from './engines';
import type { SolveOptions } from './options';
import type { Progress, SolveResult, Statistics, Status, StopReason } from './result';
import type { Run } from './run';
import type { Solution } from './solution';

export const SLICE_MS = 14;
const PROGRESS_MS = 200;
/** A time limit waits this long for hints to be completed to a first solution. */
const HINT_GRACE_MS = 30;

/** One call of `solve` or `solutions`: its limits, its slices of time, and what it has reported. */
export class Call {
  solutions = 0;
  private readonly began = performance.now();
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
  }

  get stats(): Statistics {
    const work = this.engines.work;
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
    };
  }

  get sliceIsOver(): boolean {
    return this.now >= this.sliceEnd;
  }

  beginSlice(): void {
    this.sliceEnd = performance.now() + SLICE_MS;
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
    const objective = solution?.objective;
    const isKnown = objective !== undefined && bound !== undefined;
    const gap = isKnown ? Math.abs(objective - bound) / Math.max(1, Math.abs(objective)) : undefined;
    return { objective, bound, gap, stats: this.stats };
  }

  result(solution: Solution | undefined, bound: number | undefined, stopReason: StopReason): SolveResult {
    const isComplete = stopReason === 'complete';
    let status: Status = isComplete ? 'infeasible' : 'unknown';
    if (solution !== undefined) status = isComplete && bound !== undefined ? 'optimal' : 'feasible';
    return { status, solution, objective: solution?.objective, bound, stopReason, stats: this.stats };
  }
}
