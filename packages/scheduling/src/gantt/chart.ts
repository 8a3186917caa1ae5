import { atOnce } from '@tautline/model';
import type { Time } from '../options';
import { integer, natural, oneOf, optionalFields, record, text as validText } from '../problem/fields';
import { greatest, least } from '../problem/modes';
import type { Span } from '../problem/periods';
import { withPlainBreaks } from '../problem/shifts';
import { clockOf, validTime } from '../problem/times';
import type { ResourceData, ScheduledTask, ScheduleProblem } from '../problem/types';
import { AXIS_HEIGHT, drawAxis, type TimeScale, timeScale } from './axis';
import { type Canvas, drawBar, drawDues, isLate, taskColours } from './bars';
import { ChartCalendars } from './calendars';
import { drawPanel, drawSpans, PANEL_HEIGHT, type Step } from './load';
import { type Bar, barsByResource, barsOf, isWithin, orderRows, type Row, resourceRows } from './rows';
import { element, INK, shorten, text, textWidth, tooltip } from './svg';

/** Options of `ganttChart`. */
export interface GanttOptions {
  /** The default is the problem's name. */
  readonly title?: string;
  /** In pixels, from 400. The default grows with the schedule, from 1100 to 2400. */
  readonly width?: number;
  /** The axis runs at least to this time, so that charts of several schedules compare. */
  readonly until?: Time;
  /** Where the window of time on show begins. */
  readonly from?: Time;
  /** Where it ends. */
  readonly to?: Time;
  /** A row for each machine, which is the default, or for each order or job. */
  readonly rows?: 'resources' | 'orders';
}

const MARGIN = 16;
const MAX_JOBS_IN_LEGEND = 24;

/**
 * An SVG Gantt chart: a row for each machine or order and for the other tasks, then the load of each renewable resource
 * and the stock of each consumable one. Names are escaped, and the chart holds no script or style sheet.
 */
export function ganttChart(
  given: ScheduleProblem,
  tasks: readonly ScheduledTask[],
  options: GanttOptions = {},
): string {
  const clock = clockOf(given);
  const checks = {
    title: validText,
    width: (value: unknown, place: string) => integer(value, place, 400, 100_000),
    until: (value: unknown, place: string) => natural(validTime(value, place, clock, Math.ceil), place),
    from: (value: unknown, place: string) => validTime(value, place, clock, Math.floor),
    to: (value: unknown, place: string) => validTime(value, place, clock, Math.ceil),
    rows: (value: unknown, place: string) => oneOf(value, place, ['resources', 'orders']),
  };
  const chosen = optionalFields(record(options, 'ganttChart', Object.keys(checks)), 'ganttChart', checks);
  const { title = given.name } = chosen;
  const bars = barsOf(given, tasks);
  const span = spanOnShow(bars, chosen);
  const problem = atOnce(withPlainBreaks({ ...given, clock }, Math.min(0, least(bars.map((bar) => bar.from)))));
  const calendars = new ChartCalendars(problem);
  const rows =
    chosen.rows === 'orders' ? orderRows(bars, span, calendars) : resourceRows(problem, bars, span, calendars);
  const width = chosen.width ?? Math.min(2400, Math.max(1100, 40 * greatest(rows.map((row) => row.bars.length))));
  const names = [...rows.map((row) => row.label), ...problem.resources.map((resource) => resource.name)];
  const labelRoom = Math.ceil(Math.min(width / 5, greatest([32, ...names.map((name) => textWidth(name, 12, width))])));
  const scale = timeScale(span, MARGIN + labelRoom + 10, width - MARGIN - 28);
  const canvas = { scale, clock, calendars };
  const label = (name: string, y: number): string =>
    name && text(scale.left - 10, y, shorten(name, labelRoom, 12), { 'text-anchor': 'end' });

  const colourOf = taskColours(problem);
  const top = MARGIN + (title ? 26 : 0) + (problem.clock ? AXIS_HEIGHT : AXIS_HEIGHT - 12);
  const rowHeight = rows.length > 60 ? 16 : 28;
  const body: string[] = [];
  let y = top;
  for (const row of rows) {
    body.push(label(row.label, y + rowHeight / 2), drawRow(row, canvas, y, rowHeight, colourOf));
    y += rowHeight;
  }
  const users = barsByResource(problem, bars);
  problem.resources.forEach((resource, i) => {
    if (resource.kind === 'machine') return;
    y += 18;
    const kind = resource.kind === 'renewable' ? 'load' : 'stock';
    body.push(
      label(resource.name, y + PANEL_HEIGHT / 2 - 7),
      text(scale.left - 10, y + PANEL_HEIGHT / 2 + 8, kind, { 'text-anchor': 'end', 'font-size': 10, fill: INK.faint }),
      drawPanel(resource, users[i], productsOf(bars, i), canvas, y),
    );
    y += PANEL_HEIGHT;
  });
  const entries = legendEntries(
    problem,
    bars.filter((bar) => isWithin(bar, span)),
    rows,
    span,
    chosen.rows === 'orders' ? undefined : colourOf,
  );
  if (calendars.incomplete) entries.push(['fine calendars left out', { fill: 'none', stroke: INK.faint }]);
  const legend = drawLegend(entries, scale, y + 22);
  const height = legend.bottom + MARGIN;
  const content = [
    tooltip(title ?? 'Schedule'),
    element('rect', { width, height, fill: '#fff' }),
    title ? text(MARGIN, MARGIN + 8, shorten(title, width * 0.85, 15), { 'font-size': 15, 'font-weight': 600 }) : '',
    drawAxis(scale, canvas.clock, top, y),
    ...body,
    legend.markup,
  ];
  const frame = { xmlns: 'http://www.w3.org/2000/svg', width, height, viewBox: `0 0 ${width} ${height}`, role: 'img' };
  const font = { 'font-family': 'system-ui, sans-serif', 'font-size': 12, fill: INK.text };
  return `${element('svg', { ...frame, ...font }, content.filter(Boolean).join('\n'))}\n`;
}

