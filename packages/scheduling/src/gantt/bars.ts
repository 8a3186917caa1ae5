import { excerpt } from '@tautline/model';
import { timeLabel } from '../problem/clock';
import { NameMap } from '../problem/name-map';
import type { Span } from '../problem/periods';
import type { Clock, ScheduleProblem, TaskData } from '../problem/types';
import type { TimeScale } from './axis';
import type { ChartCalendars } from './calendars';
import type { Bar } from './rows';
import { element, INK, shorten, text, textWidth, tooltip } from './svg';

/** A task has a bar on each machine that it uses, so a longer name is shortened. */
const LONGEST_NAME = 200;

const PALETTE = '#8fbce6 #f7b977 #96d29a #c5aee4 #f2a3ad #f0dc7a #83d3cf #d2b49c #e8aedb #c3d583'.split(' ');

/** A colour for each job, or for each task without one, that does not depend on the schedule. */
export function taskColours(problem: ScheduleProblem): (task: TaskData) => string {
  const groups = new NameMap<number>();
  for (const { name, job = name } of problem.tasks) if (!groups.has(job)) groups.set(job, groups.size);
  return ({ name, job = name }) => {
    const index = groups.get(job) ?? 0;
    // Steps of the golden angle keep neighbours apart however many there are.
    return (
      PALETTE[index] ?? `hsl(${Math.round(index * 137.5) % 360},${45 + (index % 2) * 20}%,${73 + (index % 3) * 6}%)`
    );
  };
}

/** What every part of a chart is drawn against. */
export interface Canvas {
  readonly scale: TimeScale;
  readonly clock?: Clock;
  readonly calendars: ChartCalendars;
}

/** Whether a bar ends after its task's due date. */
export function isLate({ task, to }: Bar): boolean {
  return task.due !== undefined && to > task.due;
}

/** The parts of a bar in which work is done. */
function workedParts(bar: Bar, calendars: ChartCalendars): Span[] {
  const pauses = bar.task.stretch ? calendars.breaksOf(bar, bar).filter((pause) => pause.from > bar.from) : [];
  return [bar.from, ...pauses.map((pause) => pause.to)].map((from, i) => ({ from, to: pauses[i]?.from ?? bar.to }));
}

/** Where and how to draw a bar. */
export interface BarStyle {
  readonly y: number;
  readonly height: number;
  readonly fill: string;
  readonly labelled: boolean;
}

/** A task: a box for each part worked, joined across breaks, or a diamond if it takes no time. */
export function drawBar(bar: Bar, { scale, clock, calendars }: Canvas, style: BarStyle): string {
  const { y, height, fill } = style;
  const { due } = bar.task;
  const name = bar.task.name.length > LONGEST_NAME ? excerpt(bar.task.name, LONGEST_NAME) : bar.task.name;
  const middle = y + height / 2;
  const label = (time: number): string => timeLabel(clock, time);
  const about = tooltip(
    `${name}: ${label(bar.from)} to ${label(bar.to)}${due === undefined ? '' : `, due ${label(due)}`}`,
  );
  if (bar.from === bar.to) {
    const d = `M${Math.round(scale.x(bar.from))} ${middle - 5}l5 5l-5 5l-5 -5z`;
    return element('path', { d, fill: isLate(bar) ? INK.limit : INK.text }, about);
  }
  const boxes = workedParts(bar, calendars).map(({ from, to }) => ({
    x: scale.x(from),
    width: scale.x(to) - scale.x(from),
  }));
  const widest = boxes.reduce((a, b) => (b.width > a.width ? b : a));
  const edge = isLate(bar)
    ? { stroke: INK.limit, 'stroke-width': 1.8 }
    : { stroke: INK.setup, 'stroke-width': Math.min(0.6, widest.width / 20) };
  const parts = boxes.map((box) => element('rect', { ...box, y, height, rx: 2, fill, ...edge }));
  if (boxes.length > 1) {
    parts.unshift(
      element('rect', { x: boxes[0].x, y: middle - 2, width: scale.x(bar.to) - boxes[0].x, height: 4, fill }),
    );
  }
  const room = widest.width - 4;
  if (style.labelled && (room >= 44 || textWidth(name, 10, room) <= room)) {
    parts.push(text(widest.x + widest.width / 2, middle, shorten(name, room, 10)));
  }
  return element('g', {}, about + parts.join(''));
}
