// Rule: each counted value is taken as often as the bounds of its count allow. Given one such assignment, an entry can
// take another value only if the moves that this sets off can lead back to the value that it leaves.
// Explanation: a cut. The entries on one side keep to its values, and those are full, or else the others are short.
// Level: domain for the list, given the counts' bounds; it leaves the counts alone. Cost: O(nm + m³/32) for m values.
// Source: Régin, 1996; the explanations follow Downing, Feydy and Stuckey, "Explaining flow-based propagation", 2012.
import {
  BY_SCOPE,
  NONE,
  Priority,
  type Propagator,
  type Reason,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import { keepAmong, type OffsetVars, stateAmong } from '../all-different/views';
import { Assignment } from './assignment';

export class CardinalityFlow implements Propagator {
  readonly name = 'cardinalityFlow';
  readonly priority = Priority.Slow;
  readonly idempotent = true;
  readonly cost: number;
  readonly scope: readonly Var[];
  /** It has a slot for each counted value, and a last one for all the rest. */
  private readonly assignment: Assignment;
  private readonly inside: Float64Array;

  /** `values` are ascending, with one of the `counts` each. */
  constructor(
    private readonly entries: OffsetVars,
    private readonly values: readonly number[],
    private readonly counts: OffsetVars,
  ) {
    this.scope = [...entries.vars, ...counts.vars];
    this.cost = entries.vars.length * (values.length + 2);
    this.assignment = new Assignment(entries.vars.length, values.length + 1);
    this.assignment.most[values.length] = Infinity;
    this.inside = new Float64Array(values.length);
  }

  attach(setup: Setup): void {
    for (const x of this.entries.vars) setup.watch(x, Wake.Domain);
    for (const x of this.counts.vars) setup.watch(x, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    const { assignment } = this;
    this.read(store);
    const consistent = assignment.mend() ? this.prune(store) : store.fail(this.explainCut(store));
    store.ticks += assignment.work;
    assignment.work = 0;
    return consistent;
  }

  private read(store: Store): void {
    const { values, counts } = this;
    const { vars, offsets } = this.entries;
    const { allowed, least, most } = this.assignment;
    for (let slot = 0; slot < values.length; slot++) {
      least[slot] = store.min(counts.vars[slot]) + counts.offsets[slot];
      most[slot] = store.max(counts.vars[slot]) + counts.offsets[slot];
    }
    for (let entry = 0, at = 0; entry < vars.length; entry++) {
      let uncounted = store.size(vars[entry]);
      for (let slot = 0; slot < values.length; slot++) {
        allowed[at] = store.has(vars[entry], values[slot] - offsets[entry]) ? 1 : 0;
        uncounted -= allowed[at++];
      }
      allowed[at++] = uncounted > 0 ? 1 : 0;
    }
  }

  private prune(store: Store): boolean {
    const { assignment } = this;
    const { allowed, slotOf, slots } = assignment;
    assignment.close();
    for (let slot = 0; slot < slots; slot++) {
      let reason = BY_SCOPE;
      for (let entry = 0; entry < slotOf.length; entry++) {
        if (allowed[entry * slots + slot] === 0 || assignment.reaches(slot, slotOf[entry])) continue;
        if (reason === BY_SCOPE && store.explaining) {
          assignment.search(slot, NONE);
          reason = this.explainCut(store);
        }
        if (!this.vacate(store, entry, slot, reason)) return false;
      }
    }
    return true;
  }

  private vacate(store: Store, entry: number, slot: number, reason: Reason): boolean {
    const { values } = this;
    const x = this.entries.vars[entry];
    const offset = this.entries.offsets[entry];
    if (slot < values.length) return store.remove(x, values[slot] - offset, reason);
    return keepAmong(store, x, offset, values, reason);
  }

  /** The cut is what the last search found. */
  private explainCut(store: Store): Reason {
    if (!store.explaining) return BY_SCOPE;
    const { assignment, values, counts, inside } = this;
    const { vars, offsets } = this.entries;
    const othersAreShort = assignment.wasFound(assignment.pool);
    const why = store.because();
    let size = 0;
    for (let slot = 0; slot < values.length; slot++) {
      const isInside = assignment.wasFound(slot);
      if (isInside) inside[size++] = values[slot];
      if (isInside === othersAreShort) continue;
      if (isInside) why.atMost(counts.vars[slot], assignment.most[slot] - counts.offsets[slot]);
      else why.atLeast(counts.vars[slot], assignment.least[slot] - counts.offsets[slot]);
    }
    const among = inside.subarray(0, size);
    for (let entry = 0; entry < vars.length; entry++) {
      if (!assignment.wasFound(assignment.slotOf[entry])) continue;
      if (!assignment.wasFound(values.length)) stateAmong(why, vars[entry], offsets[entry], among);
      else {
        for (let slot = 0; slot < values.length; slot++) {
          if (!assignment.wasFound(slot)) why.differs(vars[entry], values[slot] - offsets[entry]);
        }
      }
    }
    return why.done();
  }
}
