// The rows of global constraints, over the literals of their variables' values.
import { append, FALSE, type Literal, TRUE } from '@tautline/core';
import type { GlobalRow, View } from '../rows';
import { type Choice, type Linearization, viewsOf } from './linearization';

/** Each row of a table becomes a column. */
const MOST_TUPLES = 1000;

type Rule = (lp: Linearization, views: View[], data: never) => void;

/** For each value, the literals that say that one of the views takes it. */
export function byValue(lp: Linearization, views: readonly View[]): Map<number, Literal[]> | undefined {
  const lists = lp.choicesOfAll(views);
  if (lists === undefined) return undefined;
  const takers = new Map<number, Literal[]>();
  for (const choices of lists) {
    for (const { value, literal } of choices) {
      append(takers, value, literal);
    }
  }
  return takers;
}

function allDifferent(lp: Linearization, views: View[], exceptions: readonly number[] | null = null): void {
  const takers = byValue(lp, views);
  if (takers === undefined) return;
  const exempt = new Set(exceptions);
  const isPermutation = exempt.size === 0 && takers.size === views.length;
  for (const [value, literals] of takers) {
    if (exempt.has(value)) continue;
    for (const literal of literals) lp.addLiteral(literal);
    lp.close(isPermutation ? 1 : -Infinity, 1);
  }
}

function tour(lp: Linearization, views: View[]): void {
  const successors = lp.choicesOfAll(views);
  if (successors === undefined) return;
  allDifferent(lp, views);
  lp.tours.push(successors.map((choices) => choices.filter(({ value }) => value >= 0 && value < views.length)));
}

function inverse(lp: Linearization, views: View[]): void {
  const size = views.length / 2;
  const [forward, back] = [views.slice(0, size), views.slice(size)];
  const choices = lp.choicesOfAll(views);
  if (choices === undefined) return;
  allDifferent(lp, forward);
  const literals = choices.slice(0, size).map((list) => new Map(list.map(({ value, literal }) => [value, literal])));
  back.forEach((_, j) => {
    for (const { value, literal } of choices[size + j]) {
      // With both sides summing to 1, one direction of each tie is enough, and it can wait until it is violated.
      lp.addLiteral(literal)
        .addLiteral(literals[value]?.get(j) ?? FALSE, -1)
        .close(-Infinity, 0);
    }
  });
}

function globalCardinality(lp: Linearization, views: View[], { values }: { values: readonly number[] }): void {
  const counts = views.splice(views.length - values.length);
  const takers = byValue(lp, views);
  if (takers === undefined) return;
  values.forEach((value, k) => {
    for (const literal of takers.get(value) ?? []) lp.addLiteral(literal);
    lp.addView(counts[k], -1).close(0, 0);
  });
}

function binPacking(lp: Linearization, views: View[], { items }: { items: number }): void {
  const { flat } = lp;
  const [sizes, loads] = [views.slice(items, 2 * items), views.slice(2 * items)];
  for (const load of loads) lp.addView(load, 1);
  for (const size of sizes) lp.addView(size, -1);
  lp.close(0, 0);
  const contents = loads.map((): Choice[] => []);
  const bins = lp.choicesOfAll(views.slice(0, items));
  if (bins === undefined) return;
  bins.forEach((choices, i) => {
    for (const { value, literal } of choices)
      contents[value]?.push({ value: flat.min(sizes[i].x) + sizes[i].offset, literal });
  });
  const areKnown = sizes.every(({ x }) => flat.isFixed(x));
  loads.forEach((load, j) => {
    for (const { value, literal } of contents[j]) lp.addLiteral(literal, value);
    lp.addView(load, -1).close(areKnown ? 0 : -Infinity, 0);
  });
}

function table(
  lp: Linearization,
  views: View[],
  data: { rows: readonly (readonly number[])[]; forbidden: boolean },
): void {
  const { flat, space } = lp;
  if (data.rows.length > MOST_TUPLES) return;
  const tuples = data.rows.filter((tuple) => views.every(({ x, offset }, i) => flat.has(x, tuple[i] - offset)));
  lp.ticks += 3 * data.rows.length * views.length;
  if (data.forbidden) {
    const literals = lp.choicesOfAll(views);
    for (const tuple of literals === undefined ? [] : tuples) {
      for (const [i, choices] of (literals as Choice[][]).entries())
        lp.addLiteral((choices.find(({ value }) => value === tuple[i]) as Choice).literal);
      lp.close(-Infinity, views.length - 1);
    }
    return;
  }
  if (!lp.hasRoomFor(tuples.length)) return;
  const selectors = tuples.map(() => space.newVar(0, 1));
  for (const selector of selectors) lp.add(selector, 1);
  lp.close(1, 1);
  views.forEach((view, i) => {
    // A column with a value for nearly each row is a cost, and its literals would only repeat the selectors.
    const isCost = !lp.isEncoded(view.x) && flat.width(view.x) > tuples.length;
    const choices = isCost ? undefined : lp.choicesOf(view);
    if (choices === undefined) {
      for (const [k, tuple] of tuples.entries()) lp.add(selectors[k], tuple[i]);
      lp.addView(view, -1).close(0, 0);
    }
    for (const { value, literal } of choices ?? []) {
      for (const [k, tuple] of tuples.entries()) if (tuple[i] === value) lp.add(selectors[k], 1);
      lp.addLiteral(literal, -1).close(0, 0);
      lp.ticks += tuples.length;
    }
  });
}

const RULES: Readonly<Record<string, Rule>> = {
  allDifferent,
  circuit: tour,
  subcircuit: tour,
  inverse,
  globalCardinality,
  binPacking,
  table,
};

export function addGlobalRow(lp: Linearization, row: GlobalRow): void {
  if (row.guard === TRUE) RULES[row.operator.name]?.(lp, viewsOf(row), row.data as never);
}
