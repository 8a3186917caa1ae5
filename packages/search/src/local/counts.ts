// The counting constraints, as a sum of literals for each value.
import { NONE, type Steps, signed, TRUE } from '@tautline/core';
import { type CallRow, type Lowering, WIDEST } from './lowering';
import type { Rule } from './network';

const MOST_LITERALS = 500_000;

/** The rules that count a value of an item, each with its weight. */
type Counters = (item: number, value: number) => readonly (readonly [rule: Rule, weight: number])[];

/** Counts the values of a row's first operands, unless they are too many. Only then is `prepare` called. */
function* count(row: CallRow, items: number, { network, clock }: Lowering, prepare: () => Counters): Steps<boolean> {
  const { flat } = network;
  const widths = row.vars.slice(0, items).map((x) => flat.width(x));
  if (row.guard !== TRUE || widths.some((width) => width >= WIDEST)) return false;
  if (widths.reduce((a, b) => a + b, 0) > MOST_LITERALS) return false;
  const countersOf = prepare();
  for (const [i, width] of widths.entries()) {
    const x = row.vars[i];
    for (const own of flat.domain(x & ~1)) {
      for (const [rule, weight] of countersOf(i, signed(x, own) + row.offsets[i])) {
        if (weight !== 0) rule.addLiteral(network.literalOf(x >> 1, own), weight);
      }
    }
    if (clock.spend(20 * width)) yield;
  }
  return true;
}

/** A rule for each operand from `first` on, which equates it with a sum and if possible computes it. */
function totalsOf({ vars, offsets }: CallRow, items: number, first: number, { network, claim }: Lowering): Rule[] {
  const counted = new Set(vars.slice(0, items).map((x) => x >> 1));
  return vars.slice(first).map((x, k) => {
    const total = network.newRule(0, 0).add(x, -1, offsets[first + k]);
    if (!counted.has(x >> 1)) total.output = claim(x >> 1);
    return total;
  });
}

/** Its data, if any, are the values that may repeat. */
export function restateDistinct(row: CallRow, lowering: Lowering): Steps<boolean> {
  return count(row, row.vars.length, lowering, () => {
    const counters = new Map(
      Array.from((row.data ?? []) as number[], (value): [number, ReturnType<Counters>] => [value, []]),
    );
    return (_, value) => {
      const own = counters.get(value) ?? [[lowering.network.newRule(-1, Infinity), -1]];
      counters.set(value, own);
      return own;
    };
  });
}

/** Its successors differ, and its grade says the rest. */
export function* restateTour(row: CallRow, lowering: Lowering): Steps<boolean> {
  yield* restateDistinct(row, lowering);
  return false;
}

export function* restatePacking(row: CallRow, lowering: Lowering): Steps<boolean> {
  const { network } = lowering;
  const { items } = row.data as { items: number };
  const sizeVars = row.vars.slice(items, 2 * items);
  if (!sizeVars.every((x) => network.flat.isFixed(x))) return false;
  return yield* count(row, items, lowering, () => {
    const sizes = sizeVars.map((x, i) => network.flat.min(x) + row.offsets[items + i]);
    const loads = totalsOf(row, items, 2 * items, lowering);
    const strays = network.newRule(0, 0);
    return (i, bin) => [bin in loads ? [loads[bin], sizes[i]] : [strays, 1]];
  });
}

export function restateInverse(row: CallRow, lowering: Lowering): Steps<boolean> {
  const { network } = lowering;
  const items = row.vars.length / 2;
  return count(row, items, lowering, () => {
    const places = totalsOf(row, items, items, lowering);
    const takers = places.map(() => network.newRule(1, 1));
    const strays = network.newRule(0, 0);
    return (i, j) =>
      j in places
        ? [
            [places[j], i],
            [takers[j], 1],
          ]
        : [[strays, 1]];
  });
}

export function restateCardinality(row: CallRow, lowering: Lowering): Steps<boolean> {
  const { values, closed } = row.data as { values: number[]; closed: boolean };
  const items = row.vars.length - values.length;
  return count(row, items, lowering, () => {
    const counters = new Map<number, ReturnType<Counters>>();
    for (const [k, total] of totalsOf(row, items, items, lowering).entries()) {
      counters.set(values[k], [...(counters.get(values[k]) ?? []), [total, 1]]);
    }
    const strays = lowering.network.newRule(0, 0);
    return (_, value) => counters.get(value) ?? [[strays, Number(closed)]];
  });
}

/** `nValues` adds up a literal for each value, so that it is a sum of fixed charges like any other. */
export function restateValuesInUse(row: CallRow, lowering: Lowering): Steps<boolean> {
  const { network, output } = lowering;
  const last = row.vars.length - 1;
  return count(row, last, lowering, () => {
    const total = network.newRule(0, 0).add(row.vars[last], -1, row.offsets[last]);
    const uses = new Map<number, Rule>();
    total.output = output;
    return (_, value) => {
      const use = uses.get(value) ?? network.newRule(1, Infinity);
      if (use.output === NONE) {
        use.output = network.newVar(0, 1);
        [use.guard, use.counterGuard] = [2 * use.output, 2 * use.output + 1];
        total.add(use.guard, 1);
        uses.set(value, use);
      }
      return [[use, 1]];
    };
  });
}
