// Rule: rbnd. A bound moves to the first integer k such that the real box, cut off at k, may hold a solution. That is
// the real projection rounded inwards, found with no division or root. Explanation: the bounds of the scope.
// Level: bounds(R) where interval evaluation is exact, and weaker elsewhere. Cost: O(n log d) evaluations.
// Source: Choi, Harvey, Lee and Stuckey, "Finite Domain Bounds Consistency Revisited", section 4.
import { Priority, type Propagator, type Setup, type Store, type Var, Wake } from '@tautline/core';
import { type Relation, Truth } from './relation';
import { Resumable, type Steps } from './resumable';

/**
 * The end of the real projection on position `i`, rounded inwards: the lower end for a `direction` of 1, the upper
 * for -1. The box must not be ruled out as a whole, and is left as it was.
 */
export function projectedBound(
  relation: Relation,
  low: Float64Array,
  high: Float64Array,
  i: number,
  direction: 1 | -1,
): number {
  const start = direction === 1 ? low[i] : high[i];
  const cut = direction === 1 ? high : low;
  const end = cut[i];
  let nearest = 0;
  let farthest = high[i] - low[i];
  // Most bounds stay, so the bound itself is tried first.
  for (let distance = 0; nearest < farthest; distance = Math.floor((nearest + farthest) / 2)) {
    cut[i] = start + direction * distance;
    if (relation.test(low, high) === Truth.False) nearest = distance + 1;
    else farthest = distance;
  }
  cut[i] = end;
  return start + direction * nearest;
}

export class RealBounds implements Propagator {
  readonly name = 'rbnd';
  readonly consistency = 'boundsR';
  readonly priority = Priority.Quadratic;
  readonly idempotent = false;
  private readonly run = new Resumable((store) => this.revise(store));
  private readonly low: Float64Array;
  private readonly high: Float64Array;

  /** The scope has no repeats, and the relation's test holds over the reals. */
  constructor(
    readonly scope: readonly Var[],
    private readonly relation: Relation,
  ) {
    this.low = new Float64Array(scope.length);
    this.high = new Float64Array(scope.length);
  }

  attach(setup: Setup): void {
    for (const x of this.scope) setup.watch(x, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    return this.run.propagate(store);
  }

  private *revise(store: Store): Steps<boolean> {
    const { scope, relation, low, high } = this;
    for (let i = 0; i < scope.length; i++) {
      low[i] = store.min(scope[i]);
      high[i] = store.max(scope[i]);
    }
    const truth = relation.test(low, high);
    if (truth === Truth.False) return store.fail();
    if (truth === Truth.True) return store.entail();
    for (let i = 0; i < scope.length; i++) {
      const min = projectedBound(relation, low, high, i, 1);
      const max = projectedBound(relation, low, high, i, -1);
      if (!store.setMin(scope[i], min) || !store.setMax(scope[i], max)) return false;
      const tests = min === low[i] && max === high[i] ? 2 : 2 + Math.ceil(Math.log2(high[i] - low[i]));
      yield tests * relation.cost;
    }
    return true;
  }
}
