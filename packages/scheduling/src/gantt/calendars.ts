import { calendarsOf, capacitySteps, coveredSpans, type Span, shifted } from '../problem/periods';
import type { CapacityPeriod, ModeData, Period, RenewableData, ScheduleProblem, TaskData } from '../problem/types';

/** How many occurrences of periods one chart unfolds, and how many of them one row or bar, since no more can be seen. */
const MOST_IN_CHART = 200_000;
const MOST_IN_ROW = 5000;

/** Unfolds the calendars of one chart. A few bytes can state millions of breaks, so it leaves out what is too fine. */
export class ChartCalendars {
  /** Whether anything was left out. */
  incomplete = false;
  private left = MOST_IN_CHART;

  constructor(private readonly problem: ScheduleProblem) {}

  /** The time within a span that the breaks cover. */
  breaks(periods: readonly Period[], span: Span): Span[] {
    const near = this.affordable(periods, span);
    return near ? coveredSpans(near, span.to - span.from).map((part) => shifted(part, span.from)) : [];
  }

  /** The breaks that a task obeys within a span. */
  breaksOf({ task, mode }: { task: TaskData; mode: ModeData }, span: Span): Span[] {
    const calendars = calendarsOf(this.problem, task, mode).map((calendar) => calendar.breaks);
    return this.breaks(calendars.length === 1 ? calendars[0] : this.joined(calendars), span);
  }

  /** The steps of a resource's capacity within a span. */
  capacity(resource: RenewableData, span: Span): (Span & { capacity: number })[] {
    const periods = this.affordable(resource.periods ?? [], span);
    if (!periods) return [];
    return capacitySteps({ ...resource, periods }, span.to - span.from).map((step) => shifted(step, span.from));
  }

  private joined(calendars: readonly (readonly Period[])[]): readonly Period[] {
    return this.spend(calendars.reduce((total, { length }) => total + length, 0) / 100) ? calendars.flat() : [];
  }

  /** The periods that may touch the span, with times from its start, unless they occur in it too often. */
  private affordable<P extends CapacityPeriod | Period>(periods: readonly P[], span: Span): P[] | undefined {
    if (periods.length === 0) return [];
    // Passing over a period is far cheaper than drawing one.
    if (!this.spend(periods.length / 100)) return undefined;
    const near = periods.filter(({ from, to = span.to, every }) => from < span.to && (every || to > span.from));
    const repeats = ({ from, every }: P): number => (every ? (span.to - Math.max(from, span.from)) / every : 0);
    const count = near.reduce((total, period) => total + 1 + repeats(period), 0);
    return this.spend(count, MOST_IN_ROW) ? near.map((period) => shifted(period, -span.from)) : undefined;
  }

  private spend(cost: number, most = MOST_IN_CHART): boolean {
    const canPay = cost <= Math.min(most, this.left);
    if (canPay) this.left -= cost;
    else this.incomplete = true;
    return canPay;
  }
}
