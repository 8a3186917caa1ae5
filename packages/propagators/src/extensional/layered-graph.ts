// Rule: the variables spell a path through a graph with one layer of edges for each. An edge dies with its value, or
// with the last edge into its start or out of its end; a value goes with its last edge.
// Explanation: the lost values at which the deaths of the value's edges began.
// Level: domain. Cost: O(d) a changed variable, and O(1) an edge over a whole branch of the search.
// Source: Pesant, "A regular language membership constraint for finite sequences of variables", 2004.
import {
  type Cell,
  type Facts,
  type Inbox,
  NONE,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  TRUE,
  type Var,
  Wake,
} from '@tautline/core';
import { areUnaliased } from '../arithmetic/aliases';
import { ListedValues } from './listed-values';

/** The edges (state, value, next state) at one place. States count from 0 in each layer. */
export interface Layer {
  readonly x: Var;
  readonly states: number;
  readonly edges: readonly (readonly number[])[];
}

/** An edge lies in three groups: those of its value, of the edges out of its start, and of those into its end. */
const GROUPS = 3;
const EDGES_REVIVED_AT_ONCE = 4096;
/** A reason that has followed so many edges is left to the decisions. */
const MOST_EDGES_FOLLOWED = 1 << 19;

export class LayeredGraph implements Propagator {
  readonly name = 'layeredGraph';
  readonly consistency: 'domain' | undefined;
  readonly scope: readonly Var[];
  readonly priority = Priority.Quadratic;
  readonly idempotent: boolean;
  readonly cost = 8;

  /** The groups of values come last, from `firstValue[0]` on. Before them, group `g ^ 1` is the other side of a state. */
  private readonly firstValue: Int32Array;
  private readonly values: Float64Array;
  private readonly layerOf: Int32Array;
  private readonly groupsOf: Int32Array;
  /** A group's edges are `members` from `start[group]` to `start[group + 1]`. */
  private readonly start: Int32Array;
  private readonly members: Int32Array;
  private readonly liveCount: Int32Array;
  /** By edge: the group with which it died, or NONE. */
  private readonly killer: Int32Array;
  /** The dead edges, oldest first. Those past the number in the cell are revived at the next run. */
  private readonly dead: Int32Array;
  private deadCount = 0;
  private deadCell: Cell = NONE;
  private readonly emptied: Int32Array;
  private emptiedCount = 0;
  /** How many of the emptied groups the run under way has dealt with. */
  private emptiedDone = 0;
  /** By group: the last reason that met it, by its number. */
  private readonly metBy: Int32Array;
  private reasons = 0;
  private listed!: ListedValues;
  private inbox!: Inbox;

  /** Every edge must lie on a path from state 0 of the first layer to state 0 after the last. */
  constructor(layers: readonly Layer[]) {
    this.scope = layers.map(({ x }) => x);
    this.idempotent = areUnaliased(this.scope.filter((x) => x > 1));
    this.consistency = this.idempotent ? 'domain' : undefined;
    const sides = 2 * layers.reduce((total, { states }) => total + states, 1);
    const edgeCount = layers.reduce((total, { edges }) => total + edges.length, 0);
    const values: number[] = new Array(sides).fill(0);
    const layerOf: number[] = new Array(sides).fill(NONE);
    this.groupsOf = new Int32Array(GROUPS * edgeCount);
    this.firstValue = new Int32Array(layers.length + 1).fill(sides);
    let firstState = 0;
    let at = 0;
    layers.forEach(({ states, edges }, layer) => {
      const groupOf = new Map<number, number>();
      for (const [from, value, to] of edges) {
        if (!groupOf.has(value)) {
          groupOf.set(value, values.push(value) - 1);
          layerOf.push(layer);
        }
        this.groupsOf[at++] = groupOf.get(value) as number;
        this.groupsOf[at++] = 2 * (firstState + from);
        this.groupsOf[at++] = 2 * (firstState + states + to) + 1;
      }
      firstState += states;
      this.firstValue[layer + 1] = values.length;
    });
    this.values = Float64Array.from(values);
    this.layerOf = Int32Array.from(layerOf);
    this.liveCount = new Int32Array(values.length);
    for (const group of this.groupsOf) this.liveCount[group]++;
    this.start = new Int32Array(values.length + 1);
    for (let group = 0; group < values.length; group++)
      this.start[group + 1] = this.start[group] + this.liveCount[group];
    const free = this.start.slice();
    this.members = new Int32Array(this.groupsOf.length);
    for (let i = 0; i < this.groupsOf.length; i++) this.members[free[this.groupsOf[i]]++] = i / GROUPS;
    this.killer = new Int32Array(edgeCount).fill(NONE);
    this.dead = new Int32Array(edgeCount);
    this.emptied = new Int32Array(values.length);
    this.metBy = new Int32Array(values.length);
  }

