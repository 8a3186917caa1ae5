// The walk for routes with dimensions or optional stops. It takes strings of nodes out near one node and inserts them
// again, and between such moves it tries moves of whole paths. Excess is allowed at a price, which adapts so that
// about half of the tours have none.
// Source: Christiaens and Vanden Berghe, 2020; Vidal, Crainic, Gendreau and Prins, 2013, for the prices.
import type { Clock, Random, Steps } from '@tautline/core';
import { Insertion } from './insertion';
import { LinkedTour } from './linked-tour';
import { type Network, nearestNodes } from './network';
import { PathMoves } from './path-moves';
import type { Walk } from './walk';

const NEIGHBOURS = 40;
const CLOSE_NEIGHBOURS = 8;
const MOST_STRINGS = 3;
const LONGEST_STRING = 8;
const PATH_MOVES = 4;
/** How often a ruin takes depots out too, and how often it inserts optional stops whatever they cost. */
const WITH_DEPOTS = 0.03;
const WITH_ALL_STOPS = 0.2;
const MOVES_PER_PRICING = 100;
/** A price rises where more of those moves than this ended with excess, and falls below half of it. */
const FAULTY = 50;
/** The first temperature, as a part of the cost from a node's nearest neighbour to a farther one. */
const HEAT = 1;
/** Breaks the many ties of a peak. */
const GUIDE_WEIGHT = 0.01;

export class RuinRecreate implements Walk {
  cost = 0;
  isFeasible = false;
  keepsVisits = false;
  readonly heat: number;
  readonly firstRun: number;
  readonly tour: LinkedTour;
  private readonly insertion: Insertion;
  private readonly paths: PathMoves;
  private readonly removed: number[] = [];
  private readonly isRemoved: Uint8Array;
  /** By node: its place in the tour, and the depot that its route starts at. */
  private readonly places: Int32Array;
  private readonly routes: Int32Array;
  private readonly tied: readonly number[];
  /** By dimension: the moves since the last pricing that ended with excess. */
  private readonly faults: Int32Array;
  private moves = 0;
  /** All that a move is judged by, and the part of it that is not the price of excess. */
  private energy = 0.5;
  private plainEnergy = 0.5;

  private constructor(
    private readonly network: Network,
    private readonly neighbours: readonly Int32Array[],
    span: number,
    private readonly random: Random,
    private readonly clock: Clock,
  ) {
    const { size, root, isDepot, ties, forbidden } = network;
    const nodes = Array.from(isDepot.keys());
    this.heat = HEAT * span;
    this.firstRun = 10 * size;
    this.tour = new LinkedTour(network);
    this.insertion = new Insertion(network, this.tour, neighbours, random);
    this.paths = new PathMoves(network, this.tour, random);
    this.isRemoved = new Uint8Array(size);
    this.places = new Int32Array(size);
    this.routes = new Int32Array(size);
    this.tied = nodes.filter((node) => ties[node].length > 0);
    this.faults = new Int32Array(network.dimensions.length);
    for (const timeline of this.tour.timelines)
      timeline.penalty = forbidden / (timeline.dimension.isLabel ? 4 : 2 * size);
    this.linkDepots(nodes.filter((node) => isDepot[node] === 1 && node !== root));
    for (const node of nodes) if (!this.tour.has(node)) this.removed.push(node);
    this.shuffle();
  }

  static *of(network: Network, random: Random, clock: Clock): Steps<RuinRecreate> {
    const { size, guide, forbidden, isDepot } = network;
    // What all arcs from a node cost, such as its prize, says nothing of where it lies.
    const least = new Float64Array(size).fill(forbidden / 2);
    for (let a = 0; a < size; a++) {
      for (let b = 0; b < size; b++) if (b !== a) least[a] = Math.min(least[a], guide[a * size + b]);
      if (clock.spend(size >> 1)) yield;
    }
    const apart = (a: number, b: number): number =>
      isDepot[b] === 1 ? forbidden : Math.min(guide[a * size + b] - least[a], guide[b * size + a] - least[b]);
    const neighbours = yield* nearestNodes(size, NEIGHBOURS, apart, clock);
    const spans = neighbours
      .map((list, node) => apart(node, list[Math.min(CLOSE_NEIGHBOURS, list.length >> 1)]))
      .filter((span) => span < forbidden / 4);
    const mean = spans.reduce((sum, span) => sum + span, 0) / spans.length;
    return new RuinRecreate(network, neighbours, mean || 1, random, clock);
  }

