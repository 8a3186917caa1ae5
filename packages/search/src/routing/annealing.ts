// Simulated annealing in runs that grow longer, since it is not known how much time there is. Each run starts from the
// best tour. Source: Kirkpatrick, Gelatt and Vecchi, 1983.
import type { Random } from '@tautline/core';
import type { Walk } from './walk';

/** A run ends at this part of its first temperature. */
const COOLING = 0.02;
const GROWTH = 1.5;

export class Annealing {
  /** The best feasible tour, if `bestCost` is finite. */
  readonly best: Int32Array;
  bestCost = Infinity;
  /** How often the best has improved since the last `restart`. */
  gains = 0;
  private length = 0;
  private left = 0;
  private temperature = 0.5;
  private factor = 0.5;

  constructor(
    readonly walk: Walk,
    size: number,
    private readonly random: Random,
  ) {
    this.best = new Int32Array(size);
  }

  /** Forgets the best tour and goes on from the walk's own, with a short run at a part of the full heat. */
  restart(warmth: number): void {
    this.bestCost = Infinity;
    this.note();
    this.gains = 0;
    this.begin(this.walk.firstRun, warmth);
  }

  /** What a tour costs in the network. It becomes the best if it is better, and the walk then goes on from it. */
  offer(next: Int32Array): number {
    const { walk } = this;
    const own = new Int32Array(next.length);
    walk.store(own);
    walk.load(next);
    const { cost } = walk;
    if (!this.note()) walk.load(own);
    return cost;
  }

  step(): void {
    const { walk } = this;
    if (this.left-- <= 0) {
      if (this.bestCost < Infinity) walk.load(this.best);
      this.begin(GROWTH * this.length, 1);
    }
    this.temperature *= this.factor;
    walk.move(-this.temperature * Math.log(1 - this.random.fraction()));
    this.note();
  }

  private begin(length: number, warmth: number): void {
    this.length = this.left = length;
    this.temperature = warmth * this.walk.heat;
    this.factor = COOLING ** (1 / length);
  }

  private note(): boolean {
    const { walk } = this;
    if (walk.cost >= this.bestCost || !walk.isFeasible) return false;
    this.bestCost = walk.cost;
    this.gains++;
    walk.store(this.best);
    return true;
  }
}
