import type { Facts, Store, Var } from '@tautline/core';

/** The sum of `weights[i] * vars[i]`. Weights are positive, the sign being the variable's, and no variable repeats. */
export interface Terms {
  readonly vars: readonly Var[];
  readonly weights: readonly number[];
}

/** Whether every partial sum and slack of `terms` against `constant` stays exact, now and in any smaller domains. */
export function isExactInDoubles(store: Store, { vars, weights }: Terms, constant: number): boolean {
  let magnitude = Math.abs(constant);
  for (let i = 0; i < vars.length; i++) magnitude += weights[i] * Math.max(store.max(vars[i]), -store.min(vars[i]), 1);
  return magnitude < 2 ** 52;
}

/**
 * States lower bounds under which the terms, all negated if `sign` is 1 and without the one at `skipped`, sum to
 * more than `limit`. What the bounds exceed it by is spent on dropping and weakening them.
 */
export function explainExcess(
  why: Facts,
  { vars, weights }: Terms,
  sign: number,
  skipped: number,
  limit: number,
): void {
  let surplus = -limit - 1;
  for (let i = 0; i < vars.length; i++) if (i !== skipped) surplus += weights[i] * why.min(vars[i] ^ sign);
  const first = why.size;
  let weakened = -1;
  let weakenedWeight = 0;
  for (let i = 0; i < vars.length; i++) {
    if (i === skipped) continue;
    const x = vars[i] ^ sign;
    const min = why.min(x);
    const free = why.freeMin(x);
    const gain = weights[i] * (min - free);
    if (gain <= surplus) {
      surplus -= gain;
      if (why.namesFreeFacts) why.atLeast(x, free);
      continue;
    }
    if (weakened < first || weights[i] < weakenedWeight) {
      weakened = why.size;
      weakenedWeight = weights[i];
    }
    why.atLeast(x, min);
  }
  if (weakened >= first) why.bounds[weakened] -= Math.floor(surplus / weakenedWeight);
}