  build(): boolean {
    const node = this.removed.pop();
    if (node === undefined) this.keep();
    else this.insertion.insert(node, false);
    this.charge();
    return node !== undefined;
  }

  load(next: Int32Array): void {
    const { tour } = this;
    const { size, root } = this.network;
    this.removed.length = 0;
    for (let node = 0; node < size; node++) if (next[node] === node) tour.link(node, node);
    for (let node = next[root]; node !== root; node = next[node]) tour.link(node, next[node]);
    tour.link(root, next[root]);
    tour.settle();
    this.keep();
    this.charge();
  }

  store(next: Int32Array): void {
    next.set(this.tour.next);
  }

  move(allowance: number): void {
    const { random, tour } = this;
    const { size } = this.network;
    if (++this.moves % (PATH_MOVES + 1) === 0) {
      this.ruin(random.below(size), random.fraction() < WITH_DEPOTS);
      this.recreate();
      this.judge(allowance);
      this.price();
    } else {
      const node = random.below(size);
      const near = this.neighbours[node];
      const other = near[random.below(Math.min(CLOSE_NEIGHBOURS, near.length))];
      if (this.paths.join(node, other, allowance + this.energy - this.plainEnergy + this.heat)) {
        tour.settle();
        this.judge(allowance);
      }
    }
    this.charge();
  }

  /** Lines the depots up, each after the nearest, as empty routes. Those that may be left out are inserted later. */
  private linkDepots(depots: readonly number[]): void {
    const { size, root, guide, forbidden } = this.network;
    const left = depots.filter((node) => guide[node * (size + 1)] === forbidden);
    for (let tail = root; left.length > 0; ) {
      const head = left.reduce((a, b) => (guide[tail * size + b] < guide[tail * size + a] ? b : a));
      left.splice(left.indexOf(head), 1);
      this.tour.insert(tail, head);
      tail = head;
    }
  }

  private ruin(seed: number, withDepots: boolean): void {
    const { tour, random, removed } = this;
    const { isDepot, ties } = this.network;
    const near = this.neighbours[seed];
    for (let i = -1, strings = random.between(1, MOST_STRINGS); i < near.length && strings > 0; i++) {
      let node = i < 0 ? seed : near[i];
      if (this.isRemoved[node] === 1 || (isDepot[node] === 1 && !withDepots)) continue;
      if (!tour.has(node)) {
        if (!this.keepsVisits && removed.length < LONGEST_STRING) this.take(node);
        continue;
      }
      const length = random.between(1, LONGEST_STRING);
      for (let back = random.below(length); back > 0 && isDepot[tour.previous[node]] === 0; back--) {
        node = tour.previous[node];
      }
      // Half of the strings keep some nodes in their middle.
      let gapAt = random.below(2 * length);
      for (let left = length; left > 0 && node !== this.network.root && (withDepots || isDepot[node] === 0); ) {
        const after = tour.next[node];
        if (left === gapAt && left < length) gapAt = random.below(2) * gapAt;
        else {
          this.take(node);
          left--;
        }
        node = after;
      }
      strings--;
    }
    for (let i = 0; i < removed.length; i++) {
      const own = ties[removed[i]];
      for (let k = 0; k < own.length; k++) if (own[k].kind === 'together') this.take(own[k].node);
    }
    tour.settle();
  }

  private take(node: number): void {
    if (this.isRemoved[node] === 1 || node === this.network.root) return;
    this.isRemoved[node] = 1;
    this.removed.push(node);
    if (this.tour.has(node)) this.tour.remove(node);
  }