  attach(setup: Setup): void {
    this.inbox = setup.inbox();
    this.deadCell = setup.cell(0);
    this.listed = new ListedValues(setup, this.scope, this.values, this.firstValue);
    this.scope.forEach((x, layer) => {
      setup.watch(x, Wake.Domain, layer);
    });
  }

  propagate(store: Store): boolean {
    const { listed } = this;
    if (!store.isResumed) this.emptiedCount = this.emptiedDone = 0;
    if (!listed.areEnforced(store)) {
      if (!listed.enforce(store, TRUE)) return false;
      if (!listed.areEnforced(store)) return true;
    }
    const stillDead = store.cells.get(this.deadCell) | 0;
    while (this.deadCount > stillDead) {
      const count = Math.min(this.deadCount - stillDead, EDGES_REVIVED_AT_ONCE);
      this.revive(this.deadCount - count);
      if (store.shouldYield(count)) return true;
    }
    const consistent = this.spreadDeaths(store);
    store.cells.set(this.deadCell, this.deadCount);
    return consistent;
  }

  explain(why: Facts, pruned: number): void {
    // No run is under way, so the list of emptied groups is free.
    const { start, members, killer, metBy, emptied: pending } = this;
    if (this.reasons === 2 ** 30) metBy.fill(0);
    this.reasons = (this.reasons % 2 ** 30) + 1;
    let followed = 0;
    let count = 1;
    pending[0] = pruned;
    while (count > 0 && followed < MOST_EDGES_FOLLOWED) {
      const group = pending[--count];
      followed += start[group + 1] - start[group];
      for (let at = start[group]; at < start[group + 1]; at++) {
        const cause = killer[members[at]];
        if (metBy[cause] === this.reasons) continue;
        metBy[cause] = this.reasons;
        if (cause < this.firstValue[0]) pending[count++] = cause ^ 1;
        else why.differs(this.scope[this.layerOf[cause]], this.values[cause]);
      }
    }
    if (count > 0) why.decisions();
    why.charge(followed);
  }

  private spreadDeaths(store: Store): boolean {
    const { inbox, scope, firstValue, liveCount, values, emptied } = this;
    for (let layer = inbox.take(); layer !== NONE; layer = inbox.take()) {
      for (let group = firstValue[layer]; group < firstValue[layer + 1]; group++) {
        if (liveCount[group] > 0 && !store.has(scope[layer], values[group])) this.kill(store, group);
      }
      if (store.shouldYield(firstValue[layer + 1] - firstValue[layer])) return true;
    }
    while (this.emptiedDone < this.emptiedCount) {
      const group = emptied[this.emptiedDone++];
      if (group < firstValue[0]) this.kill(store, group ^ 1);
      else if (!store.remove(scope[this.layerOf[group]], values[group], group)) return false;
      if (store.shouldYield(0)) break;
    }
    return true;
  }

  private revive(stillDead: number): void {
    const { dead, killer, groupsOf, liveCount } = this;
    for (let i = this.deadCount - 1; i >= stillDead; i--) {
      const edge = dead[i];
      killer[edge] = NONE;
      for (let at = GROUPS * edge; at < GROUPS * (edge + 1); at++) liveCount[groupsOf[at]]++;
    }
    this.deadCount = stillDead;
  }

  /** Kills the edges of a group, and lists the other groups that this empties. */
  private kill(store: Store, group: number): void {
    const { members, killer, groupsOf, liveCount } = this;
    store.ticks += 2 * liveCount[group];
    for (let member = this.start[group]; liveCount[group] > 0; member++) {
      const edge = members[member];
      if (killer[edge] !== NONE) continue;
      killer[edge] = group;
      this.dead[this.deadCount++] = edge;
      for (let at = GROUPS * edge; at < GROUPS * (edge + 1); at++) {
        const other = groupsOf[at];
        if (--liveCount[other] === 0 && other !== group) this.emptied[this.emptiedCount++] = other;
      }
    }
  }
}
