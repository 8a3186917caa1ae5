// Breaks. A task either fits between them, or starts and ends in working time and lasts longer by those it spans.
import { Domain } from '@tautline/core';
import { type Constraint, or, workingTime } from '@tautline/model';
import { maxWork, minWork } from '../problem/modes';
import { calendarsOf, coveredSpans, freeSpans } from '../problem/periods';
import type { ModeData, Period } from '../problem/types';
import { type Frame, type TaskVariables, when } from './task-variables';

/** Posts the calendars that each task obeys, mode by mode. */
export function postCalendars({ model, problem, horizon }: Frame, variables: readonly TaskVariables[]): void {
  const known = new Map<string, [number, number][]>();
  const windowsOf = (breaks: readonly Period[]): [number, number][] => {
    const key = JSON.stringify(breaks);
    const windows = known.get(key) ?? freeSpans(breaks, horizon).map(({ from, to }): [number, number] => [from, to]);
    known.set(key, windows);
    return windows;
  };
  problem.tasks.forEach((task, t) => {
    task.modes.forEach((mode, m) => {
      const calendars = maxWork(mode) > 0 ? calendarsOf(problem, task, mode) : [];
      const post = (name: string, rules: readonly Constraint[]): void => {
        for (const rule of rules) model.add(when([variables[t].modes[m].chosen], rule), { name });
      };
      if (!task.stretch) {
        for (const { name, breaks } of calendars) post(`breaks of ${name}`, avoid(variables[t], mode, breaks, horizon));
      } else if (calendars.length > 0) {
        const windows = windowsOf(calendars.flatMap((calendar) => calendar.breaks));
        post(`calendar of ${task.name}`, stretch(variables[t], mode, windows));
      }
    });
  });
}

function avoid(
  { start, end }: TaskVariables,
  mode: ModeData,
  breaks: readonly Period[],
  horizon: number,
): Constraint[] {
  const work = minWork(mode);
  const windows = freeSpans(breaks, horizon).filter(({ from, to }) => to - from >= work);
  const roomToStart = work > 0 ? [start.in(Domain.ofRanges(windows.map(({ from, to }) => [from, to - work])))] : [];
  if (maxWork(mode) === work) return roomToStart;
  const takesNoTime = work === 0 ? [end.le(start)] : [];
  const apart = coveredSpans(breaks, horizon).map(({ from, to }) => or([end.le(from), start.ge(to), ...takesNoTime]));
  return [...roomToStart, ...apart];
}

/** The work is the difference of two readings of a clock that stands still in breaks. */
function stretch({ start, end }: TaskVariables, mode: ModeData, windows: readonly [number, number][]): Constraint[] {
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
