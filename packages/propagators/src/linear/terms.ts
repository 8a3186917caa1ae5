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
export function explainExcess(why: Facts, terms: Terms, sign: number, skipped: number, limit: number): void {
  const { vars, weights } = terms;
  const first = why.size;
  let surplus = -limit - 1;
  for (let i = 0; i < vars.length; i++) {
    if (i === skipped) continue;
    const x = vars[i] ^ sign;
    const min = why.min(x);
    surplus += weights[i] * min;
    if (min > why.freeMin(x)) why.atLeast(x, min);
  }
  if (surplus > 0) weaken(why, first, terms, sign, surplus);
}

/** Spends `surplus` on the facts from `first` on, which are in the order of their terms. */
function weaken(why: Facts, first: number, { vars, weights }: Terms, sign: number, surplus: number): void {
  const { bounds, size } = why;
  let left = surplus;
  let lightest = -1;
  let lightestWeight = Infinity;
  let kept = first;
  for (let at = first, i = 0; at < size; at++) {
    const x = why.vars[at];
    while ((vars[i] ^ sign) !== x) i++;
    const gain = weights[i] * (bounds[at] - why.freeMin(x));
    if (gain <= left) {
      left -= gain;
      continue;
    }
    if (weights[i] < lightestWeight) {
      lightest = kept;
      lightestWeight = weights[i];
    }
    why.vars[kept] = x;
    bounds[kept++] = bounds[at];
  }
  why.size = kept;
  if (lightest >= 0) bounds[lightest] -= Math.floor(left / lightestWeight);
}
