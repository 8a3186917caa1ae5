// Joins the differences on arcs into dimensions. The variables that they chain together make one, and a node with no
// variable in it counts as the number 0.
import { type Clock, type Domain, NONE, type Steps, type Var } from '@tautline/core';
import type { ArcTerms } from './arc-terms';
import type { ArcVisitor, Differences } from './differences';
import type { Dimension } from './network';
import type { RowIndex } from './row-index';

const MOST_DIMENSIONS = 8;
const MOST_CELLS = 1 << 25;
const UNSEEN = -2;

/** A dimension with its variables by node, on reaching and on leaving it: NONE where there is none. */
export interface Chain extends Dimension {
  readonly reaching: Int32Array;
  readonly leaving: Int32Array;
  isLabel: boolean;
  readonly domains: (Domain | undefined)[];
}

/** Is told that x is at least `bound` where an arc is taken, of a variable that is in no dimension. */
export type BoundVisitor = (arc: number, x: Var, bound: number) => void;

export class DimensionReader {
  /** By variable, halved: the two nodes that may own it, as they are an end of each arc that names it. */
  private readonly owners: Int32Array;
  /** A union-find structure over signed variables. */
  private readonly parents: Int32Array;

  constructor(
    private readonly index: RowIndex,
    private readonly arcs: ArcTerms,
    private readonly differences: Differences,
    private readonly clock: Clock,
  ) {
    this.owners = new Int32Array(index.flat.varEnd).fill(UNSEEN);
    this.parents = this.owners.map((_, x) => x);
  }

  *read(onBound: BoundVisitor): Steps<Chain[]> {
    const { parents, differences, clock } = this;
    const { size } = this.arcs;
    const { flat } = this.index;
    const claim: ArcVisitor = (tail, head, a, b) => {
      if (tail === head) return;
      this.claim(a, tail, head);
      this.claim(b, tail, head);
    };
    for (const difference of differences.all) {
      if (difference.selection === undefined && clock.spend(differences.visit(difference, claim))) yield;
    }
    const counts = new Int32Array(parents.length).fill(1);
    yield* this.visit((_tail, _head, from, to, gap) => {
      if (from === NONE || to === NONE || this.find(from) === this.find(to)) return;
      if (flat.min(to) >= flat.max(from) + gap) return;
      counts[this.find(to)] += counts[this.find(from)];
      parents[this.find(from)] = this.find(to);
    });
    const roots = parents
      .filter((parent, x) => parent === x && counts[x] > Math.max(1, size / 8))
      .sort((a, b) => counts[b] - counts[a])
      .slice(0, Math.min(MOST_DIMENSIONS, MOST_CELLS / size ** 2));
    const chains = Array.from(roots, () => newChain(size));
    const places = new Int8Array(parents.length).fill(NONE);
    for (const [place, root] of roots.entries()) places[root] = place;
    // Differences of two variables go first, since they say which variable a node has.
    for (const isPair of [true, false]) {
      yield* this.visit((tail, head, from, to, gap) => {
        if (isPair !== (from !== NONE && to !== NONE)) return;
        const place = places[this.find(from === NONE ? to : from)];
        if (place === NONE && !isPair) onBound(tail * size + head, from === NONE ? to : from ^ 1, gap);
        else if (place !== NONE && tail !== head) enter(chains[place], tail, head, from, to, gap);
      });
    }
    for (const chain of chains) yield* this.complete(chain);
    return chains;
  }

  private find(x: Var): Var {
    const { parents } = this;
    let root = x;
    for (; parents[root] !== root; root = parents[root]) parents[root] = parents[parents[root]];
    return root;
  }

  private claim(x: Var, tail: number, head: number): void {
    const { owners } = this;
    for (let at = x & ~1; x !== NONE && at <= (x | 1); at++) {
      if (owners[at] === UNSEEN) owners[at] = (at & 1) === 0 ? tail : head;
      else if (owners[at] !== tail && owners[at] !== head) owners[at] = NONE;
    }
  }

  /** 1 if x is the tail's, -1 if it is the head's, and 0 if that is not known. */
  private sideOf(x: Var, tail: number, head: number): number {
    const { owners } = this;
    if (x === NONE) return 0;
    return Number(owners[x] === tail || owners[x ^ 1] === tail) - Number(owners[x] === head || owners[x ^ 1] === head);
  }

