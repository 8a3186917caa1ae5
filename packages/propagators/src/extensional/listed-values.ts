import type { Cell, Literal, Setup, Store, Var } from '@tautline/core';
import { keepAmong } from '../all-different/views';

/** Takes from variables, once on a branch, the values that their lists lack. That may take several runs. */
export class ListedValues {
  /** The number of variables done. */
  private readonly done: Cell;

  /** The list of variable i lies in `values` from `first[i]` to `first[i + 1]`, in any order. */
  constructor(
    setup: Setup,
    private readonly vars: readonly Var[],
    private readonly values: Float64Array,
    private readonly first: Int32Array,
  ) {
    this.done = setup.cell(0);
  }

  areEnforced(store: Store): boolean {
    return store.cells.get(this.done) === this.vars.length;
  }

  /** If they are not enforced after this, the propagator must return at once, and will be called again. */
  enforce(store: Store, guard: Literal): boolean {
    const { vars, values, first } = this;
    for (let i = store.cells.get(this.done) | 0; i < vars.length; ) {
      const listed = values.slice(first[i], first[i + 1]).sort();
      store.ticks += 15 + ((listed.length * (32 - Math.clz32(listed.length))) >> 2);
      if (!keepAmong(store, vars[i], 0, listed, store.because().holds(guard).done())) return false;
      if (store.hasRemovedMuch) return store.runAgain();
      store.cells.set(this.done, ++i);
      if (i < vars.length && store.shouldYield(0)) break;
    }
    return true;
  }
}
