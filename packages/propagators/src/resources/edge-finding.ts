// Rule, for tasks that cannot overlap: a set must fit between its earliest start and its latest end (overload
// checking); a task that does not fit in with it comes after all of it (edge finding), or is absent if it is optional
// and cannot; and a task comes after all those that it cannot precede (detectable precedences).
// Explanation: the window that the set lies in, made as wide as its work allows, and the tasks' durations.
// Level: weaker than bounds(Z), and rationed where it finds nothing. Cost: O(n log n), and O(n) a reason.
// Source: Vilím, "Global constraints in scheduling", 2007.
import {
  BY_DECISIONS,
  NONE,
  Order,
  Priority,
  type Propagator,
  type Reason,
  type Setup,
  type Store,
  type Var,
} from '@tautline/core';
import { Allowance } from './allowance';
import type { Tasks } from './tasks';
import { ThetaTree } from './theta-tree';

enum Colour {
  Out = 0,
  White = 1,
  Grey = 2,
}

/** The steps of a sweep. The first four sort one order each. */
enum Step {
  First = 0,
  PlantTree = 4,
  FindEdges = 5,
  DetectPrecedences = 6,
  Done = 7,
}

/** It only strengthens the constraints that keep each pair apart, and does not replace them. */
export class EdgeFinding implements Propagator {
  readonly name = 'edgeFinding';
  readonly priority = Priority.Quadratic;
  readonly idempotent = false;
  readonly cost = 2;
  readonly scope: readonly Var[];
  private readonly forwards: Sweep;
  private readonly backwards: Sweep;
  private readonly allowance = new Allowance();

  constructor(private readonly tasks: Tasks) {
    this.scope = tasks.variables();
    this.forwards = new Sweep(tasks);
    this.backwards = new Sweep(tasks.mirrored());
  }

  attach(setup: Setup): void {
    for (let i = 0; i < this.tasks.count; i++) this.tasks.watch(setup, i);
  }

  propagate(store: Store): boolean {
    if (!this.allowance.permits(store)) return true;
    const { forwards, backwards } = this;
    if (!store.isResumed) forwards.step = backwards.step = Step.First;
    return this.allowance.settle(store, forwards.run(store) && backwards.run(store));
  }
}

/** The three rules, for earliest starts. They work on the bounds as they were when the run began. */
class Sweep {
  step = Step.First;
  private readonly earliestStarts: Order;
  private readonly latestStarts: Order;
  private readonly earliestEnds: Order;
  private readonly latestEnds: Order;
  /** By task. The length is 0 for one that is absent or may take no time, and such a task is left out. */
  private readonly lengths: Float64Array;
  private readonly leaves: Int32Array;
  private readonly colours: Uint8Array;
  private readonly tree: ThetaTree;
  private readonly orders: readonly Order[];
  /** How far a rule has come: its place in the order of ends and in that of latest starts, and the end at hand. */
  private place = 0;
  private nextStart = 0;
  private deadline = Infinity;

  constructor(private readonly tasks: Tasks) {
    const { count } = tasks;
    this.earliestStarts = new Order(count);
    this.latestStarts = new Order(count);
    this.earliestEnds = new Order(count);
    this.latestEnds = new Order(count);
    this.lengths = new Float64Array(count);
    this.leaves = new Int32Array(count);
    this.colours = new Uint8Array(count);
    this.tree = new ThetaTree(count);
    this.orders = [this.earliestStarts, this.latestStarts, this.earliestEnds, this.latestEnds];
  }

  /** Goes on from its step, until it is done or paused. */
  run(store: Store): boolean {
    while (this.step !== Step.Done && !store.isYielding) {
      if (this.step === Step.First) this.read(store);
      if (this.step < Step.PlantTree) store.shouldYield(this.orders[this.step++].sort());
      else if (this.step === Step.PlantTree) this.plantTree(store);
      else if (!(this.step === Step.FindEdges ? this.findEdges(store) : this.detectPrecedences(store))) return false;
    }
    return true;
  }

