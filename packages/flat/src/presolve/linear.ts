// The rules for one linear row: bounds, aliases, clauses and at-most-ones in disguise, and tighter coefficients.
// Source: Achterberg, Bixby, Gu, Rothberg and Weninger, "Presolve reductions in mixed integer programming", 2020.
import { ceilDiv, FALSE, floorDiv, TRUE } from '@tautline/core';
import type { FlatModel } from '../flat-model';
import { Kind, type LinearRow, type LiteralRow, literalRow, type Row, withGuards } from '../rows';
import { divideOut, EXACT } from '../sum-builder';
import type { Presolver } from './presolver';

/** Returns what takes the row's place. A row that doubles cannot add up exactly is left as it is. */
export function simplifyLinear(presolver: Presolver, row: LinearRow): Row | null {
  const { flat } = presolver;
  if (!normalize(presolver, row)) return row;
  const [least, most] = flat.rangeOf(row);
  if (row.low > row.high || least > row.high || most < row.low) return presolver.settle(row, false);
  if (row.low <= least && most <= row.high) return presolver.settle(row, true);
  const isSingle = row.vars.length === 1;
  if (isSingle && row.low === row.high) {
    if (!flat.has(row.vars[0], row.low)) return presolver.settle(row, false);
    if (row.counterGuard === TRUE) {
      flat.remove(row.vars[0], row.low);
      return null;
    }
  }
  if (
    row.guard === FALSE &&
    row.vars.length === 2 &&
    most - least === 2 &&
    row.low === least + 1 &&
    row.high === row.low
  ) {
    // Of two steps of one, not exactly one is taken: both are, or neither.
    row.low = row.high = flat.min(row.vars[0]) - flat.min(row.vars[1]);
    row.vars = [row.vars[0], row.vars[1] ^ 1];
    [row.guard, row.counterGuard] = [row.counterGuard, FALSE];
    return simplifyLinear(presolver, row);
  }
  // "x = v" and "x != y" keep their form, in which later steps know them.
  if (row.low !== row.high || (isSingle ? flat.isBoolean(row.vars[0]) : row.counterGuard === FALSE)) {
    if (row.low <= least) row.low = -Infinity;
    if (most <= row.high) row.high = Infinity;
  }
  if (row.guard === FALSE && (row.low === -Infinity || row.high === Infinity)) {
    [row.low, row.high] = row.low === -Infinity ? [row.high + 1, Infinity] : [-Infinity, row.low - 1];
    [row.guard, row.counterGuard] = [row.counterGuard, FALSE];
  }
  if (row.high === Infinity) negate(row);
  if (row.guard === TRUE) {
    if (row.low === row.high && row.vars.length === 2 && row.weights[0] === 1 && row.weights[1] === 1) {
      presolver.alias(row.vars[0], row.vars[1] ^ 1, row.low);
      presolver.count('aliases');
      return null;
    }
    const { revision } = flat;
    propagate(flat, row, row.high, 0);
    propagate(flat, row, 0 - row.low, 1);
    if (isSingle) return null;
    if (flat.revision !== revision) return row;
  }
  const logical = row.vars.every((x) => flat.isBoolean(x)) ? overLiterals(presolver, row) : undefined;
  if (logical === undefined && row.low === -Infinity) tighten(presolver, row);
  return logical ?? row;
}

/** Restates a row over open roots, with no common factor. Returns false if that cannot be done exactly. */
function normalize(presolver: Presolver, row: LinearRow): boolean {
  const sum = presolver.substituted(row);
  if (sum.reach + Math.max(sizeOfSide(row.low), sizeOfSide(row.high)) > EXACT) return false;
  const factor = divideOut(sum);
  row.vars = sum.vars;
  row.weights = sum.weights;
  row.low = ceilDiv(row.low - sum.constant, factor);
  row.high = floorDiv(row.high - sum.constant, factor);
  return true;
}

function sizeOfSide(side: number): number {
  return Number.isFinite(side) ? Math.abs(side) : 0;
}

function negate(row: LinearRow): void {
  row.vars = row.vars.map((x) => x ^ 1);
  [row.low, row.high] = [0 - row.high, 0 - row.low];
}

/** The bounds that follow from terms <= limit, with `sign` applied to the terms. */
function propagate(flat: FlatModel, { vars, weights }: LinearRow, limit: number, sign: number): void {
  if (limit === Infinity) return;
  let slack = limit;
  for (let i = 0; i < vars.length; i++) slack -= weights[i] * flat.min(vars[i] ^ sign);
  for (let i = 0; i < vars.length; i++) {
    const x = vars[i] ^ sign;
    if (weights[i] * flat.width(x) > slack) flat.setMax(x, flat.min(x) + floorDiv(slack, weights[i]));
  }
}

/** The clause, at-most-one or exactly-one that a row over 0/1 variables comes to, if any. */
function overLiterals(presolver: Presolver, row: LinearRow): LiteralRow | undefined {
  const { vars, weights, low, high, guard, counterGuard, defines, origin } = row;
  const [least, most] = presolver.flat.rangeOf(row);
  let lightest = Infinity;
  let second = Infinity;
  for (let i = 0; i < weights.length; i++) {
    second = Math.min(second, Math.max(lightest, weights[i]));
    lightest = Math.min(lightest, weights[i]);
  }
  const negations = (): number[] => vars.map((x) => x ^ 1);
  let result: LiteralRow;
  if (low === -Infinity && most - lightest <= high) result = literalRow(Kind.Clause, negations(), origin);
  else if (low === -Infinity && least + lightest > high && guard !== TRUE) {
    // No literal may be true, which is the denial of a clause.
    return withGuards(literalRow(Kind.Clause, [...vars], origin), counterGuard, guard, defines);
  } else if (guard !== TRUE) return undefined;
  else if (low === -Infinity && least + lightest + second > high)
    result = literalRow(Kind.AtMostOne, [...vars], origin);
  else if (low !== high || most - least !== vars.length) return undefined;
  else if (low === least + 1) result = literalRow(Kind.ExactlyOne, [...vars], origin);
  else if (low === most - 1) result = literalRow(Kind.ExactlyOne, negations(), origin);
  else return undefined;
  if (result.kind !== Kind.Clause) presolver.count('at-most-ones');
  return withGuards(result, guard, counterGuard, defines);
}

/** A term that satisfies the row by one step below its maximum needs no more weight than it takes to do so. */
function tighten(presolver: Presolver, row: LinearRow): void {
  const { flat } = presolver;
  const excess = flat.rangeOf(row)[1] - row.high;
  if (row.weights.every((weight) => weight <= excess)) return;
  row.weights = row.weights.map((weight, i) => {
    if (weight > excess) row.high -= (weight - excess) * flat.max(row.vars[i]);
    return Math.min(weight, excess);
  });
  presolver.count('tightened coefficients');
}
