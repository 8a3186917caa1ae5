// Moves that keep long paths whole, which removing and inserting single nodes seldom does: 2-opt, Or-opt and the
// exchange of two routes' tails (2-opt*). Each makes b the successor of a.
// Source: Croes, 1958; Or, 1976; Potvin and Rousseau, 1995.
import type { Random } from '@tautline/core';
import type { LinkedTour } from './linked-tour';
import type { Network } from './network';

const LONGEST_MOVED = 8;

export class PathMoves {
  /** The nodes passed so far. */
  work = 0;

  constructor(
    private readonly network: Network,
    private readonly tour: LinkedTour,
    private readonly random: Random,
  ) {}

  /** Links the tour anew, and says so, unless the arcs at the joints alone would cost `limit` more. */
  join(a: number, b: number, limit: number): boolean {
    const { tour } = this;
    this.work += 6;
    if (!tour.has(a) || !tour.has(b) || tour.next[a] === b || this.network.isDepot[b] === 1) return false;
    const kind = this.random.below(3);
    if (kind === 0) return this.movePath(a, b, limit);
    return kind === 1 ? this.turnPath(a, b, limit) : this.exchangeTails(a, b, limit);
  }

  private arc(tail: number, head: number): number {
    return this.network.guide[tail * this.network.size + head];
  }

  /** What it costs to give a node another successor. */
  private change(tail: number, head: number): number {
    return this.arc(tail, head) - this.tour.guides[tail];
  }

  /** The last node of a route, going on from `first` for so many steps at most; or `stop` if that comes before. */
  private endOfPath(first: number, stop: number, steps: number): number {
    const { next } = this.tour;
    let last = first;
    for (let i = 0; i < steps && last !== stop && this.network.isDepot[next[last]] === 0; i++, this.work++) {
      last = next[last];
    }
    return last;
  }

  private movePath(a: number, b: number, limit: number): boolean {
    const { tour } = this;
    const last = this.endOfPath(b, a, this.random.below(LONGEST_MOVED));
    const before = tour.previous[b];
    const after = tour.next[last];
    const onward = tour.next[a];
    if (last === a || this.change(before, after) + this.change(a, b) + this.change(last, onward) > limit) return false;
    tour.link(before, after);
    tour.link(a, b);
    tour.link(last, onward);
    return true;
  }

  private turnPath(a: number, b: number, limit: number): boolean {
    const { tour } = this;
    const first = tour.next[a];
    const after = tour.next[b];
    if (this.change(a, b) + this.arc(first, after) - this.arc(b, after) > limit) return false;
    if (this.endOfPath(a, b, this.network.size) !== b) return false;
    for (let tail = a, head = b; tail !== first; ) {
      const earlier = tour.previous[head];
      tour.link(tail, head);
      tail = head;
      head = earlier;
    }
    tour.link(first, after);
    return true;
  }

  /** Each route keeps the depot that it ends at. */
  private exchangeTails(a: number, b: number, limit: number): boolean {
    const { tour } = this;
    const { next } = tour;
    const before = tour.previous[b];
    const first = next[a];
    if (this.change(a, b) + this.change(before, first) > limit) return false;
    const last = this.endOfPath(a, b, this.network.size);
    const otherLast = this.endOfPath(b, a, this.network.size);
    if (last === b || otherLast === a) return false;
    const depot = next[last];
    const otherDepot = next[otherLast];
    tour.link(a, b);
    tour.link(otherLast, depot);
    if (last !== a) tour.link(before, first);
    tour.link(last === a ? before : last, otherDepot);
    return true;
  }
}
