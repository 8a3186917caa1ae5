// A cost made of maxima and fixed charges, such as the colours or the bins in use, is flat almost everywhere. Capping its
// terms turns it into violations, which fall with each step towards a better solution (as in Tabucol: Hertz and de
// Werra, 1987).
import { NONE, type Random, signed } from '@tautline/core';
import { Maximum } from './measures';
import type { State } from './state';

/** Of so many terms at random, the one that is nearest to falling is lowered. */
const TRIES = 8;
/** More maxima than this, or those of few operands such as a lateness, are costs to be traded like any other. */
const MOST_HELD = 8;
const FEWEST_OPERANDS = 4;

export class Caps {
  /** Whether the cost has no other terms, and no term is worth trading for another. */
  readonly areAll: boolean;
  /** Signed variables that cost more as they rise. */
  private readonly terms: number[] = [];
  private readonly bottlenecks: number[];
  private readonly capped = new Set<number>();

  constructor(private readonly state: State) {
    const { network, definer, guide } = state;
    for (const [v, price] of network.terms) {
      const x = 2 * v + Number(price < 0);
      if (guide.spans[definer[v]] > 0 || this.maximumOf(x) !== undefined) this.terms.push(x);
    }
    const long = this.terms.filter((x) => (this.maximumOf(x)?.operands.length ?? 0) >= FEWEST_OPERANDS);
    this.bottlenecks = long.length <= MOST_HELD ? long : [];
    const prices = new Set(Array.from(network.terms.values(), Math.abs));
    this.areAll = prices.size === 1 && this.terms.length === network.terms.size;
  }

  /** Holds each term at its value, and one below that. Says whether any can fall. */
  lower(random: Random): boolean {
    const { state, terms } = this;
    const open = terms.filter((x) => this.cap(x, 0));
    if (open.length === 0) return false;
    const slopeOf = (x: number): number => state.guidanceOf(state.definer[x >> 1]);
    let chosen = random.pick(open);
    for (let k = 1; k < TRIES && k < open.length / 2; k++) {
      const other = random.pick(open);
      if (slopeOf(other) < slopeOf(chosen)) chosen = other;
    }
    this.cap(chosen, 1);
    state.propagate();
    return true;
  }

  /** Keeps the few long maxima from rising. A move that would raise one then breaks a rule, whose weight adapts. */
  hold(): void {
    for (const x of this.bottlenecks) this.cap(x, 0);
    this.state.propagate();
  }

  lift(): void {
    const { state, capped } = this;
    for (const v of capped) state.narrow(v, state.network.min[v], state.network.max[v]);
    capped.clear();
    state.propagate();
  }

  /** The maximum that x rises with, if there is one. */
  private maximumOf(x: number): Maximum | undefined {
    const { rules, definer, outputWeight } = this.state;
    const r = definer[x >> 1];
    const measure = rules[r]?.measure;
    return measure instanceof Maximum && signed(x, measure.factor) * outputWeight[r] < 0 ? measure : undefined;
  }

  /** Keeps x at least `step` below its value, and says whether it could be lower than that value. */
  private cap(x: number, step: number): boolean {
    const { memory } = this.state;
    const maximum = this.maximumOf(x);
    if (maximum === undefined) return this.keepBelow(x, signed(x, memory[x >> 1]), step);
    const most = maximum.factor * maximum.of(memory);
    return maximum.operands.filter((y, i) => !this.keepBelow(y, most - maximum.offsets[i], step)).length === 0;
  }

  private keepBelow(x: number, value: number, step: number): boolean {
    const { state } = this;
    const v = x >> 1;
    const [least, most] = x & 1 ? [-state.max[v], -state.min[v]] : [state.min[v], state.max[v]];
    state.work += 12;
    const limit = Math.max(least, value - step);
    if (limit < most && state.network.subject[v] === NONE) {
      this.capped.add(v);
      state.narrow(v, x & 1 ? 0 - limit : least, x & 1 ? 0 - least : limit);
    }
    return least < value;
  }
}
