import { type Clock, type Literal, signed, TRUE, type Var } from '@tautline/core';
import { isEquation, isReified, Kind, type Row } from '@tautline/flat';
import type { RowIndex } from './row-index';

/**
 * The user's own Booleans for the values of x: an exactly-one, each of whose literals gives x another value, by an
 * implication or by its weight in an equation.
 */
export function channelOf(index: RowIndex, x: Var, clock: Clock): Map<Literal, number> {
  const values = new Map<Literal, number>();
  /** The value where the one true literal has no weight. */
  let plain = Number.NaN;
  for (const row of index.rowsOf(x)) {
    const place = row.vars.findIndex((y) => y >> 1 === x >> 1);
    clock.ticks += 5 + row.vars.length;
    if (row.kind !== Kind.Linear || row.low !== row.high || row.weights[place] !== 1) continue;
    const { vars, weights, low, guard } = row;
    const asValue = (own: number): number => signed(vars[place] ^ x, own);
    if (isEquation(row) && vars.every((y, i) => i === place || index.flat.isBoolean(y))) {
      plain = asValue(low);
      for (const [i, y] of vars.entries()) if (i !== place) values.set(y & ~1, asValue(low - signed(y, weights[i])));
    } else if (vars.length === 1 && isReified(row)) {
      for (const { kind, vars: cases, guard: condition } of index.rowsOf(guard)) {
        if (kind !== Kind.Clause || condition !== TRUE || cases.length !== 2 || !cases.includes(guard)) continue;
        values.set(cases[0] ^ cases[1] ^ guard ^ 1, asValue(low));
      }
    }
  }
  const [first] = values.keys();
  const isChannel = ({ kind, vars }: Row): boolean => {
    const own = kind === Kind.ExactlyOne ? vars.map((literal) => values.get(literal) ?? plain) : [];
    return own.length > 0 && new Set(own.filter(Number.isInteger)).size === own.length;
  };
  const row = first === undefined ? undefined : index.rowsOf(first).find(isChannel);
  return new Map(row?.vars.map((literal) => [literal, values.get(literal) ?? plain]));
}
