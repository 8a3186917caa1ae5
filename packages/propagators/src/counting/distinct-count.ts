// Rule: total = the number of different values. Entries whose ranges are pairwise apart give a least total, and the
// values taken plus the open entries a greatest. With no value to spare, open entries keep to the values taken; with
// no repeat to spare, they avoid them.
// Explanation: the ranges that are apart, widened to meet; or the values of the fixed entries that matter.
// Level: none of the four (domain consistency is NP-hard). Cost: O(n log n), and O(n) for each value taken.
// Source: Beldiceanu, 2001; Bessiere, Hebrard, Hnich, Kiziltan and Walsh, 2006.
import {
  BY_DECISIONS,
  BY_SCOPE,
  type Facts,
  NONE,
  Priority,
  type Propagator,
  type Reason,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import { SortedBounds } from '../all-different/sorted-bounds';
import { keepAmong, type OffsetVars } from '../all-different/views';
import { Resumable, type Steps } from '../generic/resumable';

export class DistinctCount implements Propagator {
  readonly name = 'nValues';
  readonly priority = Priority.Quadratic;
  readonly idempotent = false;
  readonly cost: number;
  readonly scope: readonly Var[];
  private readonly sorted: SortedBounds;
  /** Entries with ranges apart, falling; and one fixed entry for each value taken, rising. */
  private readonly apart: number[] = [];
  private readonly holders: number[] = [];
  /** Pairs of fixed entries with one value, the first being among the holders. */
  private readonly repeats: number[] = [];
  private readonly pruning = new Resumable((store) => this.prune(store));

  constructor(
    entries: OffsetVars,
    private readonly total: Var,
  ) {
    this.scope = [...entries.vars, total];
    this.sorted = new SortedBounds(entries, 0);
    this.cost = 3 * this.scope.length;
  }

  attach(setup: Setup): void {
    for (const x of this.scope) setup.watch(x, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    const { total, apart, holders } = this;
    if (store.isResumed) return this.pruning.propagate(store);
    this.survey(store);
    const { most } = this;
    if (apart.length > store.min(total) && !store.setMin(total, apart.length, this.stateApart(store).done()))
      return false;
    if (most < store.max(total) && !store.setMax(total, most, this.stateRepeats(store).done())) return false;
    if (holders.length === 0 || holders.length === most) return true;
    return (holders.length < store.max(total) && most > store.min(total)) || this.pruning.propagate(store);
  }

  private get most(): number {
    return this.sorted.vars.length - this.repeats.length / 2;
  }

  private prune(store: Store): Steps<boolean> {
    return this.holders.length >= store.max(this.total) ? this.keepToTaken(store) : this.avoidTaken(store);
  }

  private survey(store: Store): void {
    const { sorted, apart, holders, repeats } = this;
    const { vars, offsets, minima, order } = sorted;
    sorted.read(store);
    apart.length = holders.length = repeats.length = 0;
    for (let k = order.length - 1, floor = Infinity; k >= 0; k--) {
      const entry = order[k];
      if (store.max(vars[entry]) + offsets[entry] >= floor) continue;
      apart.push(entry);
      floor = minima[entry];
    }
    for (let k = 0, holder = NONE; k < order.length; k++) {
      const entry = order[k];
      if (!store.isFixed(vars[entry])) continue;
      if (holder !== NONE && minima[holder] === minima[entry]) repeats.push(holder, entry);
      else {
        holder = entry;
        holders.push(entry);
      }
    }
  }

  private *keepToTaken(store: Store): Steps<boolean> {
    const { holders } = this;
    const { vars, offsets, minima } = this.sorted;
    const why = store.because().atMost(this.total, holders.length);
    for (const holder of holders) why.range(vars[holder]);
    const reason = why.done();
    const taken = holders.map((holder) => minima[holder]);
    for (let i = 0; i < vars.length; i++) {
      if (!keepAmong(store, vars[i], offsets[i], taken, reason)) return false;
      if (store.shouldYield(0)) yield 0;
    }
    return store.entail();
  }

  private *avoidTaken(store: Store): Steps<boolean> {
    const { vars, offsets, minima } = this.sorted;
    const open = [...vars.keys()].filter((i) => !store.isFixed(vars[i]));
    for (const holder of this.holders) {
      let reason: Reason = BY_SCOPE;
      for (const i of open) {
        const value = minima[holder] - offsets[i];
        if (store.shouldYield(1)) yield 0;
        if (!store.has(vars[i], value)) continue;
        if (reason === BY_SCOPE) reason = this.explainTaken(store, holder);
        if (!store.remove(vars[i], value, reason)) return false;
        store.ticks += 2;
      }
    }
    return true;
  }

  private explainTaken(store: Store, holder: number): Reason {
    if (!store.affordsReason()) return BY_DECISIONS;
    const why = this.stateRepeats(store).range(this.sorted.vars[holder]);
    return why.atLeast(this.total, store.min(this.total)).done();
  }

  private stateApart(store: Store): Facts {
    const { apart } = this;
    const { vars, offsets, minima } = this.sorted;
    const why = store.because();
    for (let k = 1; k < apart.length; k++) {
      const above = apart[k - 1];
      why.atLeast(vars[above], minima[above] - offsets[above]);
      why.atMost(vars[apart[k]], minima[above] - 1 - offsets[apart[k]]);
    }
    return why;
  }

  private stateRepeats(store: Store): Facts {
    const why = store.because();
    for (const entry of this.repeats) why.range(this.sorted.vars[entry]);
    return why;
  }
}
