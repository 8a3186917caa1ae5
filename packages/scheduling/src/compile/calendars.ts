// Breaks. A task either fits between them, or starts and ends in working time and lasts longer by those it spans.
import { Domain } from '@tautline/core';
import { type Constraint, type Expr, or, workingTime } from '@tautline/model';
import { maxWork, minWork } from '../problem/modes';
import { calendarsOf, coveredSpans, type Span } from '../problem/periods';
import type { ModeData, Period } from '../problem/types';
import { type Frame, type TaskVariables, when } from './task-variables';

/** Past this many windows, a hole in a start's domain for each break costs more than it helps. */
const MOST_HOLES = 100;

type Spans = readonly (readonly [from: number, to: number])[];

/** Posts the calendars that each task obeys, mode by mode. */
export function postCalendars({ model, problem, horizon, windows }: Frame, variables: readonly TaskVariables[]): void {
  const known = new Map<readonly Span[], Map<number, Spans>>();
  /** The times at which `work` can start and be done without a break. Like tasks share one list. */
  const startsFor = (breaks: readonly Period[], work: number): Spans => {
    const free = windows.between(breaks);
    const byWork = known.get(free) ?? new Map<number, Spans>();
    const starts =
      byWork.get(work) ??
      free.filter(({ from, to }) => to - from >= work).map(({ from, to }) => [from, to - work + 1] as const);
    known.set(free, byWork.set(work, starts));
    return starts;
  };
  problem.tasks.forEach((task, t) => {
    task.modes.forEach((mode, m) => {
      const calendars = maxWork(mode) > 0 ? calendarsOf(problem, task, mode) : [];
      const post = (name: string, rules: readonly Constraint[]): void => {
        for (const rule of rules) model.add(when([variables[t].modes[m].chosen], rule), { name });
      };
      if (task.stretch && calendars.length > 0) {
        const breaks = calendars.flatMap((calendar) => calendar.breaks);
        post(`calendar of ${task.name}`, stretch(variables[t], mode, startsFor(breaks, 1)));
        return;
      }
      for (const { name, breaks } of calendars) {
        if (minWork(mode) > 0)
          post(`breaks of ${name}`, [within(variables[t].start, startsFor(breaks, minWork(mode)))]);
        if (maxWork(mode) > minWork(mode))
          post(`breaks of ${name}`, avoid(variables[t], coveredSpans(breaks, horizon)));
      }
    });
  });
}

function within(time: Expr, spans: Spans): Constraint {
  if (spans.length > MOST_HOLES) return workingTime(time, spans).lt(workingTime(time.plus(1), spans));
  return time.in(Domain.ofRanges(spans.map(([from, to]) => [from, to - 1])));
}

/** A task whose length is chosen lies before or after each break, unless it takes no time. */
function avoid({ start, end }: TaskVariables, breaks: readonly Span[]): Constraint[] {
  const takesNoTime = end.le(start);
  return breaks.map(({ from, to }) => or([end.le(from), start.ge(to), takesNoTime]));
}

/** The work is the difference of two readings of a clock that stands still in breaks. */
function stretch({ start, end }: TaskVariables, mode: ModeData, windows: Spans): Constraint[] {
  const [workedAtStart, workedAtEnd] = [workingTime(start, windows), workingTime(end, windows)];
  const inWorkingTime = [
    workedAtStart.lt(workingTime(start.plus(1), windows)),
    workingTime(end.minus(1), windows).lt(workedAtEnd),
  ];
  return [
    workedAtStart.plus(minWork(mode)).le(workedAtEnd),
    workedAtEnd.le(workedAtStart.plus(maxWork(mode))),
    ...inWorkingTime.map((rule) => (minWork(mode) === 0 ? rule.or(end.le(start)) : rule)),
  ];
}
