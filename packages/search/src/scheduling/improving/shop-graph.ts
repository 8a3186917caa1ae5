import { larger, NONE } from '@tautline/core';
import type { Shop, ShopPlan } from './shop';

/** A shop's precedences together with a sequence on each machine, and the longest paths through them. */
export class ShopGraph {
  readonly modes: Int32Array;
  readonly durations: Float64Array;
  /** By task: its machine and its neighbours there, or NONE. */
  readonly machines: Int32Array;
  readonly previous: Int32Array;
  readonly next: Int32Array;
  /** By machine. */
  readonly firsts: Int32Array;
  /** The earliest start, and the longest path from the start on; and the same by way of precedences alone. */
  readonly heads: Float64Array;
  readonly tails: Float64Array;
  readonly jobHeads: Float64Array;
  /** From the end on. */
  readonly jobTails: Float64Array;
  makespan = 0;
  readonly hasSetups: boolean;

  private readonly families: Int32Array;
  /** The tasks in an order that all arcs follow, and the place of each in it. */
  private readonly order: Int32Array;
  private readonly places: Int32Array;
  private readonly marked: Uint8Array;
  private readonly held: Int32Array;

  constructor(readonly shop: Shop) {
    const { size, setups } = shop;
    this.modes = new Int32Array(size);
    this.durations = new Float64Array(size);
    this.machines = new Int32Array(size);
    this.previous = new Int32Array(size);
    this.next = new Int32Array(size);
    this.firsts = new Int32Array(setups.length);
    this.heads = new Float64Array(size);
    this.tails = new Float64Array(size);
    this.jobHeads = new Float64Array(size);
    this.jobTails = new Float64Array(size);
    this.hasSetups = setups.some((times) => times !== null);
    this.families = new Int32Array(size);
    this.order = new Int32Array(size);
    this.places = new Int32Array(size);
    this.marked = new Uint8Array(size);
    this.held = new Int32Array(size);
  }

  /** Takes a plan's modes, and the sequences from a list in which each task follows its predecessors. */
  load(plan: ShopPlan, list: Int32Array): void {
    this.order.set(list);
    this.firsts.fill(NONE);
    for (let place = list.length - 1; place >= 0; place--) {
      this.places[list[place]] = place;
      this.link(list[place], plan.modes[list[place]], NONE);
    }
    this.measure(0, list.length - 1);
  }

  save(plan: ShopPlan): void {
    plan.starts.set(this.heads);
    plan.modes.set(this.modes);
    plan.makespan = this.makespan;
  }

  /** The set-up between two tasks of one machine. */
  setup(first: number, second: number): number {
    if (!this.hasSetups) return 0;
    return this.shop.setups[this.machines[first]]?.[this.families[first]][this.families[second]] ?? 0;
  }

  familyOf(i: number): number {
    return this.families[i];
  }

  /** Puts task i, in a mode, behind `after` (or first, for NONE). Returns false, and does not, if that makes a cycle. */
  move(i: number, mode: number, after: number): boolean {
    const { places, previous, next } = this;
    const oldMode = this.modes[i];
    const oldAfter = previous[i];
    const oldPlace = places[i];
    this.unlink(i);
    this.link(i, mode, after);
    const from = next[i] === NONE ? oldPlace : Math.min(oldPlace, places[next[i]]);
    const to = after === NONE ? oldPlace : Math.max(oldPlace, places[after]);
    if (from < to && !this.reorder(from, to)) {
      this.unlink(i);
      this.link(i, oldMode, oldAfter);
      return false;
    }
    this.measure(from, to);
    return true;
  }

  private unlink(i: number): void {
    const { previous, next, machines } = this;
    if (previous[i] !== NONE) next[previous[i]] = next[i];
    else if (machines[i] !== NONE) this.firsts[machines[i]] = next[i];
    if (next[i] !== NONE) previous[next[i]] = previous[i];
  }

  private link(i: number, mode: number, after: number): void {
    const { previous, next, firsts } = this;
    const { duration, machine, family } = this.shop.modes[i][mode];
    this.modes[i] = mode;
    this.durations[i] = duration;
    this.machines[i] = machine;
    previous[i] = after;
    next[i] = NONE;
    if (machine === NONE) return;
    this.families[i] = family;
    next[i] = after === NONE ? firsts[machine] : next[after];
    if (after === NONE) firsts[machine] = i;
    else next[after] = i;
    if (next[i] !== NONE) previous[next[i]] = i;
  }

  /** One arc leads back from place `to` to place `from`: moves all that its target leads to behind its source. */
  private reorder(from: number, to: number): boolean {
    const { order, places, marked, held, previous } = this;
    const { first, other } = this.shop.predecessors;
    let count = 0;
    for (let place = from; place <= to; place++) {
      const i = order[place];
      let isLed = place === from || (previous[i] !== NONE && marked[previous[i]] === 1);
      for (let arc = first[i]; arc < first[i + 1] && !isLed; arc++) isLed = marked[other[arc]] === 1;
      if (!isLed) continue;
      marked[i] = 1;
      held[count++] = i;
    }
    const isAcyclic = marked[order[to]] === 0;
    if (isAcyclic) {
      let free = from;
      for (let place = from; place <= to; place++) if (marked[order[place]] === 0) order[free++] = order[place];
      for (let k = 0; k < count; k++) order[free++] = held[k];
      for (let place = from; place <= to; place++) places[order[place]] = place;
    }
    for (let k = 0; k < count; k++) marked[held[k]] = 0;
    return isAcyclic;
  }

  /** Brings the heads up to date from one place on, and the tails up to another. */
  private measure(from: number, to: number): void {
    const { order, heads, tails, durations, previous, next, jobHeads, jobTails } = this;
    const { predecessors, successors, releases, deliveries, sources, size } = this.shop;
    const { hasSetups } = this;
    for (let place = from, { first, other, lag } = predecessors; place < size; place++) {
      const i = order[place];
      let head = releases[i];
      for (let arc = first[i], end = first[i + 1]; arc < end; arc++)
        head = larger(head, heads[other[arc]] + durations[other[arc]] + lag[arc]);
      jobHeads[i] = head;
      const j = previous[i];
      heads[i] = j === NONE ? head : larger(head, heads[j] + durations[j] + (hasSetups ? this.setup(j, i) : 0));
    }
    for (let place = to, { first, other, lag } = successors; place >= 0; place--) {
      const i = order[place];
      let tail = deliveries[i];
      for (let arc = first[i], end = first[i + 1]; arc < end; arc++) tail = larger(tail, tails[other[arc]] + lag[arc]);
      jobTails[i] = tail;
      const j = next[i];
      tails[i] = durations[i] + (j === NONE ? tail : larger(tail, tails[j] + (hasSetups ? this.setup(i, j) : 0)));
    }
    let makespan = -Infinity;
    for (let k = 0; k < sources.length; k++) makespan = Math.max(makespan, releases[sources[k]] + tails[sources[k]]);
    this.makespan = makespan;
  }
}
