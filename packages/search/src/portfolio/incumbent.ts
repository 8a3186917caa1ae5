/** A better solution or a tighter bound. */
export interface Improvement {
  readonly kind: 'solution' | 'bound';
  /** The name of whoever found it. */
  readonly source: string;
  /** The cost, or the bound, before it. */
  readonly before: number;
}

/** |cost - bound| / max(1, |cost|). */
export function relativeGap(cost: number, bound: number): number {
  return Math.abs(cost - bound) / Math.max(1, Math.abs(cost));
}

/** The one owner of the best solution and the proven bound of a cost to minimise. With no objective every cost is 0. */
export class Incumbent<Solution = Float64Array> {
  best: Solution | undefined;
  cost = Infinity;
  /** No solution costs less. It is never above `cost`, and is Infinity if there is no solution. */
  bound: number;
  /** Whose turn it is, and so who gets the credit. */
  source = '';
  private tieBreakers: readonly number[] = [];
  private readonly listeners: ((improvement: Improvement) => void)[] = [];

  constructor(hasObjective: boolean) {
    this.bound = hasObjective ? -Infinity : 0;
  }

  /** Whether the best solution is optimal, or there is none. */
  get isClosed(): boolean {
    return this.bound >= this.cost;
  }

  /** Infinity until there is a solution and a bound. */
  get gap(): number {
    return this.cost === Infinity ? Infinity : relativeGap(this.cost, this.bound);
  }

  listen(listener: (improvement: Improvement) => void): void {
    this.listeners.push(listener);
  }

  /** Whether a solution would be kept. `tieBreakers` are the costs of lower priorities. */
  wants(cost: number, tieBreakers: readonly number[] = []): boolean {
    if (cost !== this.cost) return cost < this.cost;
    const place = tieBreakers.findIndex((each, i) => each !== this.tieBreakers[i]);
    return place >= 0 && tieBreakers[place] < this.tieBreakers[place];
  }

  /** Keeps a solution, and says so, if it is better than the best. */
  offer(solution: Solution, cost: number, source: string = this.source, tieBreakers: readonly number[] = []): boolean {
    if (!this.wants(cost, tieBreakers)) return false;
    if (cost < this.bound) {
      throw new Error(
        `A solution costs ${cost}, though ${this.bound} was proved to be the least. If the model has custom ` +
          'constraints, check that they are sound; otherwise this is a bug in Tautline',
      );
    }
    const before = this.cost;
    this.best = solution;
    this.cost = cost;
    this.tieBreakers = tieBreakers;
    for (const listener of this.listeners) listener({ kind: 'solution', source, before });
    return true;
  }

  /** Takes proof that no solution better than the best costs less than `bound`: Infinity if there is none. */
  raiseBound(bound: number, source: string = this.source): boolean {
    const before = this.bound;
    if (Math.min(bound, this.cost) <= before) return false;
    this.bound = Math.min(bound, this.cost);
    for (const listener of this.listeners) listener({ kind: 'bound', source, before });
    return true;
  }
}