/** Unless a window is given: from 0, or from the first task where that would leave over half the chart empty. */
function spanOnShow(bars: readonly Bar[], window: { until?: number; from?: number; to?: number }): Span {
  const { until = 0, to = Math.max(1, until, (window.from ?? 0) + 1, greatest(bars.map((bar) => bar.to))) } = window;
  const first = Math.min(to - 1, least(bars.map((bar) => bar.from)));
  const { from = first < 0 || (bars.length > 0 && first > to / 2) ? first : 0 } = window;
  if (from >= to)
    throw new RangeError(`ganttChart.to must come after ganttChart.from, but they are ${to} and ${from}.`);
  return { from, to };
}

/** When tasks fill a resource, and by how much. */
function productsOf(bars: readonly Bar[], resource: number): Step[] {
  return bars.flatMap(({ mode: { produces = [] }, to }) =>
    produces.filter((each) => each.resource === resource).map(({ amount }): Step => [to, amount]),
  );
}

function drawRow(row: Row, canvas: Canvas, top: number, height: number, colourOf: (bar: Bar) => string): string {
  const { scale } = canvas;
  const padding = height / 8;
  const place = { y: top + padding, height: height - 2 * padding };
  // A task of no length is drawn last, or its neighbour would hide it.
  const inLayers = [...row.bars].sort((a, b) => Number(a.from === a.to) - Number(b.from === b.to));
  const bars = inLayers.map((bar) =>
    drawBar(bar, canvas, { ...place, fill: colourOf(bar), labelled: bar.task.name !== row.label }),
  );
  return (
    drawSpans(row.breaks, scale, top, height, INK.pause) +
    drawSpans(row.setups, scale, top + height / 2 - 3, 6, INK.setup) +
    element('g', { 'font-size': 10, 'text-anchor': 'middle' }, bars.join('\n')) +
    drawDues(row.dues ?? [], canvas, top + height - padding, colourOf)
  );
}

type LegendEntry = readonly [label: string, swatch: Readonly<Record<string, string | number>>];

function legendEntries(
  problem: ScheduleProblem,
  bars: readonly Bar[],
  rows: readonly Row[],
  span: Span,
  colourOf: ((bar: Bar) => string) | undefined,
): LegendEntry[] {
  const jobs = new Map(
    bars.flatMap((bar) => (bar.group && colourOf ? [[bar.group, { fill: colourOf(bar) }] as const] : [])),
  );
  const entries: LegendEntry[] = jobs.size <= MAX_JOBS_IN_LEGEND ? [...jobs] : [];
  if (rows.some((row) => row.setups.length > 0)) entries.push(['set-up', { fill: INK.setup, y: -3, height: 6 }]);
  const pauses = (resource: ResourceData): boolean =>
    resource.kind === 'renewable' && (resource.breaks ?? []).some((each) => each.every || isWithin(each, span));
  if (rows.some((row) => row.breaks.length > 0) || problem.resources.some(pauses))
    entries.push(['break', { fill: INK.pause }]);
  if (bars.some(isLate)) entries.push(['late', { fill: 'none', stroke: INK.limit, 'stroke-width': 1.8 }]);
  if (problem.resources.some((resource) => resource.kind === 'renewable')) {
    entries.push(['capacity', { fill: INK.limit, y: -0.75, height: 1.5 }]);
  }
  return entries;
}

function drawLegend(
  entries: readonly LegendEntry[],
  scale: TimeScale,
  top: number,
): { markup: string; bottom: number } {
  let [x, y] = [scale.left, top];
  const items = entries.map(([name, swatch]) => {
    const label = shorten(name, 160, 11);
    const width = Math.ceil(textWidth(label, 11)) + 32;
    if (x + width > scale.right) [x, y] = [scale.left, y + 18];
    const content = element('rect', { y: -6, width: 14, height: 12, ...swatch }) + text(19, 0, label);
    x += width;
    return element('g', { transform: `translate(${x - width} ${y})`, 'font-size': 11 }, content);
  });
  return { markup: items.join(''), bottom: entries.length > 0 ? y + 4 : top - 18 };
}
