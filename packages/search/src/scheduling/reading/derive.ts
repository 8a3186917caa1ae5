// What a row makes of the one variable that it defines, and how far it is from holding. Values are by `x >> 1`.
import { FALSE, signed } from '@tautline/core';
import { EXACT, type FlatModel, isTrueIn, Kind, type Row, statementHolds, totalIn, valueIn } from '@tautline/flat';

const operands: number[] = [];

function holds(row: Row, values: Float64Array): boolean {
  if (row.kind !== Kind.Linear) return statementHolds(row, values);
  const total = totalIn(values, row);
  return row.low <= total && total <= row.high;
}

/** Whether a row may be asked about some values: the user's code is never shown one outside its domain. */
export function isInRange(flat: FlatModel, row: Row, values: Float64Array): boolean {
  return row.kind !== Kind.Opaque || row.vars.every((x) => flat.has(x, valueIn(values, x)));
}

/** Sets the variable v, and returns it. Where a function is undefined or huge, v is 0 and the row is broken. */
export function derive(row: Row, v: number, values: Float64Array): number {
  const { vars, guard, counterGuard } = row;
  if (guard >> 1 === v) values[v] = Number(holds(row, values)) ^ (guard & 1);
  else if (counterGuard >> 1 === v) values[v] = Number(!holds(row, values)) ^ (counterGuard & 1);
  else if (row.kind === Kind.Function) {
    const last = vars.length - 1;
    operands.length = last;
    for (let k = 0; k < last; k++) operands[k] = valueIn(values, vars[k]) + row.offsets[k];
    const result = Number(row.operator.value(operands, row.data));
    values[v] = Math.abs(result) <= EXACT ? signed(vars[last], result - row.offsets[last]) : 0;
  } else {
    let own = 0;
    let rest = 0;
    for (let k = 0; k < vars.length; k++) {
      if (vars[k] >> 1 === v) own = vars[k];
      else
        rest +=
          row.kind === Kind.Linear ? row.weights[k] * valueIn(values, vars[k]) : Number(isTrueIn(values, vars[k]));
    }
    values[v] = row.kind === Kind.Linear ? signed(own, row.low - rest) : Number(rest === 0) ^ (own & 1);
  }
  return v;
}

/** 0 if a row holds, and otherwise at least 1. */
export function violationOf(row: Row, values: Float64Array): number {
  const { guard, counterGuard } = row;
  const mustHold = guard !== FALSE && isTrueIn(values, guard);
  const mustFail = counterGuard !== FALSE && isTrueIn(values, counterGuard);
  if (!mustHold && !mustFail) return 0;
  if (row.kind !== Kind.Linear) return Number(statementHolds(row, values) ? mustFail : mustHold);
  const total = totalIn(values, row);
  const beyond = Math.max(row.low - total, total - row.high);
  return beyond > 0 ? Number(mustHold) * beyond : Number(mustFail) * (Number.isFinite(beyond) ? 1 - beyond : 1);
}
