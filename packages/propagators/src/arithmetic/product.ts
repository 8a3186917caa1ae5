// Rule: x * y <= z <= (x + shift) * y - shift, for variables that are not negative. With shift 0 that is z = x * y,
// and with shift 1 it is x = z div y. A product past 2^53 is rounded, but then it is past every bound too.
// Explanation: one bound of each of the other two, weakened as far as the conclusion allows.
// Level: bounds(R) for a product. Cost: O(1).
// Source: Schulte and Stuckey, "When do bounds and domain propagation lead to the same search space?", 2005.
import {
  ceilDiv,
  type Facts,
  floorDiv,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import { areUnaliased } from './aliases';

enum Rule {
  MinOfZ = 0,
  MaxOfZ = 1,
  MinOfX = 2,
  MaxOfX = 3,
  MinOfY = 4,
  MaxOfY = 5,
}

export class Product implements Propagator {
  readonly name: string;
  readonly consistency: 'boundsR' | undefined;
  readonly scope: readonly Var[];
  readonly priority = Priority.Constant;
  readonly idempotent: boolean;

  /** With shift 1, y must be positive. */
  constructor(
    private readonly x: Var,
    private readonly y: Var,
    private readonly z: Var,
    private readonly shift: 0 | 1,
  ) {
    this.name = shift === 0 ? 'product' : 'quotient';
    this.scope = [x, y, z];
    this.idempotent = areUnaliased(this.scope);
    this.consistency = shift === 0 && this.idempotent ? 'boundsR' : undefined;
  }

  attach(setup: Setup): void {
    for (const x of this.scope) setup.watch(x, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    const { x, y, z, shift } = this;
    const xMin = store.min(x);
    const xMax = store.max(x);
    const yMin = store.min(y);
    const yMax = store.max(y);
    const greatest = (xMax + shift) * yMax;
    if (!store.setMin(z, xMin * yMin, Rule.MinOfZ) || !store.setMax(z, greatest - shift, Rule.MaxOfZ)) return false;
    if (greatest === 0) return store.entail();
    const least = store.min(z) + shift;
    const most = store.max(z);
    const before = store.top;
    if (xMax * yMin > most && !store.setMax(x, floorDiv(most, yMin), Rule.MaxOfX)) return false;
    if (yMax * xMin > most && !store.setMax(y, floorDiv(most, xMin), Rule.MaxOfY)) return false;
    if ((xMin + shift) * yMax < least && !store.setMin(x, ceilDiv(least, yMax) - shift, Rule.MinOfX)) return false;
    if ((xMax + shift) * yMin < least && !store.setMin(y, ceilDiv(least, xMax + shift), Rule.MinOfY)) return false;
    return store.top === before || store.runAgain();
  }

  explain(why: Facts, rule: Rule, _pruned: Var, bound: number): void {
    const { x, y, shift } = this;
    if (rule === Rule.MinOfZ) this.explainMinOfZ(why, bound);
    else if (rule === Rule.MaxOfZ) this.explainMaxOfZ(why, shift - bound);
    else if (rule === Rule.MinOfX) this.explainTooSmall(why, bound - 1 + shift, y, 0);
    else if (rule === Rule.MinOfY) this.explainTooSmall(why, bound - 1, x, shift);
    else this.explainTooLarge(why, 1 - bound, rule === Rule.MaxOfX ? y : x);
  }

  private explainMinOfZ(why: Facts, least: number): void {
    const { x, y } = this;
    // If one factor's bound can be had for free, the other must carry the rest.
    const xMin = ceilDiv(least, why.freeMin(y) * why.min(x) >= least ? why.freeMin(y) : why.min(y));
    why.atLeast(x, xMin).atLeast(y, ceilDiv(least, xMin));
  }

  /** States (x + shift) * y <= most. */
  private explainMaxOfZ(why: Facts, most: number): void {
    const { x, y, shift } = this;
    const xMax = why.max(x) + shift;
    const free = 0 - why.freeMin(y ^ 1);
    if (xMax === 0) why.atMost(x, 0);
    else if (why.max(y) === 0) why.atMost(y, 0);
    else {
      const factor = floorDiv(most, free * xMax <= most ? free : why.max(y));
      why.atMost(x, factor - shift).atMost(y, floorDiv(most, factor));
    }
  }

  /** States that `factor * (other + otherShift)` cannot reach z. */
  private explainTooSmall(why: Facts, factor: number, other: Var, otherShift: number): void {
    const { z, shift } = this;
    if (factor === 0) {
      why.atLeast(z, 1 - shift);
      return;
    }
    const most = Math.min(floorDiv(why.min(z) + shift - 1, factor), otherShift - why.freeMin(other ^ 1));
    why.atMost(other, most - otherShift).atLeast(z, factor * most + 1 - shift);
  }

  /** States that `factor * other` exceeds z. */
  private explainTooLarge(why: Facts, factor: number, other: Var): void {
    const least = floorDiv(why.max(this.z), factor) + 1;
    why.atLeast(other, least).atMost(this.z, factor * least - 1);
  }
}
