// What the shape of a model says about its relaxation, before any of it is built.
import { TRUE, type Var } from '@tautline/core';
import { type FlatModel, type GlobalRow, isResource, Kind, type Row } from '@tautline/flat';

/** The share of a model's terms that must be in rows that relax tightly. */
const MOSTLY_LINEAR = 0.8;
/** So many of a renewable's demands, those with the most work, are tried as a unit. */
const COMMON_DEMANDS = 3;
/** With more terms than this, a first solution matters more than an early relaxation. */
const MOST_OPENING_TERMS = 20_000;
/** An automaton is unrolled into clauses, about as dear as so many terms for each of its variables. */
const TERMS_PER_LAYER = 30;
const TIGHT_OPERATORS = /* @__PURE__ */ new Set([
  'allDifferent',
  'binPacking',
  'circuit',
  'subcircuit',
  'globalCardinality',
  'max',
  'min',
  'abs',
]);

function relaxesTightly(flat: FlatModel, row: Row): boolean {
  if (row.kind === Kind.Opaque) return false;
  if (row.kind === Kind.Clause) return true;
  if (row.kind !== Kind.Function && row.kind !== Kind.Global) return row.guard === TRUE || row.vars.length === 1;
  const isPlain = (x: Var): boolean => flat.width(x) <= 1;
  const isLookup = row.operator.name === 'element' && row.vars.slice(1, -1).every(isPlain);
  return row.guard === TRUE && (isLookup || TIGHT_OPERATORS.has(row.operator.name));
}

export function isMostlyLinear(flat: FlatModel): boolean {
  let balance = 0;
  for (const row of flat.rows) balance += row.vars.length * (Number(relaxesTightly(flat, row)) - MOSTLY_LINEAR);
  return balance >= 0;
}

export function isQuickToLoad({ rows }: FlatModel): boolean {
  const isUnrolled = (row: Row): boolean => row.kind === Kind.Global && row.operator.name === 'regular';
  const terms = rows.reduce((sum, row) => sum + row.vars.length * (isUnrolled(row) ? TERMS_PER_LAYER : 1), 0);
  return terms <= MOST_OPENING_TERMS;
}

/** Whether all that is open in a resource is when its tasks start. */
function hasFixedClaims(flat: FlatModel, { operator, vars }: GlobalRow): boolean {
  const width = operator.name === 'cumulative' ? 4 : 3;
  return vars.every((x, i) => (i % width === 0 && i + 1 < vars.length) || flat.isFixed(x));
}

/** Whether its only resources are machines with no choice of tasks, whose loads edge finding knows already. */
export function isPlainShop(flat: FlatModel): boolean {
  const resources = flat.rows.filter(isResource);
  const isPlain = (row: GlobalRow): boolean => row.operator.name === 'disjunctive' && hasFixedClaims(flat, row);
  return resources.length > 0 && resources.every(isPlain);
}

/** Whether counting a renewable's demands in whole multiples of a common one shows capacity that cannot be used. */
function hasSpareCapacity(flat: FlatModel, { operator, vars, offsets }: GlobalRow): boolean {
  if (operator.name !== 'cumulative') return false;
  const valueAt = (i: number): number => flat.min(vars[i]) + offsets[i];
  const capacity = valueAt(vars.length - 1);
  const durationOf = new Map<number, number>();
  for (let at = 0; at + 4 < vars.length; at += 4) {
    const demand = valueAt(at + 2) * valueAt(at + 3);
    if (demand > 0) durationOf.set(demand, (durationOf.get(demand) ?? 0) + valueAt(at + 1));
  }
  const demands = [...durationOf].sort(([a, first], [b, second]) => b * second - a * first);
  const timeBy = (unit: number): number =>
    demands.reduce((sum, [demand, duration]) => sum + Math.floor(demand / unit) * duration, 0) /
    Math.floor(capacity / unit);
  return demands.slice(0, COMMON_DEMANDS).some(([unit]) => timeBy(unit) > timeBy(1));
}

/** Whether it is mostly resources of which the scheduling bounds see all that a relaxation would. */
export function isPlainProject(flat: FlatModel): boolean {
  const resources = flat.rows.filter(isResource);
  const isPlain = (row: GlobalRow): boolean => hasFixedClaims(flat, row) && !hasSpareCapacity(flat, row);
  return resources.length > 0 && resources.every(isPlain) && !isMostlyLinear(flat);
}
