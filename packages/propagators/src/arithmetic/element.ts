// Rule: z = vars[i] + offsets[i] for i = index - first. An index stays while its item has a value in common with z;
// z lies within the items that are left, and once it has few values each must be an item's; the chosen item equals z.
// Explanation: for an index, what parts its item from z; for z, of each item either its bound or value, or that the
// index is not its place.
// Level: domain on the index and the chosen item; on z, domain while it has at most FEW_VALUES values and bounds
// otherwise. Cost: O(1) a change of an item while the remembered supports last, else O(n), whatever the widths.
import {
  type Facts,
  type Inbox,
  NONE,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  signed,
  type Var,
  Wake,
} from '@tautline/core';
import { commonValue, stateDisjoint } from './overlap';

const FEW_VALUES = 64;
/** The items of a longer list are checked by way of the inbox, so that the run can pause between them. */
const SHORT_LIST = 256;

enum Rule {
  MinOfZ = 0,
  MaxOfZ = 1,
  MinOfItem = 2,
  MaxOfItem = 3,
  ValueOfZ = 4,
  Index = 5,
}

export class Element implements Propagator {
  readonly name = 'element';
  readonly priority = Priority.Linear;
  readonly idempotent: boolean;
  readonly cost = 6;
  private inbox!: Inbox;
  /** Supports last found, which need no undoing: a value by item, an item by bound of z, and one by value of z. */
  private readonly shared: Float64Array;
  private readonly itemOfBound = [0, 0];
  private readonly itemOfValue = new Int32Array(FEW_VALUES);
  /** The last value of z that a paused run checked, or NaN if it had not come to those. */
  private checkedValue = Number.NaN;

  /** The index must lie within the list. */
  constructor(
    private readonly index: Var,
    private readonly first: number,
    private readonly vars: readonly Var[],
    private readonly offsets: readonly number[],
    private readonly z: Var,
  ) {
    this.idempotent = index >> 1 !== z >> 1 && vars.every((x) => x >> 1 !== index >> 1 && x >> 1 !== z >> 1);
    this.shared = new Float64Array(vars.length);
  }

  get scope(): readonly Var[] {
    return [...this.vars, this.z, this.index];
  }

  attach(setup: Setup): void {
    this.inbox = setup.inbox();
    this.scope.forEach((x, token) => {
      if (token >= this.vars.length || this.isOpen(setup.store, token)) setup.watch(x, Wake.Domain, token);
    });
  }

  propagate(store: Store): boolean {
    const { inbox, index } = this;
    const { length } = this.vars;
    let matters = store.isResumed;
    if (matters && !Number.isNaN(this.checkedValue)) return this.checkValuesAbove(store, this.checkedValue);
    this.checkedValue = Number.NaN;
    for (let token = inbox.take(); token !== NONE; token = inbox.take()) {
      if (token < length && !this.isOpen(store, token)) continue;
      matters = true;
      if (token > length || store.isFixed(index)) continue;
      if (!(token === length ? this.checkItems(store) : this.checkItem(store, token))) return false;
      if (store.shouldYield(0)) return true;
    }
    if (!matters) return true;
    if (store.isFixed(index)) return this.equate(store, (store.min(index) - this.first) | 0);
    return this.raiseResult(store, 0) && this.raiseResult(store, 1) && this.checkValues(store);
  }

  explain(why: Facts, rule: Rule, _pruned: Var, bound: number): void {
    const { index, first, vars, offsets, z } = this;
    if (rule === Rule.Index) {
      const item = signed(index, bound) - first;
      stateDisjoint(why, vars[item], offsets[item], z);
      return;
    }
    if (!why.isFixed(index)) {
      for (let item = 0; item < vars.length; item++) this.stateCannotGive(why, item, rule, bound, true);
      why.charge(vars.length);
      return;
    }
    const item = why.min(index) - first;
    const sign = rule & 1;
    why.equals(index, first + item);
    if (rule === Rule.MinOfItem || rule === Rule.MaxOfItem) why.atLeast(z ^ sign, bound + signed(sign, offsets[item]));
    else this.stateCannotGive(why, item, rule, bound, false);
  }

  /** States that an item cannot give z what the rule took from it: by its own domain, or else by the index. */
  private stateCannotGive(why: Facts, item: number, rule: Rule, bound: number, byIndexToo: boolean): void {
    const sign = rule === Rule.ValueOfZ ? 0 : rule;
    const x = this.vars[item] ^ sign;
    const value = (rule === Rule.ValueOfZ ? signed(this.z, bound) : bound) - signed(sign, this.offsets[item]);
    const isFree =
      rule === Rule.ValueOfZ ? value < why.freeMin(x) || -value < why.freeMin(x ^ 1) : value <= why.freeMin(x);
    if (byIndexToo && !isFree && !why.has(this.index, this.first + item)) why.differs(this.index, this.first + item);
    else if (rule === Rule.ValueOfZ) why.differs(x, value);
    else why.atLeast(x, value);
  }

