// The rules for one clause, at-most-one or exactly-one.
import { FALSE, type Literal, NONE, TRUE } from '@tautline/core';
import { isReified, Kind, type LiteralRow, literalRow } from '../rows';
import type { Presolver } from './presolver';

/** The open roots of some literals and one more, each once. Undefined if one of them is sure to be true. */
function openLiterals(presolver: Presolver, given: readonly Literal[], extra: Literal): Literal[] | undefined {
  const { seenAt } = presolver;
  const stamp = ++presolver.stamp;
  const literals: Literal[] = [];
  for (let i = 0; i <= given.length; i++) {
    const literal = presolver.literal(i < given.length ? given[i] : extra);
    if (literal === TRUE || seenAt[literal ^ 1] === stamp) return undefined;
    if (literal === FALSE || seenAt[literal] === stamp) continue;
    seenAt[literal] = stamp;
    literals.push(literal);
  }
  // A list that has grown has room to spare, and its copy has none.
  return literals.slice();
}

/** Returns what takes the row's place. */
export function simplifyClause(presolver: Presolver, row: LiteralRow): LiteralRow | null {
  // A guard that the row defines stays one, so that it can be computed.
  const isFolded = row.counterGuard === FALSE && (row.defines === NONE || row.vars.length === 1);
  const literals = openLiterals(presolver, row.vars, isFolded ? row.guard ^ 1 : FALSE);
  if (literals === undefined) return presolver.settle(row, true);
  if (isFolded) row.guard = TRUE;
  row.vars = literals;
  if (literals.length === 0) return presolver.settle(row, false);
  if (row.counterGuard === TRUE) for (const literal of literals) presolver.setTrue(literal ^ 1);
  else if (literals.length > 1) return row;
  else if (row.guard === TRUE) presolver.setTrue(row.vars[0]);
  else if (isReified(row)) {
    presolver.equate(row.guard, row.vars[0]);
    presolver.count('equivalent literals');
  } else {
    presolver.add(literalRow(Kind.Clause, [row.guard ^ 1, row.vars[0]], row.origin));
    presolver.add(literalRow(Kind.Clause, [row.counterGuard ^ 1, row.vars[0] ^ 1], row.origin));
  }
  return null;
}

/** Returns what takes the row's place. */
export function simplifyAtMostOne(presolver: Presolver, row: LiteralRow): LiteralRow | null {
  const literals = row.vars.map((literal) => presolver.literal(literal)).filter((literal) => literal !== FALSE);
  const places = new Map<Literal, number>();
  for (const [i, literal] of literals.entries()) {
    const opposite = places.get(literal ^ 1);
    if (literal === TRUE || opposite !== undefined) {
      for (const [j, other] of literals.entries()) if (j !== i && j !== opposite) presolver.setTrue(other ^ 1);
      return null;
    }
    if (places.has(literal)) presolver.setTrue(literal ^ 1);
    places.set(literal, i);
  }
  row.vars = places.size === literals.length ? literals : [...places.keys()];
  const [first, second] = row.vars;
  if (row.vars.length > 2) return row;
  if (row.kind === Kind.AtMostOne) {
    return second === undefined ? null : literalRow(Kind.Clause, [first ^ 1, second ^ 1], row.origin);
  }
  if (second === undefined) presolver.setTrue(first ?? FALSE);
  else {
    presolver.equate(first, second ^ 1);
    presolver.count('equivalent literals');
  }
  return null;
}
