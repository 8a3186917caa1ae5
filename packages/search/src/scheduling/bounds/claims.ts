// The rows of resources, as lists of what may be asked of each.
import { FALSE, type Literal, NONE, ONE, TRUE } from '@tautline/core';
import type { Families, FlatModel, GlobalRow, View } from '@tautline/flat';

const UNIT: View = { x: ONE, offset: 0 };

export interface Claim {
  readonly start: View;
  readonly duration: View;
  readonly demand: View;
  /** NONE where no literal says it. */
  readonly present: Literal;
}

export interface ClaimList {
  readonly claims: readonly Claim[];
  readonly capacity: number;
  /** Those between any two tasks are read as holding between direct successors, which is less. */
  readonly setups: Families | undefined;
}

function literalOf(flat: FlatModel, { x, offset }: View): Literal {
  if (flat.isFixed(x)) return flat.min(x) + offset === 0 ? FALSE : TRUE;
  return flat.isBoolean(x) && flat.min(x) + offset === 0 ? x : NONE;
}

export function claimsOf(flat: FlatModel, { vars, offsets, operator, data }: GlobalRow): ClaimList {
  const view = (at: number): View => ({ x: vars[at], offset: offsets[at] });
  const width = operator.name === 'cumulative' ? 4 : 3;
  const claims: Claim[] = [];
  for (let at = 0; at + width <= vars.length; at += width) {
    const demand = width === 4 ? view(at + 2) : UNIT;
    const present = literalOf(flat, view(at + width - 1));
    // A demand of 0 or 1 is how a model with no optional tasks writes one.
    const isSwitch = present === TRUE && literalOf(flat, demand) > FALSE;
    claims.push({
      start: view(at),
      duration: view(at + 1),
      demand: isSwitch ? UNIT : demand,
      present: isSwitch ? demand.x : present,
    });
  }
  const last = width === 4 ? view(vars.length - 1) : UNIT;
  const { families, setup } = (data ?? {}) as { families?: Families; setup?: Families['times'] | null };
  const setups = families ?? (setup ? { of: [...claims.keys()], times: setup } : undefined);
  return { claims, capacity: flat.max(last.x) + last.offset, setups };
}
