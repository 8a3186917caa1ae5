// Rule: the present tasks that lie within a window have no more energy (duration times demand) than the capacity
// offers over it. It prunes nothing, but it refutes short makespans that time-tabling cannot, which gives lower bounds.
// Explanation: the tasks in the window, which is made as wide as their energy allows.
// Level: weaker than bounds(Z), and rationed where it finds nothing. Cost: O(n log n).
// Source: Wolf and Schrader, "O(n log n) overload checking for the cumulative constraint and its application", 2005.
import { Order, Priority, type Propagator, type Setup, type Store, type Var, Wake } from '@tautline/core';
import { Allowance } from './allowance';
import type { Tasks } from './tasks';
import { ThetaTree } from './theta-tree';

export class Overload implements Propagator {
  readonly name = 'overload';
  readonly priority = Priority.Quadratic;
  readonly idempotent = true;
  readonly cost = 2;
  readonly scope: readonly Var[];
  private readonly earliestStarts: Order;
  private readonly latestEnds: Order;
  private readonly energies: Float64Array;
  private readonly leaves: Int32Array;
  private readonly tree: ThetaTree;
  private readonly allowance = new Allowance();
  /** In the run under way: the capacity, and how many tasks have been taken by their latest ends. */
  private most = 0;
  private taken = 0;

  /** The capacity times the distance of any time from `origin` must be at most 10^15. */
  constructor(
    private readonly tasks: Tasks,
    private readonly demands: Int32Array,
    private readonly capacity: Var,
    private readonly origin: number,
  ) {
    this.scope = [...tasks.variables(), ...demands, capacity];
    this.earliestStarts = new Order(tasks.count);
    this.latestEnds = new Order(tasks.count);
    this.energies = new Float64Array(tasks.count);
    this.leaves = new Int32Array(tasks.count);
    this.tree = new ThetaTree(tasks.count);
  }

  attach(setup: Setup): void {
    setup.watch(this.capacity, Wake.Max);
    for (let i = 0; i < this.tasks.count; i++) {
      this.tasks.watch(setup, i);
      setup.watch(this.demands[i], Wake.Min);
    }
  }

  propagate(store: Store): boolean {
    return !this.allowance.permits(store) || this.allowance.settle(store, this.check(store));
  }

  private check(store: Store): boolean {
    const { tasks, earliestStarts, latestEnds, energies, leaves, tree } = this;
    if (!store.isResumed) {
      this.most = store.max(this.capacity);
      if (this.most <= 0) return true;
      this.read(store);
      if (store.shouldYield(0)) return true;
    }
    const capacity = this.most;
    while (this.taken < tasks.count) {
      const i = latestEnds.items[this.taken++];
      if (energies[i] <= 0) continue;
      tree.insert(leaves[i], capacity * earliestStarts.keys[i], energies[i]);
      if (tree.completion > capacity * latestEnds.keys[i]) return this.failBy(store, latestEnds.keys[i], capacity);
      if (store.shouldYield(tree.changeCost)) break;
    }
    return true;
  }

  private read(store: Store): void {
    const { tasks, earliestStarts, latestEnds, energies, leaves, origin } = this;
    for (let i = 0; i < tasks.count; i++) {
      earliestStarts.keys[i] = tasks.earliestStart(store, i) - origin;
      latestEnds.keys[i] = tasks.latestEnd(store, i) - origin;
      const duration = store.isTrue(tasks.presences[i]) ? store.min(tasks.durations[i]) : 0;
      energies[i] = duration > 0 ? duration * store.min(this.demands[i]) : 0;
    }
    store.ticks += 2 * tasks.count + earliestStarts.sort() + latestEnds.sort();
    for (let leaf = 0; leaf < tasks.count; leaf++) leaves[earliestStarts.items[leaf]] = leaf;
    this.tree.clear();
    this.taken = 0;
  }

  /** Fails with the shortest window up to `deadline` that is overloaded. */
  private failBy(store: Store, deadline: number, capacity: number): false {
    const { tasks, energies, origin } = this;
    const { items, keys } = this.earliestStarts;
    const inside: number[] = [];
    let energy = 0;
    let from = -Infinity;
    for (let leaf = tasks.count - 1; energy <= capacity * (deadline - from); leaf--) {
      const i = items[leaf];
      if (energies[i] <= 0 || this.latestEnds.keys[i] > deadline) continue;
      inside.push(i);
      energy += energies[i];
      from = keys[i];
    }
    const why = store.because().atMost(this.capacity, capacity);
    for (const i of inside) {
      tasks.startsFrom(why, i, origin + from);
      tasks.endsBy(why, i, origin + from + Math.floor((energy - 1) / capacity));
      tasks.lasts(why, i, store.min(tasks.durations[i]));
      tasks.isThere(why, i);
      why.atLeast(this.demands[i], store.min(this.demands[i]));
    }
    return store.fail(why.done());
  }
}
