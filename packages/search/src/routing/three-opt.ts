// Iterated 3-opt for a tour with arc costs alone. A move is a double bridge within a short stretch, and then a descent
// by 2-opt and 3-opt moves from the nodes that it touched. The 3-opt move that turns nothing round holds Or-opt, and
// suits costs that differ by direction.
// Source: Martin, Otto and Felten, 1991; Johnson and McGeoch, 1997; Kanellakis and Papadimitriou, 1980.
import { type Clock, NONE, type Random, type Steps } from '@tautline/core';
import { ArrayTour } from './array-tour';
import { type Network, nearestNodes } from './network';
import type { Walk } from './walk';

const NEIGHBOURS = 10;
const LONGEST_BRIDGE = 30;
/** A descent that is longer than this goes on in the next move, so that the search can pause. */
const MOST_VISITS = 1000;
/** The first temperature, as a part of the cost from a node's nearest neighbour to a farther one. */
const HEAT = 0.5;

/** A gain below this part of the greatest cost may come from rounding, and a descent on such gains might never end. */
const ROUNDING = 2 ** -49;

export class ThreeOpt implements Walk {
  cost = 0;
  keepsVisits = true;
  readonly heat: number;
  readonly firstRun: number;
  private readonly size: number;
  private readonly tour: ArrayTour;
  private readonly queue: number[] = [];
  private readonly isQueued: Uint8Array;
  /** The path of nearest neighbours that `build` has made, and its last node. */
  private readonly path: Int32Array;
  private last = 0;
  private looks = 0;

  private constructor(
    private readonly network: Network,
    private readonly costs: Float64Array,
    private readonly isSymmetric: boolean,
    private readonly neighbours: readonly Int32Array[],
    private readonly random: Random,
    private readonly clock: Clock,
  ) {
    const { size, forbidden } = network;
    this.size = size;
    this.firstRun = size;
    this.tour = new ArrayTour(size);
    this.isQueued = new Uint8Array(size);
    this.path = new Int32Array(size).fill(NONE);
    const spans = neighbours.map((list, node) => this.arc(node, list[list.length >> 1]) - this.arc(node, list[0]));
    this.heat = (HEAT * spans.reduce((sum, span) => sum + (span < forbidden / 2 ? span : 0), 0)) / size;
  }

  static *of(network: Network, random: Random, clock: Clock): Steps<ThreeOpt> {
    const { size, cost } = network;
    // A number that is added to all arcs from a node changes no choice, but would hide that costs are symmetric.
    const level = new Float64Array(cost.length);
    let isSymmetric = true;
    for (let a = 0; a < size && isSymmetric; a++) {
      for (let b = 0; b < size; b++) level[a * size + b] = cost[a * size + b] - cost[a * size] + cost[a];
      for (let b = 0; b < a; b++) isSymmetric &&= level[a * size + b] === level[b * size + a];
      if (clock.spend(size)) yield;
    }
    const costs = isSymmetric ? level : cost;
    const neighbours = yield* nearestNodes(size, NEIGHBOURS, (a, b) => costs[a * size + b], clock);
    return new ThreeOpt(network, costs, isSymmetric, neighbours, random, clock);
  }

  get isFeasible(): boolean {
    return this.cost < this.network.forbidden / 2;
  }

  build(): boolean {
    const { path, last, size } = this;
    if (path[last] !== NONE) return this.descend();
    let nearest = 0;
    for (let node = 1; node < size; node++) {
      if (node === last || path[node] !== NONE) continue;
      if (nearest === 0 || this.arc(last, node) < this.arc(last, nearest)) nearest = node;
    }
    this.clock.ticks += size >> 1;
    this.last = path[last] = nearest;
    if (nearest === 0) this.load(path);
    return true;
  }

  load(next: Int32Array): void {
    this.tour.load(next);
    this.cost = 0;
    for (let node = 0; node < this.size; node++) {
      this.cost += this.network.cost[node * this.size + next[node]];
      this.wake(node);
    }
    this.clock.ticks += 3 * this.size;
  }

  store(next: Int32Array): void {
    for (let node = 0; node < this.size; node++) next[node] = this.tour.ahead(node, 1);
    this.clock.ticks += this.size >> 1;
  }

  move(allowance: number): void {
    const { cost, tour, queue } = this;
    tour.commit();
    if (queue.length === 0) this.kick();
    this.descend();
    if (this.cost <= cost + allowance) return;
    while (queue.length > 0) this.isQueued[queue.pop() as number] = 0;
    tour.undo();
    this.cost = cost;
  }

  private arc(tail: number, head: number): number {
    return this.costs[tail * this.size + head];
  }

  private wake(node: number): void {
    if (this.isQueued[node] === 0) this.queue.push(node);
    this.isQueued[node] = 1;
  }

