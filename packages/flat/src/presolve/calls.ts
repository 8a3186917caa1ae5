// The rules for one function or global constraint. Propagating them is left to the engine.
import { FALSE, MAX_VALUE, ONE, type Range, TRUE } from '@tautline/core';
import { type FunctionRow, type GlobalRow, linearRow, type Row, withGuards } from '../rows';
import { EXACT } from '../sum-builder';
import type { Presolver } from './presolver';

/** Restates the views over roots, with a number for each that is fixed. */
function rewrite({ aliases, flat }: Presolver, row: FunctionRow | GlobalRow): void {
  const { vars } = row;
  const offsets = row.offsets.slice();
  for (let i = 0; i < vars.length; i++) {
    const root = aliases.rootOf(vars[i]);
    const offset = offsets[i] + aliases.offsetOf(vars[i]);
    const isFixed = flat.isFixed(root);
    vars[i] = isFixed ? ONE : root;
    offsets[i] = isFixed ? offset + flat.min(root) - 1 : offset;
  }
  row.offsets = offsets;
}

/** Returns what takes the row's place. */
export function simplifyGlobal(presolver: Presolver, row: GlobalRow): Row | null {
  rewrite(presolver, row);
  if (row.vars.some((x) => x !== ONE)) return row;
  const values = row.offsets.map((offset) => offset + 1);
  return presolver.settle(row, row.operator.holds(values, row.data));
}

/** Returns what takes the row's place. */
export function simplifyFunction(presolver: Presolver, row: FunctionRow): Row | null {
  const { flat } = presolver;
  rewrite(presolver, row);
  const { vars, offsets, operator, data } = row;
  const last = vars.length - 1;
  if (operator.name === 'element') {
    flat.setMin(vars[0], 0 - offsets[0]);
    flat.setMax(vars[0], last - 2 - offsets[0]);
    if (flat.isInfeasible) return null;
    if (flat.isFixed(vars[0])) {
      const chosen = 1 + flat.min(vars[0]) + offsets[0];
      presolver.alias(vars[last], vars[chosen], offsets[chosen] - offsets[last]);
      return null;
    }
  }
  const ranges: Range[] = [];
  for (let i = 0; i < last; i++) ranges.push([flat.min(vars[i]) + offsets[i], flat.max(vars[i]) + offsets[i]]);
  const [low, high] = operator.range(ranges, data);
  flat.setMin(vars[last], low - offsets[last]);
  flat.setMax(vars[last], high - offsets[last]);
  if (flat.isInfeasible) return null;
  if (ranges.every((range) => range[0] === range[1])) {
    const operands = ranges.map(([min]) => min);
    const value = Number(operator.value(operands, data));
    if (Math.abs(value) <= MAX_VALUE) flat.fix(vars[last], value - offsets[last]);
    else flat.isInfeasible = true;
    return null;
  }
  return operator.name === 'times' && (vars[0] === ONE || vars[1] === ONE) ? asMultiple(presolver, row) : row;
}

/** A product with a fixed factor, as an equation. */
function asMultiple({ builder }: Presolver, row: FunctionRow): Row {
  const { vars, offsets } = row;
  const open = vars[0] === ONE ? 1 : 0;
  builder.add(vars[open], offsets[1 - open] + 1, offsets[open]);
  builder.add(vars[2], -1, offsets[2]);
  const sum = builder.take();
  if (sum.reach > EXACT) return row;
  return withGuards(linearRow(sum, 0 - sum.constant, 0 - sum.constant, row.origin), TRUE, FALSE, row.defines);
}