  private read(store: Store): void {
    const { tasks, earliestStarts, latestStarts, earliestEnds, latestEnds } = this;
    for (let i = 0; i < tasks.count; i++) {
      earliestStarts.keys[i] = tasks.earliestStart(store, i);
      latestStarts.keys[i] = tasks.latestStart(store, i);
      earliestEnds.keys[i] = tasks.earliestEnd(store, i);
      latestEnds.keys[i] = tasks.latestEnd(store, i);
      this.lengths[i] = store.isFalse(tasks.presences[i]) ? 0 : Math.max(0, store.min(tasks.durations[i]));
    }
    store.ticks += 2 * tasks.count;
  }

  private plantTree(store: Store): void {
    const { tasks, tree, lengths, leaves, colours, earliestStarts } = this;
    for (let leaf = 0; leaf < tasks.count; leaf++) leaves[earliestStarts.items[leaf]] = leaf;
    tree.clear();
    for (let i = 0; i < tasks.count; i++) {
      const isPresent = store.isTrue(tasks.presences[i]);
      colours[i] = lengths[i] === 0 ? Colour.Out : isPresent ? Colour.White : Colour.Grey;
      if (lengths[i] > 0) tree.place(leaves[i], earliestStarts.keys[i], lengths[i], isPresent);
    }
    tree.rebuild();
    store.ticks += 4 * tasks.count;
    this.place = tasks.count;
    this.deadline = Infinity;
    this.step = Step.FindEdges;
  }

  /** Takes the latest ends from the last down, and at each the grey tasks that do not fit before it. */
  private findEdges(store: Store): boolean {
    const { tasks, tree, leaves, colours, earliestStarts } = this;
    const { items, keys } = this.latestEnds;
    do {
      if (tree.greyCompletion > this.deadline) {
        const i = earliestStarts.items[tree.greyCulprit()];
        if (!this.excludeFromWindow(store, i, this.deadline)) return false;
        colours[i] = Colour.Out;
        tree.remove(leaves[i]);
        continue;
      }
      let { place } = this;
      if (place < tasks.count && colours[items[place]] === Colour.White) {
        colours[items[place]] = Colour.Grey;
        tree.makeGrey(leaves[items[place]]);
      }
      do place--;
      while (place >= 0 && colours[items[place]] === Colour.Out);
      if (place < 0) return this.beginPrecedences();
      this.place = place;
      this.deadline = keys[items[place]];
      if (tree.completion > this.deadline) return store.fail(this.crowding(store, NONE, this.deadline));
    } while (!store.shouldYield(2 * tree.changeCost));
    return true;
  }

  /** Task i cannot be done by the deadline together with the white tasks. */
  private excludeFromWindow(store: Store, i: number, deadline: number): boolean {
    const { tasks } = this;
    if (!store.isTrue(tasks.presences[i])) {
      if (this.latestEnds.keys[i] > deadline) return true;
      return store.setTrue(tasks.presences[i] ^ 1, this.crowding(store, i, deadline));
    }
    const start = this.tree.completion;
    if (start <= tasks.earliestStart(store, i)) return true;
    return tasks.delay(store, i, start, this.crowding(store, i, deadline, true));
  }

  /**
   * States that white tasks, and `extra` if there is one, have more work than fits before the deadline. If `extra`
   * `comesLast`, it may end later, and the white tasks behind the tree's completion are stated instead.
   */
  private crowding(store: Store, extra: number, deadline: number, comesLast = false): Reason {
    if (!store.affordsReason()) return BY_DECISIONS;
    const why = store.because();
    const { tasks, lengths, colours } = this;
    const { items, keys } = this.earliestStarts;
    const leaf = this.firstLeafToReach(deadline + 1, extra);
    const from = keys[items[leaf]];
    let until = from - 1;
    for (let k = leaf; k < tasks.count; k++) {
      if (colours[items[k]] === Colour.White || items[k] === extra) until += lengths[items[k]];
    }
    const pushing = comesLast ? this.firstLeafToReach(this.tree.completion, NONE) : tasks.count;
    for (let k = Math.min(leaf, pushing); k < tasks.count; k++) {
      const j = items[k];
      if (colours[j] !== Colour.White && j !== extra) continue;
      const pushes = k >= pushing && j !== extra;
      tasks.startsFrom(why, j, pushes ? Math.max(keys[items[pushing]], k >= leaf ? from : -Infinity) : from);
      tasks.lasts(why, j, lengths[j]);
      if (j !== extra || !comesLast) tasks.endsBy(why, j, until);
      if (j !== extra || comesLast) tasks.isThere(why, j);
    }
    store.ticks += tasks.count;
    return why.done();
  }

