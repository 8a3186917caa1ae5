// The panels under the rows: a renewable resource's load against its capacity, or a consumable one's stock.
import { greatest } from '../problem/modes';
import type { Span } from '../problem/periods';
import type { ConsumableData, RenewableData } from '../problem/types';
import type { TimeScale } from './axis';
import { type Canvas, workedParts } from './bars';
import { type Bar, isWithin } from './rows';
import { element, INK, pixels, text } from './svg';

/** The height of a panel. */
export const PANEL_HEIGHT = 52;

/** A value that holds from a time until the next step. */
export type Step = readonly [time: number, value: number];

/** Shades spans of time across a row or panel. */
export function drawSpans(spans: readonly Span[], scale: TimeScale, y: number, height: number, fill: string): string {
  const boxes = spans
    .filter((span) => span.to > scale.from && span.from < scale.to)
    .map(
      ({ from, to }) =>
        `M${pixels(scale.x(from))} ${pixels(y)}H${pixels(scale.x(to))}v${height}H${pixels(scale.x(from))}z`,
    );
  return boxes.length > 0 ? element('path', { d: boxes.join(''), fill }) : '';
}

/** The total over a span of time. */
function runningTotal(initial: number, changes: readonly Step[], { from, to }: Span): Step[] {
  const totals = new Map([[from, initial]]);
  let total = initial;
  for (const [time, change] of changes.filter(([at]) => at <= to).sort((a, b) => a[0] - b[0])) {
    total += change;
    totals.set(Math.max(from, time), total);
  }
  return [...totals];
}

/** Steps that are 0 throughout some ascending spans. */
function silenced(steps: readonly Step[], spans: readonly Span[]): Step[] {
  const times = [...new Set([...steps.map(([time]) => time), ...spans.flatMap(({ from, to }) => [from, to])])];
  let [step, span] = [0, 0];
  return times
    .sort((a, b) => a - b)
    .map((time) => {
      while (steps[step + 1]?.[0] <= time) step++;
      while (spans[span]?.to <= time) span++;
      return [time, spans[span]?.from <= time ? 0 : steps[step][1]];
    });
}

/** The panel of a resource, with its top at `top`. */
export function drawPanel(
  resource: RenewableData | ConsumableData,
  uses: readonly (Bar & { amount: number })[],
  products: readonly Step[],
  { scale, calendars }: Canvas,
  top: number,
): string {
  let level: Step[];
  let limit: Step[] = [];
  let breaks: Span[] = [];
  if (resource.kind === 'renewable') {
    const held = uses
      .filter((use) => isWithin(use, scale))
      .flatMap((use) =>
        (use.task.freesInBreaks ? workedParts(use, calendars) : [use]).map((part) => ({ ...part, amount: use.amount })),
      );
    const changes = held.flatMap(({ from, to, amount }): Step[] => [
      [from, amount],
      [to, -amount],
    ]);
    breaks = calendars.breaks(resource.breaks ?? [], scale);
    level = silenced(runningTotal(0, changes, scale), breaks);
    limit = calendars.capacity(resource, scale).map((step) => [step.from, step.capacity]);
    if (limit.length > 0) limit = silenced(limit, breaks);
  } else {
    const arrivals = (resource.deliveries ?? []).map(({ at, amount }): Step => [at, amount]);
    const changes = [...arrivals, ...products, ...uses.map((use): Step => [use.from, -use.amount])];
    level = runningTotal(resource.stock, changes, scale);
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
