import { instantOf, timeLabel, UNIT_MS, wallOf } from '../problem/clock';
import type { Span } from '../problem/periods';
import { WEEKDAYS } from '../problem/shifts';
import type { Clock } from '../problem/types';
import { element, INK, text, textWidth } from './svg';

/** Maps the span of time on show to pixels. */
export interface TimeScale extends Span {
  readonly left: number;
  readonly right: number;
  x(time: number): number;
}

/** The height of the axis' labels. */
export const AXIS_HEIGHT = 34;

/** By how much half of a weekday with its date is wider than the chart's right margin. */
const HEADING_OVERHANG = 8;

/** A scale that holds times outside the span to its edges. */
export function timeScale({ from, to }: Span, left: number, right: number): TimeScale {
  const x = (time: number): number => left + Math.min(1, Math.max(0, (time - from) / (to - from))) * (right - left);
  return { from, to, left, right, x };
}

/** The least of 1, 2, 5, 10, 20, ... that reaches `least`. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, least)));
  return [1, 2, 5].map((factor) => factor * power).find((step) => step >= least) ?? 10 * power;
}

/** A step that suits a clock face, in milliseconds. */
function clockStep(least: number): number {
  if (least <= UNIT_MS.second) return roundStep(least);
  const sixtieths = [1, 2, 5, 10, 15, 30];
  const steps = [
    ...sixtieths.map((n) => n * UNIT_MS.second),
    ...sixtieths.map((n) => n * UNIT_MS.minute),
    ...[1, 2, 3, 6, 12, 24, 48].map((n) => n * UNIT_MS.hour),
  ];
  return steps.find((step) => step >= least) ?? roundStep(least / UNIT_MS.week) * UNIT_MS.week;
}

/** A Monday, from which steps of several days count. */
const MONDAY = 4 * UNIT_MS.day;

function multiples(from: number, to: number, step: number): number[] {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => (first + i) * step);
}

/** Times for which a label has room. With a unit of less than a day, they are round times on the wall clock. */
function tickTimes({ from, to, left, right }: TimeScale, clock: Clock | undefined): { times: number[]; step: number } {
  const unit = clock ? UNIT_MS[clock.unit] : 1;
  const room = clock ? (unit < UNIT_MS.day ? 80 : 96) : Math.max(60, textWidth(String(to), 11) + 20);
  const least = Math.max(1, ((to - from) * room) / (right - left));
  const step = clock ? clockStep(least * unit) : roundStep(least);
  if (!clock || unit >= UNIT_MS.day) return { times: multiples(from, to, step / unit), step };
  const origin = Date.parse(clock.origin);
  const [first, last] = [from, to].map((time) => wallOf(clock, origin + time * unit) - MONDAY);
  const times = multiples(first, last, step).map((wall) => (instantOf(clock, wall + MONDAY) - origin) / unit);
  return { times: [...new Set(times)].filter((time) => time >= from && time <= to), step };
}

function weekdayOf(day: string): string {
  const name = WEEKDAYS[new Date(day).getUTCDay()] ?? '';
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** Grid lines from `top` to `bottom`, with labels above them. A date is written only where it changes. */
export function drawAxis(scale: TimeScale, clock: Clock | undefined, top: number, bottom: number): string {
  const { times, step } = tickTimes(scale, clock);
  let lastDay = '';
  const ticks = times.map((time) => {
    const x = scale.x(time);
    const [day, hour] = timeLabel(clock, time).split(' ');
    const isNew = day !== lastDay;
    const line = element('line', { x1: x, x2: x, y1: top - 3, y2: bottom, stroke: isNew && hour ? INK.day : INK.grid });
    lastDay = day;
    if (!clock) return line + text(x, top - 11, day);
    if (step >= UNIT_MS.day) return line + text(x, top - 24, day) + text(x, top - 11, weekdayOf(day));
    if (!isNew) return line + text(x, top - 11, hour);
    // A heading with the next day's straight after it has room for its date only.
    const isLast = timeLabel(clock, time + step / UNIT_MS[clock.unit]).split(' ')[0] !== day;
    const content = (isLast ? '' : `${weekdayOf(day)} `) + element('tspan', {}, day);
    const heading = element(
      'text',
      { x: Math.min(x, scale.right - HEADING_OVERHANG), y: top - 24, dy: '0.35em' },
      content,
    );
    return line + heading + text(x, top - 11, hour);
  });
  return element('g', { fill: INK.faint, 'font-size': 11, 'text-anchor': 'middle' }, ticks.join(''));
}
