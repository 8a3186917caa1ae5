// A bound on the price of a product that knows the rules. Each clause has a multiplier, which is added to the bound and
// taken off the price of every value that meets the clause. Any multipliers from 0 up give a true bound, so they are
// improved one at a time (coordinate ascent) and never taken back. All numbers are integers.
import { lowestBit } from '@tautline/core';
import { MOST_PRICE, type PriceList } from './price-list';

export class LagrangianBound {
  /** By option: the values that are left. */
  readonly sets: Int32Array;
  /** After `prune`, by option: the place of the value with the least reduced price. */
  readonly best: Int32Array;
  readonly reduced: Float64Array;
  readonly multipliers: Float64Array;

  constructor(private readonly list: PriceList) {
    this.sets = list.sets.slice();
    this.best = new Int32Array(list.sets.length);
    this.reduced = list.prices.slice();
    this.multipliers = new Float64Array(list.starts.length - 1);
  }

  copy(other: LagrangianBound): void {
    this.sets.set(other.sets);
    this.reduced.set(other.reduced);
    this.multipliers.set(other.multipliers);
  }

  /** Improves each multiplier once, and enforces the clauses that have one part left. False if one has none. */
  sweep(): boolean {
    const { sets, reduced, multipliers } = this;
    const { starts, partOptions, partSets, firsts } = this.list;
    for (let clause = 0; clause < multipliers.length; clause++) {
      const end = starts[clause + 1];
      // What it costs to meet the clause by its cheapest part, and by the next.
      let least = Infinity;
      let next = Infinity;
      let cheapest = 0;
      for (let part = starts[clause]; part < end; part++) {
        const option = partOptions[part];
        const inside = sets[option] & partSets[part];
        const outside = sets[option] ^ inside;
        if (outside === 0) {
          least = -Infinity;
          break;
        }
        if (inside === 0) continue;
        const cost = leastOf(reduced, firsts[option], inside) - leastOf(reduced, firsts[option], outside);
        if (cost < least) {
          next = least;
          least = cost;
          cheapest = part;
        } else if (cost < next) next = cost;
      }
      if (least === Infinity) return false;
      const before = multipliers[clause];
      let multiplier = 0;
      if (least > -Infinity && next === Infinity) sets[partOptions[cheapest]] &= partSets[cheapest];
      // Any value between the two gives the best bound, and the middle leaves room for other clauses.
      else if (least > -Infinity && next + before > 0)
        multiplier = Math.min(MOST_PRICE, Math.floor((Math.max(0, least + before) + next + before) / 2));
      if (multiplier === before) continue;
      multipliers[clause] = multiplier;
      for (let part = starts[clause]; part < end; part++) {
        const first = firsts[partOptions[part]];
        for (let set = partSets[part]; set !== 0; set &= set - 1)
          reduced[first + lowestBit(set)] -= multiplier - before;
      }
    }
    return true;
  }

  /** Drops the values that would lift the bound above the budget. False if it is there already. */
  prune(): boolean {
    const { sets, reduced, multipliers, best } = this;
    const { firsts, budget } = this.list;
    let slack = budget;
    for (let clause = 0; clause < multipliers.length; clause++) slack -= multipliers[clause];
    for (let option = 0; option < sets.length; option++) slack -= leastOf(reduced, firsts[option], sets[option]);
    if (slack < 0) return false;
    for (let option = 0; option < sets.length; option++) {
      const first = firsts[option];
      const least = leastOf(reduced, first, sets[option]);
      for (let set = sets[option]; set !== 0; set &= set - 1) {
        const place = lowestBit(set);
        if (reduced[first + place] === least) best[option] = place;
        else if (reduced[first + place] - least > slack) sets[option] ^= 1 << place;
      }
    }
    return true;
  }
}

/** Infinity for the empty set. */
function leastOf(prices: Float64Array, first: number, places: number): number {
  let least = Infinity;
  for (let set = places; set !== 0; set &= set - 1) {
    const price = prices[first + lowestBit(set)];
    if (price < least) least = price;
  }
  return least;
}
