// From the flat model to a network. An exactly-one or at-most-one becomes one integer whose values are its literals,
// and a counting constraint restates itself as sums of those, so a model's Boolean and integer spellings meet here.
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
import { measureOf } from './measures';
import { Network, type Rule } from './network';

/** The widest variable whose values get literals. */
export const WIDEST = 2048;

export type CallRow = FunctionRow | GlobalRow;

/** What an operator needs to state a row as rules. */
export interface Lowering {
  readonly network: Network;
  /** The variable that the row defines, or NONE. */
  readonly output: number;
  /** Asks to compute a variable, and returns it, or NONE if that is taken. */
  claim(v: number): number;
  readonly clock: Clock;
}

/** An operator that carries its own rules, so that a bundle without the constraint drops them. */
export interface Restated {
  /** Says whether the rules that it has added are all of the row. */
  restate(row: CallRow, lowering: Lowering): Steps<boolean>;
}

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
    const output = outputs.get(row) ?? NONE;
    const operator = (row as { operator?: Partial<Restated> }).operator;
    const isDone = operator?.restate && (yield* operator.restate(row as CallRow, { network, output, claim, clock }));
    if (!isDone) addRule(network, row).output = output;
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

export function addRule(network: Network, row: Row): Rule {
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
