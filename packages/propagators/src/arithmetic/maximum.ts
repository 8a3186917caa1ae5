// Rule: z = max(vars[i] + offsets[i]); over negated variables, a minimum. z is at least each item and at most the
// largest, and if only one item can reach min(z), it must.
// Explanation: the bounds that the rule names, weakened to the conclusion.
// Level: bounds(Z), which here is also bounds(R). Cost: O(1) a change of an item until one of three watched items
// drops out, then O(n).
import {
  type Facts,
  type Inbox,
  NONE,
  Priority,
  type Propagator,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import { type Push, type Pusher, plus } from '../linear/creep/push';
import { areUnaliased } from './aliases';

/** A hint is one of these plus four times an item's place. */
enum Rule {
  MinOfZ = 0,
  MaxOfZ = 1,
  MinOfItem = 2,
  MaxOfItem = 3,
}

abstract class MaximumRules implements Propagator, Pusher {
  readonly name = 'maximum';
  readonly consistency: 'boundsZ' | undefined;
  readonly idempotent: boolean;
  abstract readonly priority: Priority;

  constructor(
    readonly vars: readonly Var[],
    readonly offsets: readonly number[],
    readonly z: Var,
  ) {
    this.idempotent = areUnaliased(this.scope);
    this.consistency = this.idempotent ? 'boundsZ' : undefined;
  }

  get scope(): readonly Var[] {
    return [...this.vars, this.z];
  }

  abstract attach(setup: Setup): void;
  abstract propagate(store: Store): boolean;

  explain(why: Facts, hint: number, _pruned: Var, bound: number): void {
    const { vars, offsets, z } = this;
    const item = hint >> 2;
    const rule = hint & 3;
    if (rule === Rule.MinOfZ) why.atLeast(vars[item], bound - offsets[item]);
    else if (rule === Rule.MaxOfItem) why.atMost(z, offsets[item] - bound);
    else if (rule === Rule.MaxOfZ) this.stateAtMost(why, 0 - bound, NONE);
    else {
      let height = bound + offsets[item];
      for (let i = 0; i < vars.length; i++)
        if (i !== item) height = Math.max(height, why.max(vars[i]) + offsets[i] + 1);
      this.stateAtMost(why.atLeast(z, height), height - 1, item);
    }
  }

  pushOf(_store: Store, pushed: Var, hint: number): Push {
    const { vars, offsets, z } = this;
    const item = hint >> 2;
    const rule = hint & 3;
    if (rule === Rule.MinOfZ) return { weight: 1, cases: [plus(vars[item], offsets[item])] };
    if (rule === Rule.MaxOfItem) return { weight: 1, cases: [plus(z ^ 1, offsets[item])] };
    if (rule === Rule.MaxOfZ) return { weight: 1, cases: vars.map((x, i) => plus(x ^ 1, -offsets[i])) };
    // With no bound to reach, the explanation says only that the other items are out of the running.
    return {
      weight: 1,
      cases: [plus(z, -offsets[item])],
      explain: (why) => this.explain(why, hint, pushed, -Infinity),
    };
  }

  private stateAtMost(why: Facts, most: number, except: number): void {
    const { vars, offsets } = this;
    for (let i = 0; i < vars.length; i++) if (i !== except) why.atMost(vars[i], most - offsets[i]);
    why.charge(vars.length >> 2);
  }
}

/** The maximum of two items. */
export class PairMaximum extends MaximumRules {
  readonly priority = Priority.Constant;

  attach(setup: Setup): void {
    for (const x of this.scope) setup.watch(x, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    const { vars, offsets, z } = this;
    const x = vars[0];
    const y = vars[1];
    const xMax = store.max(x) + offsets[0];
    const yMax = store.max(y) + offsets[1];
    const xMin = store.min(x) + offsets[0];
    const yMin = store.min(y) + offsets[1];
    const lowest = Math.max(xMin, yMin);
    if (!store.setMin(z, lowest, xMin >= yMin ? Rule.MinOfZ : Rule.MinOfZ + 4)) return false;
    if (!store.setMax(z, Math.max(xMax, yMax), Rule.MaxOfZ)) return false;
    const zMin = store.min(z);
    const zMax = store.max(z);
    if (xMax > zMax && !store.setMax(x, zMax - offsets[0], Rule.MaxOfItem)) return false;
    if (yMax > zMax && !store.setMax(y, zMax - offsets[1], Rule.MaxOfItem + 4)) return false;
    if (lowest === zMax) return store.entail();
    if (yMax < zMin) return store.setMin(x, zMin - offsets[0], Rule.MinOfItem);
    return xMax >= zMin || store.setMin(y, zMin - offsets[1], Rule.MinOfItem + 4);
  }
}

/** The maximum of three items or more. */
export class Maximum extends MaximumRules {
  readonly priority = Priority.Linear;
  readonly cost = 6;
  private inbox!: Inbox;
  /** Items that were last seen to reach max(z), and to reach min(z). They need no undoing. */
  private highest = 0;
  private runnerUp = 1;

  attach(setup: Setup): void {
    const { vars, z } = this;
    this.inbox = setup.inbox();
    vars.forEach((x, i) => {
      setup.watch(x, Wake.Min, i);
      setup.watch(x, Wake.Max);
    });
    setup.watch(z, Wake.Max, vars.length);
    setup.watch(z, Wake.Min);
  }

  propagate(store: Store): boolean {
    const { vars, offsets, z, inbox } = this;
    for (let i = inbox.take(); i !== NONE; i = inbox.take()) {
      store.ticks++;
      if (i === vars.length) {
        if (!this.capItems(store)) return false;
      } else if (!store.setMin(z, store.min(vars[i]) + offsets[i], Rule.MinOfZ + 4 * i)) return false;
    }
    if (this.isSupported(store)) return true;
    this.rank(store);
    const { highest } = this;
    if (!store.setMax(z, this.reach(store, highest), Rule.MaxOfZ)) return false;
    if (this.reach(store, this.runnerUp) >= store.min(z)) return true;
    return store.setMin(vars[highest], store.min(z) - offsets[highest], Rule.MinOfItem + 4 * highest);
  }

  private isSupported(store: Store): boolean {
    const { z, highest } = this;
    if (this.reach(store, highest) < store.max(z)) return false;
    const least = store.min(z);
    return this.reach(store, this.runnerUp) >= least || store.min(this.vars[highest]) + this.offsets[highest] >= least;
  }

  private reach(store: Store, item: number): number {
    return store.max(this.vars[item]) + this.offsets[item];
  }

  private capItems(store: Store): boolean {
    const { vars, offsets } = this;
    const most = store.max(this.z);
    store.ticks += vars.length >> 2;
    for (let i = 0; i < vars.length; i++) {
      if (!store.setMax(vars[i], most - offsets[i], Rule.MaxOfItem + 4 * i)) return false;
    }
    return true;
  }

  private rank(store: Store): void {
    const { length } = this.vars;
    let first = -Infinity;
    let second = -Infinity;
    store.ticks += length >> 2;
    for (let i = 0; i < length; i++) {
      const reach = this.reach(store, i);
      if (reach > first) {
        second = first;
        first = reach;
        this.runnerUp = this.highest;
        this.highest = i;
      } else if (reach > second) {
        second = reach;
        this.runnerUp = i;
      }
    }
  }
}
