import type { Store, Var } from '@tautline/core';
import type { OffsetVars } from './views';

const MOVES_PER_ENTRY = 16;

/** The minima of entries, or of their negations if `sign` is 1, and their rising order. */
export class SortedBounds implements OffsetVars {
  readonly vars: readonly Var[];
  readonly offsets: readonly number[];
  readonly minima: Float64Array;
  readonly order: Int32Array;

  constructor({ vars, offsets }: OffsetVars, sign: number) {
    this.vars = vars.map((x) => x ^ sign);
    this.offsets = offsets.map((offset) => (sign === 0 ? offset : 0 - offset));
    this.minima = new Float64Array(vars.length);
    this.order = new Int32Array(vars.length);
    for (let i = 0; i < vars.length; i++) this.order[i] = i;
  }

  /** Sorts by insertion, since the last order is nearly right, and starts afresh if it proves not to be. */
  read(store: Store): void {
    const { vars, offsets, minima, order } = this;
    for (let i = 0; i < vars.length; i++) minima[i] = store.min(vars[i]) + offsets[i];
    let moves = MOVES_PER_ENTRY * order.length;
    for (let k = 1; k < order.length && moves >= 0; k++) {
      const entry = order[k];
      const min = minima[entry];
      let at = k;
      for (; at > 0 && minima[order[at - 1]] > min; at--) order[at] = order[at - 1];
      order[at] = entry;
      moves -= k - at;
    }
    if (moves < 0) this.sortAfresh();
  }

  private sortAfresh(): void {
    this.order.sort((a, b) => this.minima[a] - this.minima[b]);
  }
}
