import { type Clock, MAX_VALUE, type Steps, signed, type Var } from '@tautline/core';
import type { Definitions } from './definitions';
import type { FlatModel } from './flat-model';
import { isEquation, type LinearRow, ticksOf } from './rows';
import { type Sum, SumBuilder } from './sum-builder';

/** Whether to put a defining equation in the place of a signed x, which it gives the values `least` to `most`. */
export type Opens = (x: Var, row: LinearRow, least: number, most: number) => boolean;

/**
 * The objective with the sums behind its variables opened, as a FlatZinc objective must be to show its terms. Unless
 * `opens` says otherwise, a term stays closed if its own bound says more than those of its parts.
 */
export function* objectiveTerms(flat: FlatModel, definitions: Definitions, clock: Clock, opens?: Opens): Steps<Sum> {
  const { vars, weights } = flat.objective ?? { vars: [], weights: [] };
  const builder = new SumBuilder(flat);
  const weightOf = new Map<Var, number>(vars.map((x, i) => [x & ~1, signed(x, weights[i])]));
  let reach = flat.reachOf({ vars, weights });
  for (let k = definitions.order.length - 1; k >= 0; k--) {
    const plain = definitions.order[k];
    const weight = weightOf.get(plain) ?? 0;
    const row = definitions.rowOf(plain);
    if (weight === 0 || row === undefined || !isEquation(row)) continue;
    if (clock.spend(4 * ticksOf(row))) yield;
    const x = weight > 0 ? plain : plain ^ 1;
    // own + rest = row.low, and x is own or -own.
    const own = row.vars.find((y) => y >> 1 === x >> 1) as Var;
    const [rowLeast, rowMost] = flat.rangeOf(row);
    const ends = [row.low - rowMost + flat.max(own), row.low - rowLeast + flat.min(own)];
    const [least, most] = own === x ? ends : [0 - ends[1], 0 - ends[0]];
    const growth = Math.abs(weight) * (flat.reachOf(row) + Math.abs(row.low) - 2 * flat.magnitude(x));
    if (flat.reachOf(row) > 2 * MAX_VALUE || reach + growth > MAX_VALUE) continue;
    if (!(opens?.(x, row, least, most) ?? (weightOf.size === 1 || least >= flat.min(x)))) continue;
    const factor = signed(own, weight);
    reach += growth;
    weightOf.delete(plain);
    builder.addConstant(factor * row.low);
    row.vars.forEach((y, i) => {
      if (y !== own) weightOf.set(y & ~1, (weightOf.get(y & ~1) ?? 0) - factor * signed(y, row.weights[i]));
    });
  }
  for (const [x, weight] of weightOf) builder.add(x, weight);
  return builder.take();
}
