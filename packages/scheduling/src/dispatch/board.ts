import { familyOf, greatest, minWork, pointsOf } from '../problem/modes';
import { calendarsOf, type Span, type WorkingWindows } from '../problem/periods';
import type { ModeData, PrecedenceData, ScheduleProblem, TaskData } from '../problem/types';
import { firstEndingAfter, type Ledger, ledgerOf } from './ledgers';

/** Where a task is put. */
export interface Placement {
  readonly start: number;
  readonly end: number;
  readonly mode: number;
}

/** A placement for each task that is present. */
export type Plan = readonly (Placement | undefined)[];

type Limits = Record<'start' | 'end', { min: number; max: number }>;

/** Gaps tried for all tasks together. A task that has used its share goes on from where the last ones were put. */
const GAPS_TO_TRY = 500_000;

/** A planning board: each task is put as early as those already on it allow, and never moved. */
export class Board {
  readonly plan: (Placement | undefined)[];
  private readonly ledgers: Ledger[];
  private readonly lastStarts: number[];

  constructor(
    private readonly problem: ScheduleProblem,
    private readonly horizon: number,
    private readonly windows: WorkingWindows,
  ) {
    this.plan = problem.tasks.map(() => undefined);
    this.ledgers = problem.resources.map((resource) => ledgerOf(resource, horizon));
    this.lastStarts = problem.resources.map(() => 0);
  }

  /** Puts a task in `onlyMode`, or else in the mode that ends first. Returns false if it fits nowhere. */
  place(index: number, links: readonly PrecedenceData[], onlyMode?: number): boolean {
    const task = this.problem.tasks[index];
    const limits = this.limitsOf(index, links);
    let best: Placement | undefined;
    for (const [mode, data] of task.modes.entries()) {
      if (mode !== (onlyMode ?? mode)) continue;
      const span = this.earliestSpan(task, data, limits);
      if (span && (!best || span.to < best.end)) best = { start: span.from, end: span.to, mode };
    }
    if (!best) return false;
    for (const { resource, amount } of task.modes[best.mode].uses) {
      this.ledgers[resource].book({ from: best.start, to: best.end, amount, family: familyOf(task) });
      this.lastStarts[resource] = best.start;
    }
    this.plan[index] = best;
    return true;
  }

  private limitsOf(index: number, links: readonly PrecedenceData[]): Limits {
    const { horizon, plan } = this;
    const { release = 0, deadline = horizon, pinned } = this.problem.tasks[index];
    const limits: Limits = {
      start: { min: Math.max(0, release, pinned ?? 0), max: pinned ?? horizon },
      end: { min: 0, max: Math.min(deadline, horizon) },
    };
    const narrow = (point: keyof Limits, min: number, max: number): void => {
      limits[point] = { min: Math.max(limits[point].min, min), max: Math.min(limits[point].max, max) };
    };
    for (const link of links) {
      const { minLag = 0, maxLag = Number.POSITIVE_INFINITY } = link;
      const [first, second] = pointsOf(link);
      const [before, after] = [plan[link.from]?.[first], plan[link.to]?.[second]];
      if (before !== undefined) narrow(second, before + minLag, before + maxLag);
      if (after !== undefined) narrow(first, after - maxLag, after - minLag);
    }
    return limits;
  }

  private earliestSpan(task: TaskData, mode: ModeData, { start, end }: Limits): Span | undefined {
    const work = minWork(mode);
    const family = familyOf(task);
    const breaks = calendarsOf(this.problem, task, mode).flatMap((calendar) => calendar.breaks);
    const windows = work > 0 && breaks.length > 0 ? this.windows.between(breaks) : undefined;
    let triesLeft = Math.ceil(GAPS_TO_TRY / this.plan.length);
    for (let time = Math.max(start.min, end.min - work); ; ) {
      const span = windows ? spanWithin(windows, time, work, task.stretch) : { from: time, to: time + work };
      if (!span || span.from > start.max || span.to > end.max) return undefined;
      const { from, to } = span;
      time = from;
      for (const { resource, amount } of mode.uses) {
        time = Math.max(time, this.ledgers[resource].nextChance({ from, to, amount, family }));
      }
      if (time === from) return span;
      if (--triesLeft === 0) time = greatest([time, ...mode.uses.map((use) => this.lastStarts[use.resource])]);
    }
  }
}

/** The first span from `time` on that holds the work, in one window unless it may stretch. */
function spanWithin(windows: readonly Span[], time: number, work: number, stretch = false): Span | undefined {
  let start: number | undefined;
  let left = work;
  for (let i = firstEndingAfter(windows, time); i < windows.length; i++) {
    const from = Math.max(time, windows[i].from);
    if (from + left <= windows[i].to) return { from: start ?? from, to: from + left };
    if (!stretch) continue;
    start ??= from;
    left -= windows[i].to - from;
  }
  return undefined;
}
