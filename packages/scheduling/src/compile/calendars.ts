// Breaks. A task either fits between them, or starts and ends in working time and lasts longer by those it spans.
import { append, Domain } from '@tautline/core';
import { type Constraint, type Expr, type Steps, type TimeSpan, workingTime } from '@tautline/model';
import type { Calendars, WorkingHours } from '../problem/calendars';
import { maxWork, minWork } from '../problem/modes';
import { calendarsOf } from '../problem/periods';
import type { ModeData, TaskData } from '../problem/types';
import { type Frame, type TaskVariables, when } from './task-variables';

/** Past this many windows, a hole in a start's domain for each break costs more than it helps. */
const MOST_HOLES = 100;
/** How many windows are gone through, in all, to list the starts for further lengths of work. */
const MOST_WINDOWS_LISTED = 200_000;

type Spans = readonly TimeSpan[];

/** Posts the calendars that each task obeys, mode by mode. */
export function* postCalendars(frame: Frame, variables: readonly TaskVariables[]): Steps<void> {
  const { model, problem, calendars } = frame;
  const starts = new Starts();
  for (const [t, task] of problem.tasks.entries()) {
    if (task.stretch) yield* postStretching(frame, task, variables[t]);
    for (const [m, mode] of task.stretch ? [] : task.modes.entries()) {
      for (const owner of maxWork(mode) > 0 ? calendarsOf(problem, task, mode) : []) {
        const hours = yield* calendars.hoursOf([owner]);
        for (const rule of yield* avoid(variables[t], mode, hours, starts, calendars))
          model.add(when([variables[t].modes[m].chosen], rule), { name: `breaks of ${owner.name}` });
        yield;
      }
      yield;
    }
  }
}

/** The times at which some work can start and be done without a break. Like tasks share one list. */
class Starts {
  private readonly known = new Map<WorkingHours, Map<number, Spans>>();
  private allowance = MOST_WINDOWS_LISTED;

  /** Nothing, once the lists have grown too long. */
  *for(hours: WorkingHours, work: number): Steps<Spans | undefined> {
    const { windows, longest } = hours;
    if (work > longest) return [];
    if (work === 1) return windows;
    const byWork = this.known.get(hours) ?? new Map<number, Spans>();
    const cost = byWork.size === 0 ? 0 : windows.length;
    if (byWork.has(work) || cost > this.allowance) return byWork.get(work);
    this.allowance -= cost;
    const starts: TimeSpan[] = [];
    for (let i = 0; i < windows.length; i++) {
      const [from, to] = windows[i];
      if (to - from >= work) starts.push([from, to - work + 1]);
      if (i % 256 === 0) yield;
    }
    this.known.set(hours, byWork.set(work, starts));
    return starts;
  }
}

function within(time: Expr, spans: Spans): Constraint {
  if (spans.length > MOST_HOLES) return workingTime(time, spans).lt(workingTime(time.plus(1), spans));
  return time.in(Domain.ofRanges(spans.map(([from, to]) => [from, to - 1])));
}

/** Where the start does not settle it, a clock that runs only in breaks must read the same at both ends. */
function* avoid(
  { start, end }: TaskVariables,
  mode: ModeData,
  hours: WorkingHours,
  starts: Starts,
  calendars: Calendars,
): Steps<Constraint[]> {
  const work = minWork(mode);
  const listed = work > 0 ? yield* starts.for(hours, work) : undefined;
  const rules = work > 0 ? [within(start, listed ?? hours.windows)] : [];
  if (listed && maxWork(mode) === work) return rules;
  const breaks = yield* calendars.breaksOf(hours);
  return [...rules, workingTime(end, breaks).le(workingTime(start, breaks))];
}

/** The work is the difference of two readings of a clock that stands still in breaks. Like modes share the readings. */
function* postStretching({ model, problem, calendars }: Frame, task: TaskData, variables: TaskVariables): Steps<void> {
  const { start, end, present, modes } = variables;
  const modesByHours = new Map<WorkingHours, number[]>();
  for (const [m, mode] of task.modes.entries()) {
    const owners = maxWork(mode) > 0 ? calendarsOf(problem, task, mode) : [];
    const hours = owners.length > 0 ? yield* calendars.hoursOf(owners) : undefined;
    if (hours) append(modesByHours, hours, m);
    yield;
  }
  const options = { name: `calendar of ${task.name}` };
  for (const [{ windows }, alike] of modesByHours) {
    const [workedAtStart, workedAtEnd] = [workingTime(start, windows), workingTime(end, windows)];
    const inWorkingTime = [
      workedAtStart.lt(workingTime(start.plus(1), windows)),
      workingTime(end.minus(1), windows).lt(workedAtEnd),
    ];
    const isCommon = alike.length === modes.length && task.modes.every((mode) => minWork(mode) > 0);
    for (const m of alike) {
      const mode = task.modes[m];
      const rules = [
        workedAtStart.plus(minWork(mode)).le(workedAtEnd),
        workedAtEnd.le(workedAtStart.plus(maxWork(mode))),
      ];
      if (!isCommon) rules.push(...inWorkingTime.map((rule) => (minWork(mode) === 0 ? rule.or(end.le(start)) : rule)));
      for (const rule of rules) model.add(when([modes[m].chosen], rule), options);
      yield;
    }
    if (isCommon) for (const rule of inWorkingTime) model.add(when([present], rule), options);
  }
}
