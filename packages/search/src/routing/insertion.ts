// Puts a node where it costs least, and now and then overlooks a place so that the same choice is not always made.
// Source: Christiaens and Vanden Berghe, "Slack induction by string removals for vehicle routing problems", 2020.
import { NONE, type Random } from '@tautline/core';
import type { LinkedTour } from './linked-tour';
import type { Network } from './network';

const BLINK = 0.01;
/** It looks beside this many neighbours, and beside the others and the depots now and then, or if that brings excess. */
const NEAR_NODES = 16;
const FARTHER = 0.1;
const FEW_DEPOTS = 4;

export class Insertion {
  /** The places weighed so far. */
  work = 0;
  private readonly depots: readonly number[];
  /** The guide by head and tail, so that the arcs into a node lie together. */
  private readonly inward: Float64Array;
  /** By node: the last round that weighed the place after it. */
  private readonly weighedIn: Int32Array;
  private round = 0;
  private bestTail = NONE;
  private bestCost = 0.5;
  private isBestPenalised = false;
  /** No insertion lowers the penalty by more than this. */
  private relief = 0.5;

  constructor(
    private readonly network: Network,
    private readonly tour: LinkedTour,
    private readonly neighbours: readonly Int32Array[],
    private readonly random: Random,
  ) {
    const { size, guide } = network;
    this.inward = new Float64Array(guide.length);
    for (let a = 0; a < size; a++) for (let b = 0; b < size; b++) this.inward[b * size + a] = guide[a * size + b];
    this.weighedIn = new Int32Array(size);
    this.depots = Array.from(network.isDepot.keys()).filter((node) => network.isDepot[node] === 1);
  }

  /** Unless `isForced`, the node stays out if that costs less. */
  insert(node: number, isForced: boolean): void {
    const { tour, depots } = this;
    const { size, guide, root, forbidden, ties, isDepot } = this.network;
    const { next, previous } = tour;
    const near = this.neighbours[node];
    const leftOut = guide[node * (size + 1)];
    this.round = (this.round + 1) | 0;
    this.bestTail = NONE;
    this.bestCost = isForced || leftOut === forbidden ? Infinity : leftOut;
    this.relief = tour.penalty;
    if (ties[node].length > 0) this.weighTied(node);
    else if (size > 2 * NEAR_NODES && isDepot[node] === 0) {
      for (let i = 0; i < NEAR_NODES; i++) this.weighBeside(near[i], node);
      const looksFarther = this.bestTail === NONE || this.isBestPenalised || this.random.fraction() < FARTHER;
      for (let i = NEAR_NODES; looksFarther && i < near.length; i++) this.weighBeside(near[i], node);
      for (let i = 0; (looksFarther || depots.length <= FEW_DEPOTS) && i < depots.length; i++)
        this.weighBeside(depots[i], node);
      const isStuck = this.bestTail === NONE ? this.bestCost === Infinity : this.bestCost > forbidden / 8;
      if (isStuck) this.weighPath(root, previous[root], node);
    } else this.weighPath(root, previous[root], node);
    if (this.bestTail !== NONE) tour.insert(this.bestTail, node);
    else if (leftOut === forbidden) tour.insert(next[root], node);
  }

  private weighBeside(other: number, node: number): void {
    if (!this.tour.has(other)) return;
    this.weigh(other, node);
    this.weigh(this.tour.previous[other], node);
  }

  /** Weighs the places after each node from `first` to `last`. */
  private weighPath(first: number, last: number, node: number): void {
    for (let tail = first; ; tail = this.tour.next[tail]) {
      this.weigh(tail, node);
      if (tail === last) return;
    }
  }

  /** Weighs, in each route that the node's ties leave it, the places between what must come before and after. */
  private weighTied(node: number): void {
    const { isDepot, ties } = this.network;
    const { tour, depots } = this;
    const own = ties[node];
    let mate = NONE;
    for (let i = 0; i < own.length; i++) if (own[i].kind === 'together' && tour.has(own[i].node)) mate = own[i].node;
    while (mate !== NONE && isDepot[mate] === 0) mate = tour.previous[mate];
    for (let k = 0; k < depots.length; k++) {
      if (!tour.has(depots[k]) || (mate !== NONE && mate !== depots[k])) continue;
      let first = depots[k];
      let last = first;
      route: for (let other = tour.next[last]; isDepot[other] === 0; other = tour.next[other]) {
        for (let i = 0; i < own.length; i++) {
          if (own[i].node !== other) continue;
          if (own[i].kind === 'after') break route;
          if (own[i].kind === 'before') first = other;
        }
        this.work += own.length >> 1;
        last = other;
      }
      this.weighPath(first, last, node);
    }
  }

  private weigh(tail: number, node: number): void {
    const { size, guide } = this.network;
    const { next, timelines } = this.tour;
    if (this.weighedIn[tail] === this.round) return;
    this.weighedIn[tail] = this.round;
    const head = next[tail];
    const detour = this.inward[node * size + tail] + guide[node * size + head] - this.tour.guides[tail];
    let cost = detour;
    const worst = this.bestCost + this.relief;
    this.work++;
    for (let i = 0; i < timelines.length && cost < worst; i++) {
      cost += timelines[i].penalty * timelines[i].excessOfInsertion(tail, node, head);
      this.work += 2;
    }
    if (cost >= this.bestCost || (this.bestTail !== NONE && this.random.fraction() < BLINK)) return;
    this.bestCost = cost;
    this.bestTail = tail;
    this.isBestPenalised = cost > detour;
  }
}
