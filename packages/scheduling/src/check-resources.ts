// The checker's reading of machines, renewable resources and stocks.
import { countBefore, type Interval, occurrencesIn, Pauses, union } from './check-periods';
import type { ConsumableData, Delivery, MachineData, RenewableData, TaskData } from './problem/types';

export interface Use extends Interval {
  readonly name: string;
  readonly task: TaskData;
  readonly mode: number;
  readonly amount: number;
}

/** Faults, and nothing wherever the check may pause. */
export type Faults = Generator<string | undefined, void, void>;

export function* machineFaults(machine: MachineData, inOrder: readonly Use[]): Faults {
  const { setups, initialFamily } = machine;
  const entry = <T>(table: Readonly<Record<string, T>> | undefined, family: string | undefined): T | undefined =>
    table && family !== undefined && Object.hasOwn(table, family) ? table[family] : undefined;
  const familyOf = ({ task }: Use): string => task.family ?? task.name;
  const gaps = inOrder.map((use, i) => ({ start: inOrder[i - 1]?.end ?? 0, end: use.start }));
  const breaks = machine.setupsInWorkingTime ? machine.breaks : undefined;
  const pauses = new Pauses(breaks ? union(yield* occurrencesIn(breaks, union(gaps))) : []);
  for (const [i, second] of inOrder.entries()) {
    const [first, { start, end }] = [inOrder[i - 1], gaps[i]];
    const setup = entry(entry(setups, first ? familyOf(first) : initialFamily), familyOf(second)) ?? 0;
    if (end < start) yield first && `${first.name} and ${second.name} overlap on ${machine.name}`;
    else if (end - start - (pauses.before(end) - pauses.before(start)) < setup) {
      yield `${machine.name} needs a set-up of ${setup} ${first ? `between ${first.name} and` : 'before'} ${second.name}`;
    }
    yield;
  }
}

export function* renewableFaults({ name, capacity, periods = [] }: RenewableData, uses: readonly Use[]): Faults {
  const events: { time: number; load?: number; opens?: number; closes?: number }[] = [];
  for (const { start, end, amount } of uses) events.push({ time: start, load: amount }, { time: end, load: -amount });
  for (const { start, end, period } of yield* occurrencesIn(periods, union(uses))) {
    events.push({ time: start, opens: period.capacity });
    if (end < Infinity) events.push({ time: end, closes: period.capacity });
    yield;
  }
  // At one time what ends comes first, so that no load is counted that never was.
  events.sort((a, b) => a.time - b.time || (a.load ?? 0) - (b.load ?? 0));
  /** The capacities of the periods under way, descending. */
  const limits: number[] = [];
  const placeOf = (limit: number): number => countBefore(limits, (other) => other < limit);
  let total = 0;
  for (const [i, { time, load = 0, opens, closes }] of events.entries()) {
    total += load;
    if (opens !== undefined) limits.splice(placeOf(opens), 0, opens);
    if (closes !== undefined) limits.splice(placeOf(closes) - 1, 1);
    const limit = limits.at(-1) ?? capacity;
    const isOver = total > limit && events[i + 1]?.time !== time;
    yield isOver ? `${name} has a load of ${total} at ${time}, over its capacity of ${limit}` : undefined;
  }
}

export function* stockFaults(
  { name, stock, deliveries = [] }: ConsumableData,
  inOrder: readonly Use[],
  products: readonly Delivery[],
): Faults {
  const coming = [...deliveries, ...products].sort((a, b) => a.at - b.at);
  let arrived = 0;
  let left = stock;
  for (const use of inOrder) {
    while (arrived < coming.length && coming[arrived].at <= use.start) left += coming[arrived++].amount;
    left -= use.amount;
    yield left < 0 ? `${name} is ${-left} short when ${use.name} starts at ${use.start}` : undefined;
  }
}
