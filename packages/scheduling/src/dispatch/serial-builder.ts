import type { Calendar, Steps } from '@tautline/model';
import type { Calendars } from '../problem/calendars';
import { familyOf, greatest, minWork, pointsOf } from '../problem/modes';
import { calendarsOf, type Span } from '../problem/periods';
import type { ModeData, PrecedenceData, ScheduleProblem, TaskData } from '../problem/types';
import { type Timeline, timelineOf } from './timelines';

/** Where a task is put. */
export interface Placement {
  readonly start: number;
  readonly end: number;
  readonly mode: number;
}

/** A placement for each task that is present. */
export type Plan = readonly (Placement | undefined)[];

/** A problem with its horizon, and its periods up to that. */
export interface Setting {
  readonly problem: ScheduleProblem;
  readonly horizon: number;
  readonly calendars: Calendars;
}

type Limits = Record<'start' | 'end', { min: number; max: number }>;

/** Gaps tried for all tasks together. A task that has used its share goes on from where the last ones were put. */
const GAPS_TO_TRY = 500_000;
const TRIES_A_STEP = 16;

/** Serial schedule generation: each task is put as early as those already placed allow, and never moved. */
export class SerialBuilder {
  readonly plan: (Placement | undefined)[];
  /** By resource, each made when it is first needed. */
  private readonly timelines: Timeline[];
  private readonly lastStarts: number[];

  constructor(
    private readonly setting: Setting,
    private readonly gapsToTry = GAPS_TO_TRY,
  ) {
    const { tasks, resources } = setting.problem;
    this.plan = tasks.map(() => undefined);
    this.timelines = new Array(resources.length);
    this.lastStarts = resources.map(() => 0);
  }

  /** Puts a task in `onlyMode`, or else in the mode that ends first. Returns false if it fits nowhere. */
  *place(index: number, links: readonly PrecedenceData[], onlyMode?: number): Steps<boolean> {
    const task = this.setting.problem.tasks[index];
    const limits = this.limitsOf(index, links);
    let best: Placement | undefined;
    for (const [mode, data] of task.modes.entries()) {
      if (mode !== (onlyMode ?? mode)) continue;
      const span = yield* this.earliestSpan(task, data, limits);
      if (span && (!best || span.to < best.end)) best = { start: span.from, end: span.to, mode };
      yield;
    }
    if (!best) return false;
    for (const { resource, amount } of task.modes[best.mode].uses) {
      this.timelines[resource].book({ from: best.start, to: best.end, amount, family: familyOf(task) });
      this.lastStarts[resource] = best.start;
    }
    this.plan[index] = best;
    return true;
  }

  private limitsOf(index: number, links: readonly PrecedenceData[]): Limits {
    const { plan } = this;
    const { problem, horizon } = this.setting;
    const { release = 0, deadline = horizon, pinned } = problem.tasks[index];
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

  private *earliestSpan(task: TaskData, mode: ModeData, { start, end }: Limits): Steps<Span | undefined> {
    const { problem, calendars } = this.setting;
    const work = minWork(mode);
    const family = familyOf(task);
    const owners = work > 0 ? calendarsOf(problem, task, mode) : [];
    const stretchesBy = task.stretch && owners.length > 0 ? (yield* calendars.hoursOf(owners)).clock : undefined;
    const fitsIn: Calendar[] = [];
    for (const owner of task.stretch ? [] : owners) {
      const { clock, longest } = yield* calendars.hoursOf([owner]);
      if (longest < work) return undefined;
      fitsIn.push(clock);
    }
    for (const { resource } of mode.uses)
      this.timelines[resource] ??= yield* timelineOf(problem.resources[resource], calendars);

    let gapsLeft = Math.ceil(this.gapsToTry / this.plan.length);
    for (let time = Math.max(start.min, end.min - work), tries = 1; ; tries++) {
      if (tries % TRIES_A_STEP === 0) yield;
      const from = stretchesBy ? timeAfter(stretchesBy, time, 1) - 1 : time;
      const to = stretchesBy ? timeAfter(stretchesBy, time, work) : time + work;
      if (from > start.max || to > end.max) return undefined;
      time = from;
      for (const clock of fitsIn) time = nextWindow(clock, time, work);
      if (time > from) continue;
      for (const { resource, amount } of mode.uses) {
        time = Math.max(time, this.timelines[resource].nextChance({ from, to, amount, family }));
      }
      if (time === from) return { from, to };
      if (--gapsLeft === 0) time = greatest([time, ...mode.uses.map((use) => this.lastStarts[use.resource])]);
    }
  }
}

/** When work that is taken up at `time` is done, or Infinity. */
function timeAfter(clock: Calendar, time: number, work: number): number {
  return clock.timeOf(clock.elapsedAt(time) + work);
}

/** `time` if the work fits in one window from there. Otherwise the next start that is worth a try, or Infinity. */
function nextWindow(clock: Calendar, time: number, work: number): number {
  return Math.max(time, clock.spanAt(timeAfter(clock, time, work) - 1)?.[0] ?? Infinity);
}
