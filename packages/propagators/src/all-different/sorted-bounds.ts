import { Order, type Store, type Var } from '@tautline/core';
import type { OffsetVars } from './views';

/** The minima of entries, or of their negations if `sign` is 1, and their rising order. */
export class SortedBounds implements OffsetVars {
  readonly vars: readonly Var[];
  readonly offsets: readonly number[];
  readonly minima: Float64Array;
  readonly order: Int32Array;
  private readonly sorter: Order;

  constructor({ vars, offsets }: OffsetVars, sign: number) {
    this.vars = vars.map((x) => x ^ sign);
    this.offsets = offsets.map((offset) => (sign === 0 ? offset : 0 - offset));
    this.sorter = new Order(vars.length);
    this.minima = this.sorter.keys;
    this.order = this.sorter.items;
  }

  read(store: Store): void {
    const { vars, offsets, minima } = this;
    for (let i = 0; i < vars.length; i++) minima[i] = store.min(vars[i]) + offsets[i];
    store.ticks += this.sorter.sort();
  }
}
