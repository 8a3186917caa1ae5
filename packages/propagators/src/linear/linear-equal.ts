// Rule: sum = total, as the two inequalities at once. Explanation: that of the inequality that pruned.
// Level: bounds(R); bounds(Z) too where at most one weight is not 1 (Proposition 8). Cost: O(n) a pass.
// Source: Schulte and Stuckey, "When do bounds and domain propagation lead to the same search space?", 2005.
import {
  type Facts,
  NONE,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  signed,
  TRUE,
  type Var,
  Wake,
} from '@tautline/core';
import { type Push, type Pusher, pushOfSum } from './creep/push';
import { explainExcess, type Terms } from './terms';

export class LinearEqual implements Propagator, Pusher, Terms {
  readonly name = 'linearEqual';
  readonly consistency = 'boundsR';
  readonly idempotent = true;
  readonly priority: Priority;
  readonly cost: number;
  readonly vars: readonly Var[];
  readonly weights: readonly number[];

  constructor(
    terms: Terms,
    readonly total: number,
  ) {
    this.vars = terms.vars;
    this.weights = terms.weights;
    this.priority = this.vars.length <= 3 ? Priority.Constant : Priority.Linear;
    this.cost = 2 + this.vars.length;
  }

  get scope(): readonly Var[] {
    return this.vars;
  }

  attach(setup: Setup): void {
    for (const x of this.vars) setup.watch(x, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    const { vars, weights } = this;
    const count = vars.length;
    let rise = this.total;
    let fall = -this.total;
    for (let i = 0; i < count; i++) {
      rise -= weights[i] * store.min(vars[i]);
      fall += weights[i] * store.max(vars[i]);
    }
    if (rise < 0 || fall < 0) return store.fail(2 * count + (rise < 0 ? 0 : 1));
    let rounded = false;
    for (let i = 0; i < count; i++) {
      const x = vars[i];
      const weight = weights[i];
      const min = store.min(x);
      const max = store.max(x);
      const width = weight * (max - min);
      if (width > rise) {
        if (!store.setMax(x, min + (weight === 1 ? rise : Math.floor(rise / weight)), 2 * i)) return false;
        if (weight !== 1) rounded = true;
      }
      if (width > fall) {
        if (!store.setMin(x, max - (weight === 1 ? fall : Math.floor(fall / weight)), 2 * i + 1)) return false;
        if (weight !== 1) rounded = true;
      }
    }
    // One pass is the real projection; only rounding can take support from another bound.
    return !rounded || store.runAgain();
  }

  pushOf(_store: Store, _x: Var, hint: number): Push | undefined {
    return pushOfSum(this, hint & 1, hint >> 1, signed(hint, this.total), TRUE);
  }

  explain(why: Facts, hint: number, _x: Var, bound: number): void {
    const term = hint >> 1;
    const sign = hint & 1;
    const limit = sign === 0 ? this.total : -this.total;
    if (term === this.vars.length) explainExcess(why, this, sign, NONE, limit);
    else explainExcess(why, this, sign, term, limit - this.weights[term] * (1 - bound));
  }
}
