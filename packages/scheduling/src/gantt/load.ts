// The panels under the rows: a renewable resource's load against its capacity, or a consumable one's stock.
import { greatest } from '../problem/modes';
import type { Span } from '../problem/periods';
import type { ConsumableData, RenewableData } from '../problem/types';
import type { TimeScale } from './axis';
import type { Canvas } from './bars';
import { element, INK, pixels, text } from './svg';

/** The height of a panel. */
export const PANEL_HEIGHT = 52;

/** A value that holds from a time until the next step. */
type Step = readonly [time: number, value: number];

/** Shades spans of time across a row or panel. */
export function drawSpans(spans: readonly Span[], scale: TimeScale, y: number, height: number, fill: string): string {
  const boxes = spans
    .filter((span) => span.to > scale.from)
    .map(
      ({ from, to }) =>
        `M${pixels(scale.x(from))} ${pixels(y)}H${pixels(scale.x(to))}v${height}H${pixels(scale.x(from))}z`,
    );
  return boxes.length > 0 ? element('path', { d: boxes.join(''), fill }) : '';
}

function runningTotal(initial: number, changes: readonly Step[]): Step[] {
  const totals = new Map([[0, initial]]);
  let total = initial;
  for (const [time, change] of [...changes].sort((a, b) => a[0] - b[0])) {
    total += change;
    totals.set(Math.max(0, time), total);
  }
  return [...totals];
}

/** The panel of a resource, with its top at `top`. */
export function drawPanel(
  resource: RenewableData | ConsumableData,
  uses: readonly (Span & { amount: number })[],
  { scale, calendars }: Canvas,
  top: number,
): string {
  let level: Step[];
  let limit: Step[] = [];
  let breaks: Span[] = [];
  if (resource.kind === 'renewable') {
    level = runningTotal(0, [
      ...uses.map((use): Step => [use.from, use.amount]),
      ...uses.map((use): Step => [use.to, -use.amount]),
    ]);
    limit = calendars.capacity(resource, scale).map((step) => [step.from, step.capacity]);
    breaks = calendars.breaks(resource.breaks ?? [], scale);
  } else {
    const arrivals = (resource.deliveries ?? [])
      .filter(({ at }) => at <= scale.to)
      .map(({ at, amount }): Step => [at, amount]);
    level = runningTotal(resource.stock, [...arrivals, ...uses.map((use): Step => [use.from, -use.amount])]);
  }
  const highest = greatest([1, ...[...level, ...limit].map(([, value]) => value)]);
  const bottom = top + PANEL_HEIGHT;
  const y = (value: number): number => pixels(bottom - (value / highest) * PANEL_HEIGHT);
  const outline = (steps: readonly Step[]): string =>
    `${steps.map(([time, value]) => `H${pixels(scale.x(time))}V${y(value)}`).join('')}H${scale.right}`;
  const figure = { fill: INK.faint, 'font-size': 10 };
  const dashed = { fill: 'none', stroke: INK.limit, 'stroke-width': 1.2, 'stroke-dasharray': '5 3' };
  return [
    drawSpans(breaks, scale, top, PANEL_HEIGHT, INK.pause),
    element('path', { d: `M${scale.left} ${bottom}${outline(level)}V${bottom}z`, fill: INK.load, 'fill-opacity': 0.8 }),
    limit.length > 0 ? element('path', { d: `M${scale.left} ${y(limit[0][1])}${outline(limit)}`, ...dashed }) : '',
    element('line', { x1: scale.left, x2: scale.right, y1: bottom, y2: bottom, stroke: INK.faint }),
    text(scale.right + 5, top, String(highest), figure),
    text(scale.right + 5, bottom, '0', figure),
  ].join('');
}
