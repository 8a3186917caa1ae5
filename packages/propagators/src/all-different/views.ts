import type { Facts, Reason, Store, Var } from '@tautline/core';

/** The values `vars[i] + offsets[i]`. A variable may repeat. */
export interface OffsetVars {
  readonly vars: readonly Var[];
  readonly offsets: readonly number[];
}

/** States that `x + offset` lies among `values`, which are ascending and hold its whole domain. */
export function stateAmong(why: Facts, x: Var, offset: number, values: Float64Array): void {
  const min = why.min(x) + offset;
  const max = why.max(x) + offset;
  let start = 0;
  let at = 0;
  for (; values[at] < min; at++) if (values[at + 1] > values[at] + 1) start = at + 1;
  why.atLeast(x, values[start] - offset);
  for (; at + 1 < values.length; at++) {
    if (values[at + 1] <= values[at] + 1) continue;
    if (values[at] >= max) break;
    why.holesBetween(x, values[at] + 1 - offset, values[at + 1] - 1 - offset);
  }
  why.atMost(x, values[at] - offset).charge(at >> 2);
}

/** Keeps `x + offset` among `values`, which are ascending. If that takes many holes, it leaves some to another run. */
export function keepAmong(store: Store, x: Var, offset: number, values: ArrayLike<number>, reason: Reason): boolean {
  if (values.length === 0) return store.fail(reason);
  if (!store.setMin(x, values[0] - offset, reason)) return false;
  if (!store.setMax(x, values[values.length - 1] - offset, reason)) return false;
  store.ticks += 2 + (values.length >> 2);
  for (let k = 1; k < values.length; k++) {
    const low = values[k - 1] + 1 - offset;
    const high = values[k] - 1 - offset;
    if (low > store.max(x)) break;
    if (low > high || high < store.min(x)) continue;
    store.ticks += 2;
    if (!store.removeRange(x, low, high, reason)) return false;
    if (store.hasRemovedMuch) return store.runAgain();
  }
  return true;
}
