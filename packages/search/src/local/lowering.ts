// From the flat model to a network. An exactly-one or at-most-one becomes one integer whose values are its literals,
// and a counting constraint becomes sums of value literals, so a model's Boolean and integer spellings meet here.
import { type Clock, FALSE, NONE, type Steps, signed, TRUE } from '@tautline/core';
import {
  type Definitions,
  type FlatModel,
  type FunctionRow,
  type GlobalRow,
  isReified,
  Kind,
  type Row,
  ticksOf,
} from '@tautline/flat';
import type { Automaton } from './automaton';
import { addCases } from './cases';
import { type Graded, measureOf } from './measures';
import { Network, type Rule } from './network';

/** The widest variable whose values get literals. */
const WIDEST = 2048;
const MOST_LITERALS = 500_000;

export function* lower(flat: FlatModel, definitions: Definitions, clock: Clock): Steps<Network> {
  const network = new Network(flat);
  const outputs = new Map<Row | undefined, number>(definitions.order.map((x) => [definitions.rowOf(x), x >> 1]));
  const absorbed = new Set<Row>();
  for (let rank = 0; rank < 4; rank++) {
    for (const row of flat.rows) {
      if (rankOf(row, outputs.has(row)) !== rank) continue;
      if (group(network, definitions, row, outputs.get(row))) absorbed.add(row);
      if (clock.spend(3 * ticksOf(row))) yield;
    }
  }
  const isFree = (v: number): boolean => network.subject[v] === NONE && flat.width(2 * v) > 0;
  for (const [row, output] of outputs) if (linkValue(network, row as Row, output)) absorbed.add(row as Row);
  const claimed = new Set(outputs.values());
  const claim = (v: number): number => (isFree(v) && !claimed.has(v) && claimed.add(v) ? v : NONE);
  yield* addCases(network, claim, clock);
  for (const row of flat.rows) {
    if (absorbed.has(row)) continue;
    const call =
      row.kind === Kind.Global ? (row.operator as Partial<Graded>).asFunction?.(row, flat, claim, clock) : undefined;
    if (call !== undefined) {
      addRule(network, call).output = call.defines >> 1;
      if (clock.spend(4 * ticksOf(row))) yield;
      continue;
    }
    const isCounted = row.kind === Kind.Global && (yield* addCounts(network, row, claim, clock));
    if (!isCounted) {
      const isSum = row.kind === Kind.Function && row.operator.name === 'nValues' && haveFewValues(flat, row.vars);
      (isSum ? yield* addValuesInUse(network, row, clock) : addRule(network, row)).output = outputs.get(row) ?? NONE;
    }
    const transitions = row.kind === Kind.Global ? (row.data as Partial<Automaton> | null)?.transitions : undefined;
    if (clock.spend(4 * ticksOf(row) + (transitions?.length ?? 0) * (row.vars.length >> 2))) yield;
  }
  flat.objective?.vars.forEach((x, i) => void network.objective.add(x, flat.objective?.weights[i] as number));
  return network;
}

/** When a row's turn comes to be made one variable, or NONE. An at-most-one of two is a clause of their negations. */
function rankOf({ kind, vars, guard, counterGuard }: Row, defines: boolean): number {
  if (kind === Kind.ExactlyOne) return Number(defines);
  if (kind === Kind.AtMostOne) return 2;
  const isPair = kind === Kind.Clause && vars.length === 2 && (vars[0] & vars[1] & 1) === 1;
  return isPair && guard === TRUE && counterGuard === FALSE ? 3 : NONE;
}

/** Makes one variable of the literals that are still free, and says whether that leaves nothing of the row. */
function group(network: Network, definitions: Definitions, row: Row, output: number | undefined): boolean {
  const free = row.vars
    .map((x) => x ^ Number(row.kind === Kind.Clause))
    .filter(
      (x) => network.subject[x >> 1] === NONE && !network.flat.isFixed(x) && (definitions.rowOf(x) ?? row) === row,
    );
  const isWhole = new Set(free.map((x) => x >> 1)).size === row.vars.length;
  if (free.length < 2 || (!isWhole && (row.kind === Kind.ExactlyOne || free.length === row.vars.length))) return false;
  // In one order for all, so that the same value of two groups is likely to mean the same.
  free.sort((a, b) => Number(b >> 1 === output) - Number(a >> 1 === output) || a - b);
  const first = Number(row.kind !== Kind.ExactlyOne);
  const v = network.newVar(0, first + free.length - 1);
  free.forEach((literal, i) => void network.link(v, first + i, literal));
  network.mayIdle[v] = first === 1 || output !== undefined;
  return isWhole;
}

/** Takes a row that defines the literal of a variable's value. */
function linkValue(network: Network, row: Row, output: number): boolean {
  if (row.kind !== Kind.Linear || row.vars.length > 1 || row.low !== row.high || !isReified(row)) return false;
  const [x] = row.vars;
  const value = signed(x, row.low / row.weights[0]);
  const fits = Number.isInteger(value) && network.flat.width(x) < WIDEST && network.has(x >> 1, value);
  if (!fits || row.guard >> 1 !== output || network.literalAt(x >> 1, value) !== NONE) return false;
  network.link(x >> 1, value, row.guard);
  return true;
}

