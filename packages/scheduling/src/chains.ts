import type { Orders } from './problem/orders';
import type { PrecedenceData, PrecedenceOptions } from './problem/types';

/** A chain links each task to those before the optional ones in front of it, which grows with their square. */
const MAX_BRIDGES = 1_000_000;

/** Tasks that follow each other, also across those that are absent. */
export class Chain {
  /** By place in the chain: the earliest place that it is linked from. */
  private readonly reach: number[];

  private constructor(
    readonly tasks: readonly number[],
    private readonly options: PrecedenceOptions,
    private readonly orders: Orders,
  ) {
    this.reach = tasks.map((_, i) => i - 1);
  }

  /** Nothing if there can be no bridge, since one must ask nothing new while the tasks under it are present. */
  static of(tasks: readonly number[], { type, minLag }: PrecedenceOptions, orders: Orders): Chain | undefined {
    if (tasks.length <= 2 || (minLag ?? 0) < 0 || type === 'startToEnd') return undefined;
    return new Chain(tasks, { ...(type && { type }), ...(minLag !== undefined && { minLag }) }, orders);
  }

  /** Throws if it needs too many bridges. */
  checkSize(): void {
    let bridges = 0;
    for (let i = 2; i < this.tasks.length; i++) {
      bridges += i - 1 - this.earliestFor(i);
      if (bridges <= MAX_BRIDGES) continue;
      throw new RangeError(`The chain would need over ${MAX_BRIDGES} links past its optional tasks. Split it up.`);
    }
  }

  /** Adds the bridges to the task at a place that it has not added before. An order may make more tasks optional. */
  bridgeTo(place: number, precedences: PrecedenceData[]): void {
    const { tasks, reach, options } = this;
    for (const earliest = this.earliestFor(place); reach[place] > earliest; ) {
      precedences.push({ from: tasks[--reach[place]], to: tasks[place], ...options });
    }
  }

  /** A task of the same order is present whenever this one is. */
  private earliestFor(place: number): number {
    const { tasks, orders } = this;
    const own = orders.of(tasks[place]);
    let under = place - 1;
    while (under > 0 && orders.isOptional(tasks[under]) && (!own || orders.of(tasks[under]) !== own)) under--;
    return under;
  }
}
