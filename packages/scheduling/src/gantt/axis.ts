import { offsetMs, timeLabel, UNIT_MS } from '../problem/clock';
import type { Span } from '../problem/periods';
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

function tickTimes(scale: TimeScale, clock: Clock | undefined): number[] {
  const room = clock
    ? UNIT_MS[clock.unit] < UNIT_MS.day
      ? 72
      : 96
    : Math.max(60, textWidth(String(scale.to), 11) + 20);
  const least = Math.max(1, ((scale.to - scale.from) * room) / (scale.right - scale.left));
  const unit = clock ? UNIT_MS[clock.unit] : 1;
  const step = clock ? clockStep(least * unit) : roundStep(least);
  // Ticks within a day fall on round times of the wall clock. Longer steps count from the origin.
  const phase = clock && step <= UNIT_MS.day && unit < UNIT_MS.day ? Date.parse(clock.origin) + offsetMs(clock) : 0;
  const first = Math.ceil((scale.from * unit + phase) / step);
  const count = Math.floor((scale.to * unit + phase) / step) - first + 1;
  return Array.from({ length: count }, (_, i) => ((first + i) * step - phase) / unit);
}

/** Grid lines from `top` to `bottom`, with labels above them. A date is written only where it changes. */
export function drawAxis(scale: TimeScale, clock: Clock | undefined, top: number, bottom: number): string {
  let lastDay = '';
  const ticks = tickTimes(scale, clock).map((time) => {
    const x = scale.x(time);
    const [day, hour] = timeLabel(clock, time).split(' ');
    const heading = hour !== undefined && day !== lastDay ? text(x, top - 24, day) : '';
    lastDay = day;
    return (
      element('line', { x1: x, x2: x, y1: top - 3, y2: bottom, stroke: INK.grid }) +
      heading +
      text(x, top - 11, hour ?? day)
    );
  });
  return element('g', { fill: INK.faint, 'font-size': 11, 'text-anchor': 'middle' }, ticks.join(''));
}
