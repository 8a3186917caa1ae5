// What is booked on each resource while tasks are placed one by one.
import { setupTime } from '../problem/modes';
import { capacitySteps, type Span } from '../problem/periods';
import type { ConsumableData, Delivery, MachineData, RenewableData, ResourceData } from '../problem/types';

/** A task's use of a resource. */
export interface Booking extends Span {
  readonly amount: number;
  readonly family: string;
}

export interface Ledger {
  /** The booking's own start if it fits. Otherwise a later one that is worth a try, or Infinity. */
  nextChance(booking: Booking): number;
  book(booking: Booking): void;
}

/** The index of the first of some ascending spans that ends after `time`, or their number. */
export function firstEndingAfter(spans: readonly Span[], time: number): number {
  let low = 0;
  for (let high = spans.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (spans[middle].to > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

class MachineLedger implements Ledger {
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

class RenewableLedger implements Ledger {
  /** The capacity that is still free. */
  private readonly steps: { from: number; to: number; capacity: number }[];

  constructor(resource: RenewableData, horizon: number) {
    this.steps = capacitySteps(resource, horizon);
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
class ConsumableLedger implements Ledger {
  private left: number;
  private readonly deliveries: readonly Delivery[];

  constructor({ stock, deliveries = [] }: ConsumableData) {
    this.left = stock;
    this.deliveries = [...deliveries].sort((a, b) => a.at - b.at);
  }

  nextChance({ from, amount }: Booking): number {
    let missing = amount - this.left;
    if (missing <= 0) return from;
    for (const delivery of this.deliveries) {
      missing -= delivery.amount;
      if (missing <= 0) return Math.max(from, delivery.at);
    }
    return Number.POSITIVE_INFINITY;
  }

  book({ amount }: Booking): void {
    this.left -= amount;
  }
}

/** An empty ledger. */
export function ledgerOf(resource: ResourceData, horizon: number): Ledger {
  if (resource.kind === 'machine') return new MachineLedger(resource);
  return resource.kind === 'renewable' ? new RenewableLedger(resource, horizon) : new ConsumableLedger(resource);
}
