import type { Clock, Steps } from '@tautline/core';
import { type Definitions, type FlatModel, Kind, type Terms, ticksOf } from '@tautline/flat';
import type { Hint } from '../branching/hints';

/** The cheap side of each term of an objective, and the cheapest index of each term that looks a cost up. */
export function* preferencesOf(flat: FlatModel, definitions: Definitions, terms: Terms, clock: Clock): Steps<Hint[]> {
  const preferences: Hint[] = [];
  for (const x of terms.vars) {
    preferences.push({ x, value: -Infinity });
    const row = definitions.rowOf(x);
    if (row?.kind !== Kind.Function || row.operator.name !== 'element') continue;
    const { vars, offsets } = row;
    const sign = (x ^ vars[vars.length - 1]) & 1;
    let cheapest = { x: vars[0], value: 0, cost: Infinity };
    for (let i = 1; i < vars.length - 1; i++) {
      const cost = flat.min(vars[i] ^ sign) + (sign === 0 ? offsets[i] : 0 - offsets[i]);
      const value = i - 1 - offsets[0];
      if (cost < cheapest.cost && flat.has(vars[0], value)) cheapest = { x: vars[0], value, cost };
    }
    preferences.push(cheapest);
    if (clock.spend(ticksOf(row))) yield;
  }
  return preferences;
}
