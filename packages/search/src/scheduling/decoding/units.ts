// The pieces in which a list is ordered: single tasks, clusters that maximum lags hold together, or whole jobs.
import { NONE } from '@tautline/core';
import type { Project } from '../project';
import { componentsOf, Lists } from './graph';
import type { Precedences } from './precedences';

/** A task that uses nothing and has more links than this is a milestone, which does not make one job of those it links. */
const MOST_LINKS_IN_A_JOB = 3;

export class Units {
  readonly count: number;
  /** The tasks of each unit in an order that firm arcs follow, and the unit of each task. Those arcs never lead back. */
  readonly members: Lists;
  readonly of: Int32Array;
  readonly before: Lists;
  readonly after: Lists;
  private readonly keys: Float64Array;

  /** Tasks with one label are in one unit, with any that lie on a path between two of them. */
  constructor({ firm, order }: Precedences, labels: ArrayLike<number>) {
    const between = (names: ArrayLike<number>): number[][] => {
      const arcs = firm.filter(({ from, to }) => names[from >> 1] !== names[to >> 1]);
      return [arcs.map(({ from }) => names[from >> 1]), arcs.map(({ to }) => names[to >> 1])];
    };
    const components = componentsOf(new Lists(order.length, ...(between(labels) as [number[], number[]]))).of;
    const numbers = new Int32Array(order.length);
    for (const i of order) numbers[components[labels[i]]] = 1;
    for (let k = 1; k < numbers.length; k++) numbers[k] += numbers[k - 1];
    this.count = numbers.at(-1) ?? 0;
    this.of = Int32Array.from(labels, (label) => numbers[components[label]] - 1);
    this.members = new Lists(
      this.count,
      order.map((i) => this.of[i]),
      order,
    );
    const [from, to] = between(this.of);
    this.before = new Lists(this.count, to, from);
    this.after = new Lists(this.count, from, to);
    this.keys = new Float64Array(this.count);
  }

  /** Fills `order` with the units by rising priority value, but each after its predecessors. */
  sort(order: Int32Array, priorities: ArrayLike<number>): void {
    const { keys, count } = this;
    const { first, items } = this.before;
    let low = Infinity;
    let high = -Infinity;
    for (let unit = 0; unit < count; unit++) {
      let key = priorities[unit];
      for (let at = first[unit]; at < first[unit + 1]; at++) key = Math.max(key, keys[items[at]]);
      keys[unit] = key;
      low = Math.min(low, key);
      high = Math.max(high, key);
    }
    // A key and its unit are packed into one double, since sorting plain numbers is several times faster.
    const scale = high > low ? 2 ** 50 / count / (high - low) : 0;
    for (let unit = 0; unit < count; unit++) keys[unit] = Math.floor((keys[unit] - low) * scale) * count + unit;
    keys.sort();
    for (let k = 0; k < count; k++) order[k] = keys[k] - Math.floor(keys[k] / count) * count;
  }

  /** Writes the tasks of the units from one rank up to another into a list, from a place on. */
  spell(order: Int32Array, from: number, to: number, list: Int32Array, place: number): void {
    const { first, items } = this.members;
    for (let rank = from, next = place; rank < to; rank++)
      for (let at = first[order[rank]], end = first[order[rank] + 1]; at < end; at++) list[next++] = items[at];
  }

  /** The mean of the starts of each unit. */
  startsIn(times: Float64Array, into: Float64Array): Float64Array {
    into.fill(0);
    for (let i = 0; i < this.of.length; i++) into[this.of[i]] += times[2 * i] / this.members.countOf(this.of[i]);
    return into;
  }
}

/** A label for each task that its job shares: tasks that arcs or ties connect, or that must keep their place together. */
export function jobLabels({ size, tasks, arcs, orderedJobs }: Project, { before, after }: Precedences): Int32Array {
  const ordered = new Int32Array(size).fill(NONE);
  const from: number[] = [];
  const to: number[] = [];
  const join = (a: number, b: number): void => {
    from.push(a, b);
    to.push(b, a);
  };
  for (const [job, members] of orderedJobs.entries()) {
    for (const i of members) {
      ordered[i] = job;
      join(i, members[0]);
    }
  }
  const tied = new Map<number, number>();
  for (const [i, [{ ties }]] of tasks.entries()) {
    for (let k = 0; k < ties.length; k += 2) {
      if (!tied.has(ties[k])) tied.set(ties[k], i);
      if (orderedJobs.length === 0) join(i, tied.get(ties[k]) as number);
    }
  }
  const isMilestone = (i: number): boolean =>
    before.countOf(i) + after.countOf(i) > MOST_LINKS_IN_A_JOB && tasks[i].every(({ uses }) => uses.length === 0);
  for (const arc of arcs) {
    const [a, b] = [arc.from >> 1, arc.to >> 1];
    if (!isMilestone(a) && !isMilestone(b) && (ordered[a] === NONE || ordered[b] === NONE)) join(a, b);
  }
  return componentsOf(new Lists(size, from, to)).of;
}