  /** Puts three paths that follow each other in the opposite order, which no one 3-opt move undoes. */
  private kick(): void {
    const { tour, random } = this;
    const longest = Math.min(LONGEST_BRIDGE, Math.floor((this.size - 1) / 3));
    const a = random.below(this.size);
    const b = tour.ahead(a, random.between(1, longest));
    const c = tour.ahead(b, random.between(1, longest));
    const d = tour.ahead(c, random.between(1, longest));
    const afterA = tour.ahead(a, 1);
    const afterB = tour.ahead(b, 1);
    const afterC = tour.ahead(c, 1);
    const afterD = tour.ahead(d, 1);
    this.cost += this.relink(a, afterC) + this.relink(d, afterB) + this.relink(c, afterA) + this.relink(b, afterD);
    tour.flip(afterA, d);
    tour.flip(d, afterC);
    tour.flip(c, afterB);
    tour.flip(b, afterA);
  }

  /** What it costs to give a node another successor. It wakes both. */
  private relink(tail: number, head: number): number {
    this.wake(tail);
    this.wake(head);
    return this.arc(tail, head) - this.arc(tail, this.tour.ahead(tail, 1));
  }

  /** Says whether nodes are left to look at. */
  private descend(): boolean {
    const { queue, tour } = this;
    for (let visits = 0; visits < MOST_VISITS && queue.length > 0; visits++) {
      const node = queue.pop() as number;
      this.isQueued[node] = 0;
      if (this.improve(node) || !this.isSymmetric) continue;
      tour.isMirrored = !tour.isMirrored;
      this.improve(node);
      tour.isMirrored = !tour.isMirrored;
    }
    this.clock.ticks += 20 + this.looks + (tour.work >> 3);
    this.looks = tour.work = 0;
    return queue.length > 0;
  }

  /** Makes the first move that gains and gives `a` a nearer successor. Each letter's successor is its capital. */
  private improve(a: number): boolean {
    const { tour } = this;
    const A = tour.ahead(a, 1);
    const list = this.neighbours[a];
    for (let i = 0; i < list.length; i++) {
      const gain = this.arc(a, A) - this.arc(a, list[i]);
      this.looks += 3;
      if (gain <= 0) break;
      if (this.turnUpTo(a, A, list[i], gain) || this.skipTo(a, A, list[i], gain)) return true;
    }
    return false;
  }

  /** a b..A B, and perhaps one more 2-opt move that takes the arc from A to B out again. */
  private turnUpTo(a: number, A: number, b: number, first: number): boolean {
    const { tour } = this;
    const B = tour.ahead(b, 1);
    const gain = first + this.arc(b, B);
    if (this.pays(gain - this.arc(A, B), A, b)) {
      tour.flip(A, b);
      return this.wakeAll(a, A, b, B, a, a);
    }
    const list = this.neighbours[B];
    for (let i = 0; this.isSymmetric && i < list.length && this.arc(B, list[i]) < gain; i++) {
      const e = list[i];
      const isTurned = tour.stepsBetween(A, e) <= tour.stepsBetween(A, b);
      const f = e === b ? a : tour.ahead(e, isTurned ? 1 : -1);
      this.looks += 2;
      if (e === A || f === B || !this.pays(gain - this.arc(B, e) + this.arc(f, e) - this.arc(A, f), a, a)) continue;
      tour.flip(A, b);
      tour.flip(B, f);
      return this.wakeAll(a, A, b, B, e, f);
    }
    return false;
  }

  /** a B..c A..b C, or the same with A..b turned round. */
  private skipTo(a: number, A: number, B: number, first: number): boolean {
    const { tour } = this;
    const b = tour.ahead(B, -1);
    const gain = first + this.arc(b, B);
    const list = this.neighbours[b];
    for (let i = 0; i < list.length && this.arc(b, list[i]) < gain; i++) {
      const e = list[i];
      this.looks += 3;
      if (tour.stepsBetween(B, e) > tour.stepsBetween(B, a)) continue;
      const before = tour.ahead(e, -1);
      const after = tour.ahead(e, 1);
      const isKept = e !== B && this.pays(gain - this.arc(b, e) + this.arc(before, e) - this.arc(before, A), a, a);
      if (!isKept && (e === a || !this.pays(gain - this.arc(e, b) + this.arc(e, after) - this.arc(A, after), A, b)))
        continue;
      const c = isKept ? before : e;
      tour.flip(A, c);
      tour.flip(c, B);
      if (isKept) tour.flip(b, A);
      return this.wakeAll(a, A, b, B, c, isKept ? e : after);
    }
    return false;
  }

  /** Books a gain if some of it is left once the path between two nodes is travelled the other way. */
  private pays(gain: number, from: number, to: number): boolean {
    let left = gain;
    for (let node = from; gain > 0 && left > -gain && node !== to && !this.isSymmetric; this.looks++) {
      const next = this.tour.ahead(node, 1);
      left += this.arc(node, next) - this.arc(next, node);
      node = next;
    }
    if (left <= ROUNDING * this.network.forbidden) return false;
    this.cost -= left;
    return true;
  }

  private wakeAll(a: number, b: number, c: number, d: number, e: number, f: number): true {
    this.wake(f);
    this.wake(e);
    this.wake(d);
    this.wake(c);
    this.wake(b);
    this.wake(a);
    return true;
  }
}
