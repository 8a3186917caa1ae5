// A table with a column that the others decide, such as a price by product and shop. That column needs no search.
import { type Clock, NONE, type Steps, TRUE } from '@tautline/core';
import { callRow, type FunctionOperator, type FunctionRow, Kind } from '@tautline/flat';
import { addRule, type CallRow, type Lowering } from './lowering';

type Rows = readonly (readonly number[])[];

/** Where a combination has no row, nothing says how far it is from one. So this part of them must have one. */
const LEAST_COVER = 0.5;
/** A larger table would take too long to read with no pause. */
const MOST_CELLS = 200_000;

/** By table and column, since many constraints share one. */
const known = /* @__PURE__ */ new WeakMap<Rows, Map<number, FunctionOperator | undefined>>();

export function* restateTable(row: CallRow, { network, claim, clock }: Lowering): Steps<boolean> {
  const { vars, offsets, data, guard, origin } = row;
  const { flat } = network;
  const { rows, forbidden } = data as { rows: Rows; forbidden: boolean };
  if (forbidden || guard !== TRUE || rows.length * vars.length > MOST_CELLS) return false;
  const sizes = vars.map((x) => flat.domain(x).size);
  const combinations = sizes.reduce((a, b) => a * b, 1);
  const lookups = known.get(rows) ?? new Map<number, FunctionOperator | undefined>();
  known.set(rows, lookups);
  // Where two columns decide each other, the wider is rather a cost and the narrower a choice.
  for (const column of Array.from(vars.keys()).sort((a, b) => flat.width(vars[b]) - flat.width(vars[a]) || b - a)) {
    const x = vars[column];
    if (rows.length * sizes[column] < LEAST_COVER * combinations || vars.filter((y) => y >> 1 === x >> 1).length > 1)
      continue;
    if (!lookups.has(column)) lookups.set(column, lookupOf(rows, column, clock));
    const operator = lookups.get(column);
    if (clock.spend(20)) yield;
    if (operator === undefined || claim(x >> 1) === NONE) continue;
    const views = vars.map((y, i) => ({ x: y, offset: offsets[i] }));
    views.push(...views.splice(column, 1));
    addRule(network, callRow<FunctionRow>(Kind.Function, operator, null, views, origin)).output = x >> 1;
    return true;
  }
  return false;
}

interface Trie extends Map<number, Trie | number> {}

/** Gives nothing if two rows differ in this column alone. */
function lookupOf(rows: Rows, column: number, clock: Clock): FunctionOperator | undefined {
  const root: Trie = new Map();
  for (const cells of rows) {
    const keys = cells.filter((_, i) => i !== column);
    const last = keys.pop();
    let node = root;
    for (const key of keys) node = (node.get(key) ?? node.set(key, new Map()).get(key)) as Trie;
    clock.ticks += 10 * cells.length;
    if (last === undefined || (node.get(last) ?? cells[column]) !== cells[column]) return undefined;
    node.set(last, cells[column]);
  }
  return {
    name: 'lookup',
    value(keys: readonly number[]): number {
      let node: Trie | number | undefined = root;
      for (let i = 0; i < keys.length && node !== undefined; i++) node = (node as Trie).get(keys[i]);
      return (node as number | undefined) ?? Number.NaN;
    },
    range: () => [-Infinity, Infinity],
  };
}
