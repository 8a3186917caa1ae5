// What is booked on each resource while tasks are placed one by one.
import type { Steps } from '@tautline/model';
import type { Calendars } from '../problem/calendars';
import { setupTime } from '../problem/modes';
import type { CapacityStep, Span } from '../problem/periods';
import type { ConsumableData, MachineData, ResourceData } from '../problem/types';

/** A task's use of a resource. */
export interface Booking extends Span {
  readonly amount: number;
  readonly family: string;
}

export interface Timeline {
  /** The booking's own start if it fits. Otherwise a later one that is worth a try, or Infinity. */
  nextChance(booking: Booking): number;
  book(booking: Booking): void;
}

/** The index of the first of some ascending spans that ends after `time`, or their number. */
function firstEndingAfter(spans: readonly Span[], time: number): number {
  let low = 0;
  for (let high = spans.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (spans[middle].to > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

class MachineTimeline implements Timeline {
  private readonly bookings: Booking[] = [];

  constructor(private readonly machine: MachineData) {}

  nextChance({ from, to, family }: Booking): number {
    const place = firstEndingAfter(this.bookings, from);
    if (place < this.bookings.length) {
      const next = this.bookings[place];
      if (to + setupTime(this.machine, family, next.family) > next.from) return next.to;
    }
    if (place === 0) return from;
    const previous = this.bookings[place - 1];
    return Math.max(from, previous.to + setupTime(this.machine, previous.family, family));
  }

  book(booking: Booking): void {
    this.bookings.splice(firstEndingAfter(this.bookings, booking.from), 0, booking);
  }
}

class RenewableTimeline implements Timeline {
  /** The capacity that is still free. */
  private readonly steps: CapacityStep[];

  constructor(profile: readonly CapacityStep[]) {
    this.steps = profile.map(({ from, to, capacity }) => ({ from, to, capacity }));
  }

  nextChance({ from, to, amount }: Booking): number {
    const { steps } = this;
    let chance = from;
    if (from === to) return chance;
    for (let i = firstEndingAfter(steps, from); i < steps.length && steps[i].from < to; i++) {
      if (steps[i].capacity < amount) chance = steps[i].to;
    }
    return chance;
  }

  book({ from, to, amount }: Booking): void {
    for (let i = this.splitAt(from), end = this.splitAt(to); i < end; i++) this.steps[i].capacity -= amount;
  }

  /** Makes a step begin at `time`, and returns its index. */
  private splitAt(time: number): number {
    const i = firstEndingAfter(this.steps, time);
    if (i === this.steps.length || this.steps[i].from === time) return i;
    const { from, to, capacity } = this.steps[i];
    this.steps.splice(i, 1, { from, to: time, capacity }, { from: time, to, capacity });
    return i + 1;
  }
}

/** Stock goes to tasks in the order of booking, so a later booking never leaves an earlier one short. */
class ConsumableTimeline implements Timeline {
  private used = 0;
  /** The stock and then each delivery, as a span of the amount supplied in all. */
  private readonly supplies: (Span & { readonly at: number })[];

  constructor({ stock, deliveries = [] }: ConsumableData) {
    this.supplies = [{ from: 0, to: stock, at: 0 }];
    for (const { at, amount } of [...deliveries].sort((a, b) => a.at - b.at)) {
      const from = this.supplies[this.supplies.length - 1].to;
      this.supplies.push({ from, to: from + amount, at });
    }
  }

  nextChance({ from, amount }: Booking): number {
    return Math.max(from, this.supplies[firstEndingAfter(this.supplies, this.used + amount - 1)]?.at ?? Infinity);
  }

  book({ amount }: Booking): void {
    this.used += amount;
  }
}

/** An empty timeline. */
export function* timelineOf(resource: ResourceData, calendars: Calendars): Steps<Timeline> {
  if (resource.kind === 'machine') return new MachineTimeline(resource);
  if (resource.kind === 'consumable') return new ConsumableTimeline(resource);
  return new RenewableTimeline(yield* calendars.capacityOf(resource));
}