function addRule(network: Network, row: Row): Rule {
  const rule = network.newRule(0, 0);
  const { vars } = row;
  rule.guard = row.guard;
  rule.counterGuard = row.counterGuard;
  if (row.kind === Kind.Linear) {
    [rule.low, rule.high] = [row.low, row.high];
    vars.forEach((x, i) => void rule.add(x, row.weights[i]));
  } else if (row.kind === Kind.Function || row.kind === Kind.Global || row.kind === Kind.Opaque) {
    rule.measure = measureOf(row);
    if (row.kind === Kind.Function) rule.add(vars[vars.length - 1], -1, row.offsets[vars.length - 1]);
  } else {
    rule.low = row.kind === Kind.AtMostOne ? -Infinity : 1;
    rule.high = row.kind === Kind.Clause ? Infinity : 1;
    for (const literal of vars) rule.addLiteral(literal);
  }
  // Every inequality is to read "terms >= low where the guard is true".
  if (rule.guard === FALSE && rule.high - rule.low === Infinity) {
    [rule.low, rule.high] = rule.low === -Infinity ? [rule.high + 1, Infinity] : [-Infinity, rule.low - 1];
    [rule.guard, rule.counterGuard] = [rule.counterGuard, FALSE];
  }
  if (rule.low === -Infinity) {
    [rule.low, rule.high] = [-rule.high, Infinity];
    rule.weights = rule.weights.map((weight) => -weight);
  }
  return rule;
}

function haveFewValues(flat: FlatModel, vars: readonly number[]): boolean {
  const widths = vars.map((x) => flat.width(x));
  return widths.every((width) => width < WIDEST) && widths.reduce((a, b) => a + b, 0) <= MOST_LITERALS;
}

/** States `nValues` as the sum of a literal for each value, so that it is a sum of fixed charges like any other. */
function* addValuesInUse(network: Network, { vars, offsets }: FunctionRow, clock: Clock): Steps<Rule> {
  const last = vars.length - 1;
  const total = network.newRule(0, 0).add(vars[last], -1, offsets[last]);
  const uses = new Map<number, Rule>();
  for (const [i, x] of vars.slice(0, last).entries()) {
    for (const own of network.flat.domain(x & ~1)) {
      const value = signed(x, own) + offsets[i];
      const use = uses.get(value) ?? network.newRule(1, Infinity);
      if (use.output === NONE) {
        use.output = network.newVar(0, 1);
        [use.guard, use.counterGuard] = [2 * use.output, 2 * use.output + 1];
        total.add(use.guard, 1);
      }
      uses.set(value, use.addLiteral(network.literalOf(x >> 1, own)));
    }
    if (clock.spend(20 * network.flat.width(x))) yield;
  }
  return total;
}

/** States a constraint by a sum for each value, and says whether that is all of it. `claim` asks for an output. */
function* addCounts(network: Network, row: GlobalRow, claim: (v: number) => number, clock: Clock): Steps<boolean> {
  const { flat } = network;
  const { vars, offsets } = row;
  const { name } = row.operator;
  const data = row.data as { items: number; values: number[]; closed: boolean };
  const isTour = name.endsWith('circuit');
  const isPacking = name === 'binPacking';
  const isInverse = name === 'inverse';
  const isDistinct = name === 'allDifferent' || isTour;
  if (row.guard !== TRUE || !(isDistinct || isPacking || isInverse || name === 'globalCardinality')) return false;
  const { length } = vars;
  const items = isDistinct ? length : isPacking ? data.items : isInverse ? length / 2 : length - data.values.length;
  if (!haveFewValues(flat, vars.slice(0, items))) return false;
  if (isPacking && !vars.slice(items, 2 * items).every((x) => flat.isFixed(x))) return false;

  const counts = new Map<number, Rule[]>();
  const first = isPacking ? 2 * items : items;
  for (let k = first; k < length; k++) {
    const value = isPacking || isInverse ? k - first : data.values[k - first];
    const total = network.newRule(0, 0).add(vars[k], -1, offsets[k]);
    if (!vars.slice(0, items).some((x) => x >> 1 === vars[k] >> 1)) total.output = claim(vars[k] >> 1);
    counts.set(value, [...(counts.get(value) ?? []), total, ...(isInverse ? [network.newRule(1, 1)] : [])]);
  }
  const exempt = new Set(name === 'allDifferent' ? (row.data as number[]) : []);
  const strays = network.newRule(0, 0);
  for (let i = 0; i < items; i++) {
    const x = vars[i];
    const size = isPacking ? flat.min(vars[items + i]) + offsets[items + i] : isInverse ? i : isDistinct ? -1 : 1;
    for (const own of flat.domain(x & ~1)) {
      const value = signed(x, own) + offsets[i];
      if (isDistinct && !counts.has(value) && !exempt.has(value)) counts.set(value, [network.newRule(-1, Infinity)]);
      const rules = counts.get(value) ?? (isPacking || isInverse || (!isDistinct && data.closed) ? [strays] : []);
      for (const rule of rules) {
        const weight = rule === strays || (isInverse && rule !== rules[0]) ? 1 : size;
        if (weight !== 0) rule.addLiteral(network.literalOf(x >> 1, own), weight);
      }
    }
    if (clock.spend(20 * flat.width(x))) yield;
  }
  return !isTour;
}
