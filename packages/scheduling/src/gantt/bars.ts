import { timeLabel } from '../problem/clock';
import type { Span } from '../problem/periods';
import type { ScheduleProblem, TaskData } from '../problem/types';
import type { TimeScale } from './axis';
import { type Bar, breaksOf } from './rows';
import { element, INK, shorten, text, textWidth, tooltip } from './svg';

const PALETTE = '#8fbce6 #f7b977 #96d29a #c5aee4 #f2a3ad #f0dc7a #83d3cf #d2b49c #e8aedb #c3d583'.split(' ');

/** A colour for each job, or for each task without one, that does not depend on the schedule. */
export function taskColours(problem: ScheduleProblem): (task: TaskData) => string {
  const groups = new Map<string, number>();
  for (const { name, job = name } of problem.tasks) if (!groups.has(job)) groups.set(job, groups.size);
  return ({ name, job = name }) => {
    const index = groups.get(job) ?? 0;
    // Steps of the golden angle keep neighbours apart however many there are.
    return (
      PALETTE[index] ?? `hsl(${Math.round(index * 137.5) % 360},${45 + (index % 2) * 20}%,${73 + (index % 3) * 6}%)`
    );
  };
}

/** Whether a bar ends after its task's due date. */
export function isLate({ task, to }: Bar): boolean {
  return task.due !== undefined && to > task.due;
}

/** The parts of a bar in which work is done. */
function workedParts(problem: ScheduleProblem, bar: Bar): Span[] {
  const pauses = bar.task.stretch ? breaksOf(problem, bar, bar.to).filter((pause) => pause.from > bar.from) : [];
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
export function drawBar(problem: ScheduleProblem, bar: Bar, scale: TimeScale, style: BarStyle): string {
  const { y, height, fill } = style;
  const { name, due } = bar.task;
  const middle = y + height / 2;
  const label = (time: number): string => timeLabel(problem.clock, time);
  const about = tooltip(
    `${name}: ${label(bar.from)} to ${label(bar.to)}${due === undefined ? '' : `, due ${label(due)}`}`,
  );
  if (bar.from === bar.to) {
    const d = `M${Math.round(scale.x(bar.from))} ${middle - 5}l5 5l-5 5l-5 -5z`;
    return element('path', { d, fill: isLate(bar) ? INK.limit : INK.text }, about);
  }
  const boxes = workedParts(problem, bar).map(({ from, to }) => ({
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
  if (style.labelled && (room >= 44 || textWidth(name, 10) <= room)) {
    parts.push(text(widest.x + widest.width / 2, middle, shorten(name, room, 10)));
  }
  return element('g', {}, about + parts.join(''));
}
