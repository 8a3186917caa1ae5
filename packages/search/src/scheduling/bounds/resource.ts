import type { Clock, Steps } from '@tautline/core';
import type { Hours } from './arcs';
import type { ClaimList } from './claims';
import { Ramp } from './ramp';

/** A resource whose calendars have more spans than this is taken to be always open. */
const MOST_SPANS = 100_000;

/** From a time on, so many more calendars are open and so much more is booked. */
type Event = readonly [time: number, opened: number, booked: number];

/** What a resource can give to the tasks that are not fixed. It is open whenever one of those could be working. */
export class Resource {
  /** By time: for how long it has been open, and the capacity that it has had to spare meanwhile. */
  readonly uptime = new Ramp();
  readonly supply = new Ramp();
  private readonly events: Event[] = [];
  /** By calendar: how far past the end of each span some task can work. */
  private readonly overruns = new Map<Hours | null, number>();

  constructor(
    readonly index: number,
    readonly list: ClaimList,
  ) {}

  book(from: number, to: number, amount: number): void {
    if (from < to && amount > 0) this.events.push([from, 0, amount], [to, 0, 0 - amount]);
  }

  /** Notes that a task works in some hours, and for `more` after each of their spans. With null, at any time. */
  workIn(hours: Hours | null, more: number): void {
    const { overruns } = this;
    overruns.set(hours, Math.max(more, overruns.get(hours) ?? 0));
  }

  /** Fills the ramps, once all bookings and hours are known. */
  *open(from: number, to: number, clock: Clock): Steps {
    const { events, overruns, list } = this;
    let spans = 0;
    for (const hours of overruns.keys()) spans += hours?.list.length ?? Infinity;
    for (const [hours, more] of spans > MOST_SPANS ? [] : overruns)
      for (const [start, end] of hours?.list ?? []) events.push([start, 1, 0], [end + more, -1, 0]);
    events.push([from, Number(spans > MOST_SPANS), 0], [to, 0, 0]);
    // What ends comes first, so that the bookings never add up to more than they are.
    events.sort((a, b) => a[0] - b[0] || a[2] - b[2]);
    if (clock.spend(30 * events.length)) yield;
    let [opened, booked] = [0, 0];
    for (const [time, opens, books] of events.splice(0)) {
      opened += opens;
      booked += books;
      if (time < from) continue;
      const isOpen = opened > 0 && time < to;
      this.uptime.push(time, Number(isOpen));
      this.supply.push(time, isOpen ? Math.max(0, list.capacity - booked) : 0);
      if (clock.spend(10)) yield;
    }
  }

  /** By claim: the least set-up that any other claim needs before it. */
  *leastSetups(clock: Clock): Steps<number[] | undefined> {
    if (this.list.setups === undefined) return undefined;
    const { of, times } = this.list.setups;
    const members = times.map(() => 0);
    for (const family of of) members[family]++;
    const least = times.map(() => Infinity);
    for (const [from, row] of times.entries()) {
      for (let to = 0; to < row.length; to++)
        if (members[from] > Number(from === to)) least[to] = Math.min(least[to], row[to]);
      if (clock.spend(row.length)) yield;
    }
    return of.map((family) => (least[family] === Infinity ? 0 : least[family]));
  }
}
