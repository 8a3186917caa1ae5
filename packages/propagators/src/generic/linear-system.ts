// Rule: rbnd for a conjunction of linear constraints. A bound moves to the least value that a linear program allows it,
// rounded inwards, and past a value at which every real solution breaks one disequality.
// Explanation: the bounds in the sum of rows that proves the optimum, weakened; for a disequality, those of the scope.
// Level: bounds(R). Cost: O(n²) a run, and one linear program for each bound that has lost its last support.
// Source: Choi, Harvey, Lee and Stuckey, "Finite Domain Bounds Consistency Revisited", Definition 4.
import {
  BY_SCOPE,
  type Cell,
  type Facts,
  NONE,
  Priority,
  type Propagator,
  type Reason,
  type Setup,
  type Store,
  type Var,
  Wake,
} from '@tautline/core';
import { explainRow, type Push, type Pusher, type Row } from '../linear/creep/push';
import type { Polytope } from './polytope';
import { Resumable, type Steps } from './resumable';

export class LinearSystem implements Propagator, Pusher {
  readonly name = 'linearSystem';
  readonly consistency = 'boundsR';
  readonly priority = Priority.Slow;
  readonly idempotent = false;
  private readonly run = new Resumable((store) => this.revise(store));
  /** By hint: the sums behind the prunings on the trail, as many as the cell says. Each is kept once, by its key. */
  private readonly sums: (Row & { key: string })[] = [];
  private readonly hints = new Map<string, number>();
  private count: Cell = NONE;
  private store!: Store;

  /** The scope has a variable for each of the polytope's columns. */
  constructor(
    readonly scope: readonly Var[],
    private readonly polytope: Polytope,
  ) {}

  attach(setup: Setup): void {
    this.store = setup.store;
    this.count = setup.cell(0);
    for (const x of this.scope) setup.watch(x, Wake.Bounds);
  }

  propagate(store: Store): boolean {
    return this.run.propagate(store);
  }

  explain(why: Facts, hint: number, _x: Var, bound: number): void {
    explainRow(why, this.store, this.sums[hint], bound);
  }

  pushOf(_store: Store, _x: Var, hint: number): Push {
    return { weight: this.sums[hint].weight, cases: [this.sums[hint]] };
  }

  private *revise(store: Store): Steps<boolean> {
    const box = new Float64Array(2 * this.scope.length).map((_, x) => store.min(this.variableOf(x)));
    for (const x of box.keys()) {
      const pruning = yield* this.polytope.revise(x, box);
      if (pruning === undefined) continue;
      const reason = pruning.row ? this.hintFor(pruning.row) : BY_SCOPE;
      if (pruning.bound === Infinity) return store.fail(reason);
      if (!store.setMin(this.variableOf(x), pruning.bound, reason)) return false;
      box[x] = store.min(this.variableOf(x));
    }
    return true;
  }

  private variableOf(x: Var): Var {
    return this.scope[x >> 1] ^ (x & 1);
  }

  private hintFor(row: Row): Reason {
    const { sums, hints } = this;
    const { cells } = this.store;
    const count = cells.get(this.count);
    while (sums.length > count) hints.delete((sums.pop() as { key: string }).key);
    const key = Object.values(row).join(' ');
    this.store.ticks += key.length;
    if (!hints.has(key)) {
      hints.set(key, count);
      cells.set(this.count, sums.push({ ...row, vars: row.vars.map((x) => this.variableOf(x)), key }));
    }
    return hints.get(key) as number;
  }
}