  private recreate(): void {
    const { removed, random } = this;
    const { isDepot, ties } = this.network;
    const isForced = this.keepsVisits || random.fraction() < WITH_ALL_STOPS;
    this.shuffle();
    for (let round = 1; round >= 0; round--) {
      for (let i = 0; i < removed.length; i++) {
        const node = removed[i];
        if (isDepot[node] !== round) continue;
        // A node's mates follow at once, so that the load between them is right for the others.
        for (let k = 0; k < ties[node].length; k++)
          if (ties[node][k].kind === 'before') this.put(ties[node][k].node, isForced);
        this.put(node, isForced);
        for (let k = 0; k < ties[node].length; k++)
          if (ties[node][k].kind === 'together') this.put(ties[node][k].node, isForced);
      }
    }
    removed.length = 0;
  }

  private put(node: number, isForced: boolean): void {
    if (this.isRemoved[node] === 1) this.insertion.insert(node, isForced);
    this.isRemoved[node] = 0;
  }

  /** Orders the removed nodes at random, or often by how far they lie from the root. */
  private shuffle(): void {
    const { removed, random } = this;
    const { guide, root, size } = this.network;
    const sign = removed.length > NEIGHBOURS ? 0 : Math.max(-1, Math.min(1, random.between(-2, 1))) * random.below(2);
    for (let i = 1; i < removed.length; i++) {
      const node = removed[i];
      let place = sign === 0 ? random.below(i + 1) : i;
      if (sign === 0) removed[i] = removed[place];
      for (; place > 0 && sign * (guide[root * size + removed[place - 1]] - guide[root * size + node]) > 0; place--) {
        removed[place] = removed[place - 1];
      }
      removed[place] = node;
    }
  }

  private judge(allowance: number): void {
    const { tour } = this;
    const energy = tour.cost + GUIDE_WEIGHT * tour.guide + this.network.forbidden * tour.forbiddenArcs + tour.penalty;
    const most = this.energy + allowance;
    if (energy <= most && energy + this.network.forbidden * this.brokenTies() <= most) this.keep();
    else tour.restore();
  }

  private keep(): void {
    const { tour } = this;
    const faults = tour.forbiddenArcs + this.brokenTies();
    tour.save();
    this.cost = tour.cost;
    this.isFeasible = faults === 0 && tour.penalty === 0;
    this.plainEnergy = this.cost + GUIDE_WEIGHT * tour.guide + this.network.forbidden * faults;
    this.energy = this.plainEnergy + tour.penalty;
  }

  private brokenTies(): number {
    const { tied, places, routes, tour } = this;
    const { root, isDepot, ties, size } = this.network;
    if (tied.length === 0) return 0;
    routes[root] = root;
    for (let node = tour.next[root], place = 0; node !== root; node = tour.next[node]) {
      places[node] = place++;
      routes[node] = isDepot[node] === 1 ? node : routes[tour.previous[node]];
    }
    let count = 0;
    for (let i = 0; i < tied.length; i++) {
      const node = tied[i];
      for (let k = 0; k < ties[node].length && tour.has(node); k++) {
        const { node: other, kind } = ties[node][k];
        if (!tour.has(other)) continue;
        if (routes[other] !== routes[node] ? kind === 'together' : kind === 'before' && places[other] > places[node])
          count++;
      }
    }
    this.clock.ticks += size + 2 * tied.length;
    return count;
  }

  private price(): void {
    const { faults, tour } = this;
    const { forbidden, size } = this.network;
    const isDue = this.moves % (MOVES_PER_PRICING * (PATH_MOVES + 1)) === 0;
    for (let i = 0; i < faults.length; i++) {
      const timeline = tour.timelines[i];
      if (timeline.excess > 0) faults[i]++;
      if (!isDue || timeline.dimension.isLabel) continue;
      const factor = faults[i] > FAULTY ? 1.5 : faults[i] < FAULTY / 2 ? 0.85 : 1;
      timeline.penalty = Math.max(1e-9 * this.heat, Math.min(forbidden / size, factor * timeline.penalty));
      faults[i] = 0;
    }
    this.energy = this.plainEnergy + tour.penalty;
  }

  private charge(): void {
    const { insertion, paths } = this;
    this.clock.ticks += 4 + this.tour.takeTicks() + insertion.work + paths.work;
    insertion.work = paths.work = 0;
  }
}
