// Branch and bound on a price list. A node takes each option's value of least reduced price, and branches only where
// that breaks a clause, so a product is found in a few nodes.
import { countBits, lowestBit, NONE, type Steps } from '@tautline/core';
import type { Pace } from '../../expressions/steps';
import { LagrangianBound } from './lagrangian-bound';
import type { PriceList } from './price-list';

const ROOT_SWEEPS = 10;
const NODE_SWEEPS = 2;
const MOST_NODES = 500;

export class BranchAndBound {
  /** By option: the place of its value in the product that was found last. */
  readonly product: Int32Array;
  /** Every question starts from its multipliers. */
  private readonly root: LagrangianBound;
  private readonly node: LagrangianBound;
  /** Whether the root's bound is within the budget; unknown before the first question. */
  private isRootOpen: boolean | undefined;
  private readonly sweepTicks: number;
  /** By option: the clauses that it is in. */
  private readonly clauses: number[][];

  constructor(
    private readonly pace: Pace,
    private readonly list: PriceList,
  ) {
    const { sets, starts, partOptions, prices } = list;
    this.root = new LagrangianBound(list);
    this.node = new LagrangianBound(list);
    this.product = this.node.best;
    this.sweepTicks = 3 * partOptions.length + prices.length;
    this.clauses = Array.from(sets, () => []);
    for (let clause = 0; clause + 1 < starts.length; clause++) {
      for (let part = starts[clause]; part < starts[clause + 1]; part++) this.clauses[partOptions[part]].push(clause);
    }
  }

  /** Whether there is a product in which the option has a value in the set; nothing if the search gives up. */
  *find(option: number, set: number): Steps<boolean | undefined> {
    const { node, root } = this;
    this.isRootOpen ??= yield* this.tighten(root, ROOT_SWEEPS);
    if (!this.isRootOpen || (root.sets[option] & set) === 0) return false;
    node.copy(root);
    node.sets[option] &= set;
    const waiting: Int32Array[] = [];
    for (let count = 0; count < MOST_NODES; count++) {
      if (yield* this.tighten(node, NODE_SWEEPS)) {
        const broken = this.weightiestClause((met) => met === 0);
        if (broken === NONE && this.change() >= 0) return true;
        // Only the multipliers of clauses that are met twice keep the bound below the product's price.
        const chosen = this.openOptionOf(broken === NONE ? this.weightiestClause((met) => met > 1) : broken);
        const others = node.sets.slice();
        node.sets[chosen] = 1 << node.best[chosen];
        others[chosen] ^= node.sets[chosen];
        waiting.push(others);
        continue;
      }
      const sets = waiting.pop();
      if (sets === undefined) {
        root.sets[option] &= ~set;
        return false;
      }
      node.sets.set(sets);
    }
    return undefined;
  }

  /** Spends what the product leaves of the budget on values that are wanted, where no clause objects. */
  vary(wanted: (option: number) => number): void {
    const { product } = this;
    const { prices, firsts } = this.list;
    let change = this.change();
    for (let option = 0; option < product.length; option++) {
      const places = wanted(option) & this.root.sets[option];
      const own = product[option];
      if (places & (1 << own)) continue;
      for (let set = places; set !== 0; set &= set - 1) {
        const extra = prices[firsts[option] + lowestBit(set)] - prices[firsts[option] + own];
        product[option] = lowestBit(set);
        if (extra <= change && this.clauses[option].every((clause) => this.partsMet(clause) > 0)) {
          change -= extra;
          break;
        }
        product[option] = own;
      }
    }
  }

  private *tighten(bound: LagrangianBound, sweeps: number): Steps<boolean> {
    for (let sweep = 0; sweep < sweeps; sweep++) {
      if (this.pace.spend(this.sweepTicks)) yield;
      if (!bound.sweep() || !bound.prune()) return false;
    }
    return true;
  }

  /** What the product leaves of the budget. */
  private change(): number {
    const { prices, firsts, budget } = this.list;
    return this.product.reduce((left, place, option) => left - prices[firsts[option] + place], budget);
  }

  private partsMet(clause: number): number {
    const { starts, partOptions, partSets } = this.list;
    let count = 0;
    for (let part = starts[clause]; part < starts[clause + 1]; part++) {
      count += (partSets[part] >> this.product[partOptions[part]]) & 1;
    }
    return count;
  }

  /** The one with the greatest multiplier, among those of which the product meets a suitable number of parts. */
  private weightiestClause(suits: (met: number) => boolean): number {
    const { multipliers } = this.node;
    let best = NONE;
    for (let clause = 0; clause < multipliers.length; clause++) {
      if ((best === NONE || multipliers[clause] > multipliers[best]) && suits(this.partsMet(clause))) best = clause;
    }
    return best;
  }

  /** Its first option with several values left. If `prune` has just fixed them all, any does: a sweep comes next. */
  private openOptionOf(clause: number): number {
    const { starts, partOptions } = this.list;
    let part = starts[clause];
    while (part + 1 < starts[clause + 1] && countBits(this.node.sets[partOptions[part]]) === 1) part++;
    return partOptions[part];
  }
}
