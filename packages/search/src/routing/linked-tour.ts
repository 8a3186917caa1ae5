import type { Network } from './network';
import { Timeline } from './timeline';

enum Total {
  Cost = 0,
  Guide = 1,
  Forbidden = 2,
  Count = 3,
}

/** A tour as a doubly linked list, with its cost and its dimensions. A node that is left out follows itself. */
export class LinkedTour {
  readonly next: Int32Array;
  readonly previous: Int32Array;
  /** By node: the guide's cost of the arc from it. */
  readonly guides: Float64Array;
  readonly timelines: readonly Timeline[];
  private readonly size: number;
  /** All of the state, in one buffer so that it is saved by one copy. */
  private readonly cells: Float64Array;
  private readonly saved: Float64Array;
  /** The nodes whose successor has changed since the last `settle`. */
  private readonly changed: number[] = [];
  private work = 0;

  /** It starts with every node left out. */
  constructor(private readonly network: Network) {
    const { size, root, dimensions } = network;
    const each = Timeline.cellsFor(size);
    const first = Total.Count + 2 * size;
    this.size = size;
    this.cells = new Float64Array(first + each * dimensions.length);
    this.saved = new Float64Array(this.cells.length);
    this.next = new Int32Array(this.cells.buffer, 8 * Total.Count, size);
    this.previous = new Int32Array(this.cells.buffer, 8 * Total.Count + 4 * size, size);
    this.guides = this.cells.subarray(Total.Count + size, first);
    this.timelines = dimensions.map((dimension, i) => {
      const cells = this.cells.subarray(first + i * each, first + (i + 1) * each);
      return new Timeline(dimension, root, this.next, this.previous, cells);
    });
    for (let node = 0; node < size; node++) {
      this.next[node] = this.previous[node] = node;
      this.guides[node] = network.guide[node * (size + 1)];
      this.count(node * (size + 1), 1);
    }
  }

  /** The cost of its allowed arcs and of the peaks, less the gain from delays. */
  get cost(): number {
    const { peaks, delays } = this.network;
    let cost = this.cells[Total.Cost];
    for (let i = 0; i < peaks.length; i++) {
      const { weight, floor, readings } = peaks[i];
      let peak = floor;
      for (let k = 0; k < readings.length; k++) {
        const { dimension, node, isLeaving, offset } = readings[k];
        const timeline = this.timelines[dimension];
        if (this.has(node))
          peak = Math.max(peak, offset + (isLeaving ? timeline.leaving[node] : timeline.reaching(node)));
      }
      this.work += 2 * readings.length;
      cost += weight * peak;
    }
    for (let i = 0; i < delays.length; i++) {
      const { dimension, node, weight, most } = delays[i];
      cost -= weight * Math.min(most, this.timelines[dimension].delayAt(node));
    }
    return cost;
  }

  get guide(): number {
    return this.cells[Total.Guide];
  }

  get forbiddenArcs(): number {
    return this.cells[Total.Forbidden];
  }

  /** What the excess in all dimensions costs. */
  get penalty(): number {
    const { timelines } = this;
    let penalty = 0;
    for (let i = 0; i < timelines.length; i++) penalty += timelines[i].penalty * timelines[i].excess;
    return penalty;
  }

  has(node: number): boolean {
    return this.next[node] !== node || node === this.network.root;
  }

  /** The links must make a tour again by the next `settle`, which is quickest if they come in the tour's order. */
  link(tail: number, head: number): void {
    this.count(tail * this.size + this.next[tail], -1);
    this.count(tail * this.size + head, 1);
    this.guides[tail] = this.network.guide[tail * this.size + head];
    this.next[tail] = head;
    this.previous[head] = tail;
    this.changed.push(tail);
  }

  remove(node: number): void {
    this.link(this.previous[node], this.next[node]);
    this.link(node, node);
  }

  insert(tail: number, node: number): void {
    const head = this.next[tail];
    this.link(tail, node);
    this.link(node, head);
    this.settle();
  }

  /** Brings the dimensions up to date. */
  settle(): void {
    const { changed, timelines, next } = this;
    for (let k = 0; k < timelines.length; k++) {
      const timeline = timelines[k];
      for (let i = 0; i < changed.length; i++) timeline.pushForward(next[changed[i]]);
      for (let i = changed.length - 1; i >= 0; i--) timeline.pushBack(changed[i]);
      this.work += timeline.work;
      timeline.work = 0;
    }
    this.work += 3 * changed.length;
    changed.length = 0;
  }

  save(): void {
    this.saved.set(this.cells);
    this.work += this.cells.length >> 5;
  }

  restore(): void {
    this.cells.set(this.saved);
    this.changed.length = 0;
    this.work += this.cells.length >> 5;
  }

  /** The ticks spent since this was last asked. */
  takeTicks(): number {
    const { work } = this;
    this.work = 0;
    return work;
  }

  private count(arc: number, sign: number): void {
    const { cost, guide, forbidden } = this.network;
    if (cost[arc] === forbidden) this.cells[Total.Forbidden] += sign;
    else {
      this.cells[Total.Cost] += sign * cost[arc];
      this.cells[Total.Guide] += sign * guide[arc];
    }
  }
}
