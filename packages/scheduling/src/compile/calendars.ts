// Breaks. A task either fits between them, or starts and ends in working time and lasts longer by those it spans.
import { Domain } from '@tautline/core';
import { and, type Constraint, or, sum } from '@tautline/model';
import { maxWork, minWork } from '../problem/modes';
import { calendarsOf, coveredSpans, freeSpans, type Span } from '../problem/periods';
import type { ModeData, Period, TaskData } from '../problem/types';
import { type Frame, type TaskVariables, when } from './task-variables';

/** Posts the calendars that a task obeys, mode by mode. */
export function postCalendars({ model, problem, horizon }: Frame, task: TaskData, variables: TaskVariables): void {
  task.modes.forEach((mode, i) => {
    const calendars = maxWork(mode) > 0 ? calendarsOf(problem, task, mode) : [];
    const post = (name: string, rules: readonly Constraint[]): void => {
      for (const rule of rules) model.add(when([variables.modes[i].chosen], rule), { name });
    };
    if (!task.stretch) {
      for (const { name, breaks } of calendars) post(`breaks of ${name}`, avoid(variables, mode, breaks, horizon));
    } else if (calendars.length > 0) {
      const breaks = calendars.flatMap((calendar) => calendar.breaks);
      const rules =
        minWork(mode) === maxWork(mode)
          ? stretchFixedWork(variables, minWork(mode), freeSpans(breaks, horizon))
          : stretchChosenWork(variables, mode, coveredSpans(breaks, horizon));
      post(`calendar of ${task.name}`, rules);
    }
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

/** The starts from `first` to `last`, which all give the task the same length. */
interface Stretch {
  readonly first: number;
  readonly last: number;
  readonly length: number;
}

/** Slides the task along: its length changes only where its start or its end moves on to another window. */
function stretchesOf(work: number, windows: readonly Span[]): Stretch[] {
  const workedBefore = [0];
  for (const [i, { from, to }] of windows.entries()) workedBefore.push(workedBefore[i] + to - from);
  const pausedBefore = (window: number): number => windows[window].from - workedBefore[window];
  const stretches: Stretch[] = [];
  let [startWindow, endWindow] = [0, 0];
  for (let worked = 0; worked + work <= workedBefore[windows.length]; ) {
    while (workedBefore[startWindow + 1] <= worked) startWindow++;
    while (workedBefore[endWindow + 1] < worked + work) endWindow++;
    const last = Math.min(workedBefore[startWindow + 1] - 1, workedBefore[endWindow + 1] - work);
    const offset = pausedBefore(startWindow);
    stretches.push({ first: worked + offset, last: last + offset, length: work + pausedBefore(endWindow) - offset });
    worked = last + 1;
  }
  return stretches;
}

function stretchFixedWork(
  { start, end, duration }: TaskVariables,
  work: number,
  windows: readonly Span[],
): Constraint[] {
  const elapsed = sum([duration]);
  const stretches = stretchesOf(work, windows);
  return [
    start.in(Domain.ofRanges(stretches.map(({ first, last }) => [first, last]))),
    ...stretches.flatMap(({ first, last, length }) => [
      or([start.lt(first), start.gt(last), elapsed.eq(length)]),
      // A later start never ends earlier, so bounds carry across before the stretch is known.
      or([start.lt(first), end.ge(first + length)]),
      or([start.gt(last), end.le(last + length)]),
    ]),
  ];
}

function stretchChosenWork({ start, end }: TaskVariables, mode: ModeData, breaks: readonly Span[]): Constraint[] {
  const paused = sum(
    breaks.map(({ from }) => and([start.lt(from), end.gt(from)])),
    breaks.map(({ from, to }) => to - from),
  );
  const work = end.minus(start).minus(paused);
  const takesNoTime = minWork(mode) === 0 ? [end.le(start)] : [];
  return [
    work.ge(minWork(mode)),
    work.le(maxWork(mode)),
    ...breaks.flatMap(({ from, to }) => [
      or([start.lt(from), start.ge(to), ...takesNoTime]),
      or([end.le(from), end.gt(to), ...takesNoTime]),
    ]),
  ];
}