  /** The last leaf from which on the white tasks, and `extra`, cannot be done before `time`. */
  private firstLeafToReach(time: number, extra: number): number {
    const { items, keys } = this.earliestStarts;
    let work = 0;
    let leaf = items.length - 1;
    for (; leaf > 0; leaf--) {
      const j = items[leaf];
      if (this.colours[j] !== Colour.White && j !== extra) continue;
      work += this.lengths[j];
      if (keys[j] + work >= time) break;
    }
    return leaf;
  }

  private beginPrecedences(): true {
    this.tree.clear();
    this.colours.fill(Colour.Out);
    this.place = 0;
    this.nextStart = 0;
    this.step = Step.DetectPrecedences;
    return true;
  }

  /** Takes the earliest ends from the first up. Before each, the tasks that must start sooner turn white. */
  private detectPrecedences(store: Store): boolean {
    const { tasks, tree, lengths, leaves, colours, earliestStarts, latestStarts, earliestEnds } = this;
    while (this.place < tasks.count) {
      const i = earliestEnds.items[this.place];
      if (!this.takesTime(store, i)) this.place++;
      else if (
        this.nextStart < tasks.count &&
        latestStarts.keys[latestStarts.items[this.nextStart]] < earliestEnds.keys[i]
      ) {
        const j = latestStarts.items[this.nextStart++];
        if (!this.takesTime(store, j)) continue;
        colours[j] = Colour.White;
        tree.insert(leaves[j], earliestStarts.keys[j], lengths[j]);
        if (store.shouldYield(tree.changeCost)) return true;
      } else {
        this.place++;
        if (tree.completion <= tasks.earliestStart(store, i)) continue;
        const colour = colours[i];
        colours[i] = Colour.Out;
        if (colour === Colour.White) tree.withdraw(leaves[i]);
        if (tree.completion > tasks.earliestStart(store, i) && !this.follow(store, i)) return false;
        if (colour === Colour.White) tree.insert(leaves[i], earliestStarts.keys[i], lengths[i]);
        colours[i] = colour;
        if (store.shouldYield(2 * tree.changeCost)) return true;
      }
    }
    this.step = Step.Done;
    return true;
  }

  private takesTime(store: Store, i: number): boolean {
    return this.lengths[i] > 0 && store.isTrue(this.tasks.presences[i]);
  }

  /** Task i ends too late to precede any white task, so it follows them all. */
  private follow(store: Store, i: number): boolean {
    const { tasks, lengths, colours } = this;
    const start = Math.min(this.tree.completion, tasks.latestStart(store, i) + 1);
    let reason = BY_DECISIONS;
    if (store.affordsReason()) {
      const why = store.because();
      const { items } = this.earliestStarts;
      const leaf = this.firstLeafToReach(start, NONE);
      let from = start;
      let latest = -Infinity;
      for (let k = leaf; k < tasks.count; k++) {
        if (colours[items[k]] !== Colour.White) continue;
        from -= lengths[items[k]];
        latest = Math.max(latest, this.latestStarts.keys[items[k]]);
      }
      for (let k = leaf; k < tasks.count; k++) {
        const j = items[k];
        if (colours[j] !== Colour.White) continue;
        tasks.startsFrom(why, j, from);
        tasks.startsBy(why, j, latest);
        tasks.lasts(why, j, lengths[j]);
        tasks.isThere(why, j);
      }
      tasks.endsFrom(why, i, latest + 1);
      tasks.lasts(why, i, 1);
      tasks.isThere(why, i);
      store.ticks += tasks.count;
      reason = why.done();
    }
    return tasks.delay(store, i, start, reason);
  }
}