  /** Visits each difference as to >= from + gap, where `from` is the tail's and `to` the head's. */
  private *visit(visitor: ArcVisitor): Steps {
    const { differences, clock } = this;
    const inOrder: ArcVisitor = (tail, head, a, b, limit) => {
      if (a !== NONE || b !== NONE) visitor(tail, head, a, b === NONE ? NONE : b ^ 1, 0 - limit);
    };
    const byOwners: ArcVisitor = (tail, head, a, b, limit) => {
      const side = this.sideOf(a, tail, head) - this.sideOf(b, tail, head);
      if (side > 0) inOrder(tail, head, a, b, limit);
      else if (side < 0 || a === NONE || b === NONE) inOrder(tail, head, b, a, limit);
    };
    for (const difference of differences.all) {
      if (clock.spend(differences.visit(difference, difference.selection ? inOrder : byOwners))) yield;
    }
  }

  /** The least that one variable exceeds another by, whatever the arcs are; -Infinity if no row says. */
  private gapBetween(from: Var, to: Var): number {
    if (from === NONE || to === NONE) return -Infinity;
    if (from === to) return 0;
    return this.index.lowerViews(to, () => true, this.clock).find(({ x }) => x === from)?.offset ?? -Infinity;
  }

  private *complete(chain: Chain): Steps {
    const { transit, close, stay, ready, reaching, leaving } = chain;
    const { size, isAllowed } = this.arcs;
    const { flat } = this.index;
    // Presolve has taken the condition off the rows of an arc that must be taken.
    for (let tail = 0; tail < size; tail++) {
      const heads = isAllowed.subarray(tail * size, (tail + 1) * size);
      const head = heads.indexOf(1);
      if (head === heads.lastIndexOf(1) && head !== NONE && head !== tail) {
        const from = leaving[tail] === NONE ? reaching[tail] : leaving[tail];
        const to = reaching[head] === NONE ? leaving[head] : reaching[head];
        const gap = this.gapBetween(from, to);
        if (gap > -Infinity) enter(chain, tail, head, from, to, gap);
      }
      if (this.clock.spend(20 + (size >> 3))) yield;
    }
    for (let node = 0; node < size; node++) {
      const [from, to] = [reaching[node], leaving[node]];
      stay[node] = this.gapBetween(from, to);
      close[node] = from === NONE ? 0 : flat.max(from);
      ready[node] = to === NONE ? 0 : flat.min(to);
      if (stay[node] > -Infinity) {
        close[node] = Math.min(close[node], flat.max(to) - stay[node]);
        ready[node] = Math.max(ready[node], flat.min(from) + stay[node]);
      }
      for (let head = 0; to !== NONE && head < size && chain.isLabel; head++) {
        const gap = transit[node * size + head];
        if (reaching[head] !== NONE && gap !== 0 && gap > -Infinity) chain.isLabel = false;
      }
      if (this.clock.spend(20 + size)) yield;
    }
    for (const [node, x] of reaching.entries()) {
      if (chain.isLabel && x !== NONE && flat.hasHoles(x)) chain.domains[node] = flat.domain(x);
    }
  }
}

export function newChain(size: number): Chain {
  return {
    transit: new Float64Array(size * size).fill(-Infinity),
    close: new Float64Array(size),
    stay: new Float64Array(size),
    ready: new Float64Array(size),
    isLabel: true,
    domains: new Array(size).fill(undefined),
    reaching: new Int32Array(size).fill(NONE),
    leaving: new Int32Array(size).fill(NONE),
  };
}

/** Keeps to >= from + gap on an arc, unless its nodes have other variables. */
function enter(
  { transit, reaching, leaving }: Chain,
  tail: number,
  head: number,
  from: Var,
  to: Var,
  gap: number,
): void {
  if ((leaving[tail] !== NONE && leaving[tail] !== from) || (reaching[head] !== NONE && reaching[head] !== to)) return;
  const arc = tail * leaving.length + head;
  leaving[tail] = from;
  reaching[head] = to;
  transit[arc] = Math.max(transit[arc], gap);
}
