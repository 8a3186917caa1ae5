import { excerpt } from '@tautline/model';
import { timeLabel } from '../problem/clock';
import { NameMap } from '../problem/name-map';
import { Orders } from '../problem/orders';
import type { Span } from '../problem/periods';
import type { Clock, ScheduleProblem } from '../problem/types';
import type { TimeScale } from './axis';
import type { ChartCalendars } from './calendars';
import { type Bar, isWithin } from './rows';
import { element, INK, pixels, shorten, text, textWidth, tooltip } from './svg';

/** A task has a bar on each machine that it uses, so a longer name is shortened. */
const LONGEST_NAME = 200;

const PALETTE = '#8fbce6 #f7b977 #96d29a #c5aee4 #f2a3ad #f0dc7a #83d3cf #d2b49c #e8aedb #c3d583'.split(' ');

/** A colour for each order or job, or for each task without one, that does not depend on the schedule. */
export function taskColours(problem: ScheduleProblem): (bar: Bar) => string {
  const groups = new NameMap<number>();
  const orders = new Orders(problem);
  for (const [i, { name, job = name }] of problem.tasks.entries()) {
    const group = orders.of(i)?.name ?? job;
    if (!groups.has(group)) groups.set(group, groups.size);
  }
  return ({ task, group = task.name }) => {
    const index = groups.get(group) ?? 0;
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

/** Whether a bar ends after its due date. */
export function isLate({ due, to }: Bar): boolean {
  return due !== undefined && to > due;
}

/** A mark for each due date of some bars, pointing down to `bottom`. It is edged in red where one of them is late. */
export function drawDues(
  bars: readonly Bar[],
  { scale, clock }: Canvas,
  bottom: number,
  colourOf: (bar: Bar) => string,
): string {
  const marks = new NameMap<true>();
  const lastFirst = bars
    .filter(({ due = -Infinity }) => due >= scale.from && due <= scale.to)
    .sort((a, b) => b.to - a.to);
  return lastFirst
    .map((bar) => {
      const name = excerpt(bar.group ?? bar.task.name, LONGEST_NAME);
      const about = `${name}, due ${timeLabel(clock, bar.due as number)}`;
      if (marks.has(about)) return '';
      marks.set(about, true);
      const edge = isLate(bar)
        ? { stroke: INK.limit, 'stroke-width': 1.5 }
        : { stroke: INK.setup, 'stroke-width': 0.7 };
      const d = `M${pixels(scale.x(bar.due as number))} ${bottom}l-4 -9h8z`;
      return element('path', { d, fill: colourOf(bar), ...edge }, tooltip(about));
    })
    .join('');
}

/** The parts of a bar in which work is done. */
export function workedParts(bar: Bar, calendars: ChartCalendars): Span[] {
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
  const { due } = bar;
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
  const shown = workedParts(bar, calendars).filter((part) => isWithin(part, scale));
  const boxes = (shown.length > 0 ? shown : [{ from: bar.from, to: bar.from }]).map(({ from, to }) => ({
    x: scale.x(from),
    width: scale.x(to) - scale.x(from),
  }));
  const widest = boxes.reduce((a, b) => (b.width > a.width ? b : a));
  const edge = isLate(bar)
    ? { stroke: INK.limit, 'stroke-width': 1.8 }
    : { stroke: INK.setup, 'stroke-width': Math.min(0.6, widest.width / 20) };
  const parts = boxes.map((box) => element('rect', { ...box, y, height, rx: 2, fill, ...edge }));
  if (boxes.length > 1 || shown[0]?.to !== bar.to || shown[0].from !== bar.from) {
    const x = scale.x(bar.from);
    parts.unshift(element('rect', { x, y: middle - 2, width: scale.x(bar.to) - x, height: 4, fill }));
  }
  const room = widest.width - 4;
  if (style.labelled && (room >= 44 || textWidth(name, 10, room) <= room)) {
    parts.push(text(widest.x + widest.width / 2, middle, shorten(name, room, 10)));
  }
  return element('g', {}, about + parts.join(''));
}