  private isOpen(store: Store, item: number): boolean {
    return store.has(this.index, this.first + item);
  }

  private checkItems(store: Store): boolean {
    const { index, first } = this;
    for (let place = store.min(index); place <= store.max(index); place = store.next(index, place)) {
      if (this.vars.length > SHORT_LIST) this.inbox.add((place - first) | 0);
      else if (!this.checkItem(store, (place - first) | 0)) return false;
    }
    return true;
  }

  private checkItem(store: Store, item: number): boolean {
    const { z, shared } = this;
    const x = this.vars[item];
    const offset = this.offsets[item];
    store.ticks += 3;
    if (store.has(z, shared[item]) && store.has(x, shared[item] - offset)) return true;
    const value = commonValue(store, x, offset, z);
    if (Number.isNaN(value)) return store.remove(this.index, this.first + item, Rule.Index);
    shared[item] = value;
    return true;
  }

  private minOf(store: Store, item: number, sign: number): number {
    return store.min(this.vars[item] ^ sign) + signed(sign, this.offsets[item]);
  }

  /** Raises z, or with sign 1 -z, to the least of the items. */
  private raiseResult(store: Store, sign: number): boolean {
    const { index, first, itemOfBound } = this;
    const min = store.min(this.z ^ sign);
    if (this.isOpen(store, itemOfBound[sign]) && this.minOf(store, itemOfBound[sign], sign) <= min) return true;
    let least = Infinity;
    for (let place = store.min(index); place <= store.max(index) && least > min; place = store.next(index, place)) {
      const item = (place - first) | 0;
      const bound = this.minOf(store, item, sign);
      store.ticks++;
      if (bound >= least) continue;
      least = bound;
      itemOfBound[sign] = item;
    }
    return store.setMin(this.z ^ sign, least, Rule.MinOfZ + sign);
  }

  private checkValues(store: Store): boolean {
    const { z } = this;
    const width = store.max(z) - store.min(z);
    if (width === 0 || (width >= FEW_VALUES && store.size(z) > FEW_VALUES)) return true;
    return this.checkValuesAbove(store, store.min(z) - 1);
  }

  private checkValuesAbove(store: Store, checked: number): boolean {
    const { z } = this;
    for (let value = store.next(z, checked); value <= store.max(z); value = store.next(z, value)) {
      if (!this.isGiven(store, value) && !store.remove(z, value, Rule.ValueOfZ)) return false;
      if (store.shouldYield(0)) {
        this.checkedValue = value;
        break;
      }
    }
    return true;
  }

  private isGiven(store: Store, value: number): boolean {
    const { index, first, vars, offsets, itemOfValue } = this;
    const slot = value & (FEW_VALUES - 1);
    const last = itemOfValue[slot];
    store.ticks += 2;
    if (this.isOpen(store, last) && store.has(vars[last], value - offsets[last])) return true;
    for (let place = store.min(index); place <= store.max(index); place = store.next(index, place)) {
      const item = (place - first) | 0;
      store.ticks += 2;
      if (!store.has(vars[item], value - offsets[item])) continue;
      itemOfValue[slot] = item;
      return true;
    }
    return false;
  }

  private equate(store: Store, item: number): boolean {
    const { z } = this;
    const x = this.vars[item];
    const offset = this.offsets[item];
    for (let sign = 0; sign < 2; sign++) {
      if (!store.setMin(z ^ sign, this.minOf(store, item, sign), Rule.MinOfZ + sign)) return false;
      if (!store.setMin(x ^ sign, store.min(z ^ sign) - signed(sign, offset), Rule.MinOfItem + sign)) return false;
    }
    if (store.isFixed(x) && store.isFixed(z) && store.min(x) + offset === store.min(z)) return store.entail();
    return this.copyHoles(store, x, z, offset) && this.copyHoles(store, z, x, 0 - offset);
  }

  /** Removes from `to` the holes of `from + shift`. */
  private copyHoles(store: Store, from: Var, to: Var, shift: number): boolean {
    if ((from & 1) === 1) return this.copyHoles(store, from ^ 1, to ^ 1, 0 - shift);
    let low = store.endOfRun(from, store.min(from)) + 1;
    while (low < store.max(from)) {
      const high = store.next(from, low) - 1;
      if (store.next(to, low + shift - 1) <= Math.min(high + shift, store.max(to))) {
        const why = store.because();
        if (store.explaining) why.equals(this.index, store.min(this.index)).holesBetween(from, low, high);
        if (!store.removeRange(to, low + shift, high + shift, why.done())) return false;
        if (store.hasRemovedMuch) {
          this.inbox.add(this.vars.length);
          return store.runAgain();
        }
      }
      store.ticks += 3;
      const resumed = store.next(from, high);
      if (resumed >= store.max(from)) break;
      low = store.endOfRun(from, resumed) + 1;
    }
    return true;
  }
}
