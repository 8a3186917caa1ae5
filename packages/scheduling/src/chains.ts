// A chain holds across absent tasks by bridges: links to each task from those before the optional ones in front of it.
import { append } from '@tautline/core';
import type { Orders } from './problem/orders';
import type { OrderData, PrecedenceData, PrecedenceOptions } from './problem/types';

/** A chain's bridges grow with the square of its optional tasks. */
const MAX_BRIDGES = 1_000_000;

interface Chain {
  readonly tasks: readonly number[];
  readonly options: PrecedenceOptions;
  bridges: number;
}

/** The task at `place` in a chain is linked from all places back to `earliest`. */
interface Reach {
  readonly chain: Chain;
  readonly place: number;
  readonly earliest: number;
}

/** Keeps the chains of a problem bridged. A call that throws has changed nothing. */
export class Chains {
  /** By task: the reaches that stop at it, and must go on if an order makes it optional. */
  private readonly stops = new Map<number, Reach[]>();

  constructor(
    private readonly orders: Orders,
    private readonly precedences: PrecedenceData[],
  ) {}

  /** Adds the links from each of the tasks to the next, with their bridges. */
  add(tasks: readonly number[], links: readonly PrecedenceData[]): void {
    const { type, minLag }: PrecedenceOptions = links[0] ?? {};
    const chain = { tasks, options: { ...(type && { type }), ...(minLag !== undefined && { minLag }) }, bridges: 0 };
    // A bridge must ask nothing new while the tasks under it are present.
    const isBridged = links.length > 1 && (minLag ?? 0) >= 0 && type !== 'startToEnd';
    const reaches = isBridged ? links.map((_, i) => ({ chain, place: i + 1, earliest: i })) : [];
    const ends = this.endsOf(reaches, 'The chain');
    for (const [i, link] of links.entries()) {
      this.precedences.push(link);
      if (isBridged) this.extend(reaches[i], ends[i]);
    }
  }

  /** Adds the bridges that an order needs, before the problem has it. */
  admit(order: OrderData): void {
    const reaches = order.optional ? order.tasks.flatMap((task) => this.stops.get(task) ?? []) : [];
    const ends = this.endsOf(reaches, `With the optional order "${order.name}", a chain`, order);
    for (const [i, reach] of reaches.entries()) this.extend(reach, ends[i]);
    for (const task of order.tasks) this.stops.delete(task);
  }

  /** How far back each reach must go. A task of the same order is present whenever the linked one is. */
  private endsOf(reaches: readonly Reach[], subject: string, added?: OrderData): number[] {
    const members = new Set(added?.tasks);
    const orderOf = (task: number): OrderData | undefined => (members.has(task) ? added : this.orders.of(task));
    const totals = new Map<Chain, number>();
    return reaches.map(({ chain, place, earliest }) => {
      const own = orderOf(chain.tasks[place]);
      const mayLack = (task: number): boolean =>
        (members.has(task) || this.orders.isOptional(task)) && (!own || orderOf(task) !== own);
      let end = earliest;
      while (end > 0 && mayLack(chain.tasks[end])) end--;
      const total = (totals.get(chain) ?? chain.bridges) + earliest - end;
      if (total > MAX_BRIDGES) {
        throw new RangeError(`${subject} would need over ${MAX_BRIDGES} links past its optional tasks. Split it up.`);
      }
      totals.set(chain, total);
      return end;
    });
  }

  private extend({ chain, place, earliest }: Reach, end: number): void {
    const { tasks, options } = chain;
    for (let i = earliest - 1; i >= end; i--) this.precedences.push({ from: tasks[i], to: tasks[place], ...options });
    chain.bridges += earliest - end;
    if (end > 0 && !this.orders.of(tasks[end])) append(this.stops, tasks[end], { chain, place, earliest: end });
  }
}
