// Rule: z = values[index - first]. An index stays while z has its value, and a value while some index gives it.
// Explanation: for an index, that z lacks its value; for values, that the index lacks each place that holds them.
// Level: domain, but in a learning search only bounds on a z that spans many values. Cost: O(n), whatever the width of z.
import { type Facts, Priority, type Propagator, type Setup, type Store, signed, type Var, Wake } from '@tautline/core';

enum Rule {
  MinOfZ = 0,
  MaxOfZ = 1,
  ValueOfZ = 2,
  Index = 3,
}

/** Under learning each value that z loses gets a literal for good, which a longer list does not pay for. */
const MOST_VALUES_REMOVED = 256;

function rankIn(sorted: Float64Array, value: number): number {
  let low = 0;
  for (let high = sorted.length - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class Lookup implements Propagator {
  readonly name = 'lookup';
  readonly consistency = 'domain';
  readonly scope: readonly Var[];
  readonly priority = Priority.Linear;
  readonly idempotent = true;
  /** The different values, ascending, and where each place's value stands among them. */
  private readonly sorted: Float64Array;
  private readonly ranks: Int32Array;
  /** By rank: the last run that found an index for it. */
  private readonly seenIn: Float64Array;
  private run = 0;
  /** Of a paused run: the least and greatest rank found, how many ranks, the next place, and the trail's end. */
  private readonly found = new Float64Array(5);

  /** The index must lie within the list, and z be another variable with no values but those of the list. */
  constructor(
    private readonly index: Var,
    private readonly first: number,
    values: readonly number[],
    private readonly z: Var,
  ) {
    this.scope = [index, z];
    const all = new Float64Array(values).sort();
    this.sorted = all.filter((value, i) => i === 0 || value !== all[i - 1]);
    this.ranks = new Int32Array(values.length);
    for (let i = 0; i < values.length; i++) this.ranks[i] = rankIn(this.sorted, values[i]);
    this.seenIn = new Float64Array(this.sorted.length);
  }

  attach(setup: Setup): void {
    for (const x of this.scope) setup.watch(x, Wake.Domain);
  }

  propagate(store: Store): boolean {
    const { index, first, z, sorted, ranks, seenIn } = this;
    // A constraint that is added after a stop may have narrowed the domains.
    const isResumed = store.isResumed && store.top === this.found[4];
    const run = isResumed ? this.run : ++this.run;
    let lowest = isResumed ? this.found[0] | 0 : sorted.length;
    let highest = isResumed ? this.found[1] | 0 : 0;
    let count = isResumed ? this.found[2] | 0 : 0;
    let place = isResumed ? this.found[3] : store.min(index);
    while (place <= store.max(index)) {
      const rank = ranks[(place - first) | 0];
      if (seenIn[rank] !== run) {
        if (store.has(z, sorted[rank])) {
          seenIn[rank] = run;
          count++;
          if (rank < lowest) lowest = rank;
          if (rank > highest) highest = rank;
        } else if (!store.remove(index, place, Rule.Index)) return false;
      }
      place = store.next(index, place);
      if (store.shouldYield(2)) {
        this.found.set([lowest, highest, count, place, store.top]);
        return true;
      }
    }
    if (!store.setMin(z, sorted[lowest], Rule.MinOfZ) || !store.setMax(z, sorted[highest], Rule.MaxOfZ)) return false;
    if (count === 1) return store.entail();
    if (count > highest - lowest || count === store.size(z)) return true;
    if (store.explaining && highest - lowest > MOST_VALUES_REMOVED) return true;
    for (let rank = lowest + 1; rank < highest; rank++) {
      if (seenIn[rank] !== run && !store.remove(z, sorted[rank], Rule.ValueOfZ)) return false;
      if (store.hasRemovedMuch) return store.runAgain();
    }
    store.ticks += (highest - lowest) >> 1;
    return true;
  }

  explain(why: Facts, rule: Rule, _pruned: Var, bound: number): void {
    const { index, z } = this;
    if (rule === Rule.Index) why.differs(z, this.valueAt(signed(index, bound) - this.first));
    else if (why.isFixed(index)) why.equals(index, why.min(index));
    else if (rule === Rule.ValueOfZ) this.stateNoPlaceFor(why, signed(z, bound), signed(z, bound));
    else if (rule === Rule.MinOfZ) this.stateNoPlaceFor(why.atLeast(z, why.min(z)), why.min(z), bound - 1);
    else this.stateNoPlaceFor(why.atMost(z, why.max(z)), 1 - bound, why.max(z));
  }

  private valueAt(position: number): number {
    return this.sorted[this.ranks[position]];
  }

  private stateNoPlaceFor(why: Facts, low: number, high: number): void {
    why.charge(this.ranks.length >> 2);
    for (let i = 0; i < this.ranks.length; i++) {
      const value = this.valueAt(i);
      if (low <= value && value <= high) why.differs(this.index, this.first + i);
    }
  }
}
