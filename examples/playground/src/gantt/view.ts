import {
  ganttChart,
  Schedule,
  type ScheduleProblem,
  type ScheduleResult,
  type ScheduleSolveOptions,
  type Timetable,
} from 'tautline/scheduling';
import { create, find } from '../dom';
import { randomShop } from './shop';

const SIZES = [
  [10, 10],
  [20, 15],
  [30, 20],
] as const;

/** Narrower charts are hard to read, so they scroll instead. */
const LEAST_WIDTH = 720;
const REDRAW_MS = 80;

function solve(problem: ScheduleProblem, options: ScheduleSolveOptions): Promise<ScheduleResult> {
  return Schedule.from(problem).solve({ ...options, workers: 1 });
}

/** One search, and what it has found so far. */
interface Run {
  readonly problem: ScheduleProblem;
  readonly controller: AbortController;
  readonly began: number;
  elapsedMs: number;
  schedules: number;
  /** The first makespan. The axis stays there, so that the schedule is seen to shrink. */
  until?: number;
  best?: Timetable;
  bound?: number;
}

/** A job shop's chart, redrawn as the search improves it. */
export class GanttView {
  private readonly size: HTMLSelectElement;
  private seed = 1;
  private run?: Run;
  private drawn?: { readonly best: Timetable; readonly width: number };

  constructor(private readonly root: HTMLElement) {
    this.size = find(root, '.size');
    this.size.append(...SIZES.map(([jobs, machines]) => create('option', {}, `${jobs} jobs on ${machines} machines`)));
    this.size.selectedIndex = 1;
    const preview = (): Promise<void> => this.search({ solutionLimit: 1 });
    this.size.onchange = preview;
    find(root, '.another').onclick = () => {
      this.seed++;
      preview();
    };
    find(root, '.start').onclick = () => this.search({});
    find(root, '.stop').onclick = () => this.run?.controller.abort();
    addEventListener('resize', () => this.draw());
    preview();
  }

  private async search(limits: ScheduleSolveOptions): Promise<void> {
    this.run?.controller.abort();
    const [jobs, machines] = SIZES[this.size.selectedIndex];
    const problem = randomShop(jobs, machines, this.seed);
    const run: Run = {
      problem,
      controller: new AbortController(),
      began: performance.now(),
      elapsedMs: 0,
      schedules: 0,
    };
    this.run = run;
    this.showState('Searching…', true);
    const tick = (): void => {
      run.elapsedMs = performance.now() - run.began;
      this.draw();
    };
    const timer = setInterval(tick, REDRAW_MS);
    const outcome = await solve(problem, {
      ...limits,
      signal: run.controller.signal,
      onSchedule(timetable) {
        run.best = timetable;
        run.until ??= timetable.objective;
        run.schedules++;
      },
      onBound(bound) {
        run.bound = bound;
      },
    }).then(
      (result) => {
        run.bound = result.bound;
        return describe(result);
      },
      (error: Error) => `The search failed: ${error.message}`,
    );
    clearInterval(timer);
    if (this.run !== run) return;
    tick();
    this.showState(outcome, false);
  }

  private showState(state: string, running: boolean): void {
    find(this.root, '.state').textContent = state;
    find<HTMLButtonElement>(this.root, '.start').disabled = running;
    find<HTMLButtonElement>(this.root, '.stop').disabled = !running;
  }

  private draw(): void {
    if (!this.run) return;
    const { problem, best, bound, schedules, elapsedMs, until } = this.run;
    const makespan = best?.objective;
    const figures = {
      best: makespan,
      bound,
      gap: makespan && bound !== undefined ? `${(100 * (1 - bound / makespan)).toFixed(1)}%` : undefined,
      count: schedules,
      time: `${(elapsedMs / 1000).toFixed(1)} s`,
    };
    for (const [name, value] of Object.entries(figures)) find(this.root, `.${name}`).textContent = `${value ?? '–'}`;

    const chart = find(this.root, '.chart');
    const width = Math.max(LEAST_WIDTH, chart.clientWidth);
    if (!best || (best === this.drawn?.best && width === this.drawn.width)) return;
    this.drawn = { best, width };
    // ganttChart escapes every name.
    chart.innerHTML = ganttChart(problem, best.tasks, { width, until });
  }
}

function describe({ status, stopReason }: ScheduleResult): string {
  if (status === 'optimal') return 'Proved optimal.';
  if (status === 'unknown') return 'Stopped before the first schedule.';
  return stopReason === 'aborted' ? 'Stopped, with the best schedule so far.' : 'This is the first schedule found.';
}
