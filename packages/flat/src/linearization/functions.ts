// The rows of functions: a table of values where one variable decides the result, and else a convex outer form.
// Source: McCormick, "Computability of global solutions to factorable nonconvex programs", 1976, for products.
import { NONE } from '@tautline/core';
import type { FunctionRow, View } from '../rows';
import { byValue } from './globals';
import { type Linearization, viewsOf } from './linearization';

/** Where a function has other rows, it gets a table only over so few values. */
const WIDEST_TABLE = 32;
/** An element ties a result that is open to each entry only up to this many. */
const MOST_ENTRIES = 64;
const TANGENTS = 16;
/** Their own rows are about as tight as a table. */
const PIECEWISE = /* @__PURE__ */ new Set(['abs', 'max', 'min']);

type Rule = (lp: Linearization, operands: View[], result: View) => void;

const least = ({ flat }: Linearization, { x, offset }: View): number => flat.min(x) + offset;
const most = ({ flat }: Linearization, { x, offset }: View): number => flat.max(x) + offset;
const negated = ({ x, offset }: View): View => ({ x: x ^ 1, offset: 0 - offset });

function element(lp: Linearization, [index, ...entries]: View[], result: View): void {
  const choices = lp.choicesOf(index)?.filter(({ value }) => value >= 0 && value < entries.length);
  if (choices === undefined) return;
  for (const { value, literal } of choices) lp.addLiteral(literal, least(lp, entries[value]));
  lp.addView(result, -1).close(-Infinity, 0);
  for (const { value, literal } of choices) lp.addLiteral(literal, most(lp, entries[value]));
  lp.addView(result, -1).close(0, Infinity);
  if (choices.length > MOST_ENTRIES && !lp.flat.isFixed(result.x)) return;
  for (const { value, literal } of choices) lp.addView(result, 1).addView(entries[value], -1).close(0, 0, literal);
}

function max(lp: Linearization, operands: View[], result: View): void {
  for (const operand of operands) lp.addView(result, 1).addView(operand, -1).close(0, Infinity);
  // The result rises above the greatest minimum by no more than the operands rise together.
  const floor = operands.reduce((greatest, operand) => Math.max(greatest, least(lp, operand)), -Infinity);
  for (const { x } of operands.filter((operand) => most(lp, operand) > floor)) lp.add(x, -1, 0 - lp.flat.min(x));
  lp.addView(result, 1).close(-Infinity, floor);
}

/** result <= the line through (low, atLow) and (high, atHigh). */
function secant(lp: Linearization, operand: View, result: View, at: (value: number) => number): void {
  const [low, high] = [least(lp, operand), most(lp, operand)];
  if (!Number.isSafeInteger(at(low) + at(high))) return;
  lp.add(result.x, high - low, result.offset - at(low));
  lp.add(operand.x, at(low) - at(high), operand.offset - low).close(-Infinity, 0);
}

function abs(lp: Linearization, [operand]: View[], result: View): void {
  for (const sign of [1, -1]) lp.addView(result, 1).addView(operand, sign).close(0, Infinity);
  secant(lp, operand, result, Math.abs);
}

function square(lp: Linearization, operand: View, result: View): void {
  const [low, high] = [least(lp, operand), most(lp, operand)];
  // For integers (x - k)(x - k - 1) is never negative.
  for (let k = low; k < high; k += Math.ceil((high - low) / TANGENTS)) {
    lp.addView(result, 1).addView(operand, -2 * k - 1);
    lp.close(0 - k * (k + 1), Infinity);
  }
  secant(lp, operand, result, (value) => value * value);
}

function times(lp: Linearization, [a, b]: View[], result: View): void {
  if (a.x === b.x && a.offset === b.offset) square(lp, a, result);
  // Each is (a - p)(b - q) >= 0 or <= 0, for a corner (p, q).
  [least(lp, a), most(lp, a)].forEach((p, i) => {
    [least(lp, b), most(lp, b)].forEach((q, j) => {
      const sign = i === j ? 1 : -1;
      lp.addView(result, sign).addView(a, -sign * q);
      lp.addView(b, -sign * p).close(-sign * p * q, Infinity);
    });
  });
}

/** The divisor, if it is a positive number and the dividend is not negative. */
function plainDivisor(lp: Linearization, [dividend, divisor]: View[]): number {
  return least(lp, dividend) >= 0 && lp.flat.isFixed(divisor.x) ? least(lp, divisor) : 0;
}

const RULES: Readonly<Record<string, Rule>> = {
  element,
  max,
  min: (lp, operands, result) => max(lp, operands.map(negated), negated(result)),
  abs,
  times,
  pow(lp, [base, exponent], result) {
    if (least(lp, exponent) === 2 && most(lp, exponent) === 2) square(lp, base, result);
  },
  div(lp, operands, result) {
    const divisor = plainDivisor(lp, operands);
    if (divisor > 0)
      lp.addView(operands[0], 1)
        .addView(result, 0 - divisor)
        .close(0, divisor - 1);
  },
  mod(lp, operands, result) {
    const divisor = plainDivisor(lp, operands);
    if (divisor <= 0) return;
    const quotient = lp.space.newVar(0, Math.floor(most(lp, operands[0]) / divisor));
    lp.addView(operands[0], 1)
      .add(quotient, 0 - divisor)
      .addView(result, -1)
      .close(0, 0);
  },
  nValues(lp, operands, result) {
    const takers = byValue(lp, operands);
    if (takers === undefined) return;
    const used = Array.from(takers.values(), (literals) => {
      const isUsed = lp.space.newVar(0, 1);
      for (const literal of literals) lp.addLiteral(literal).add(isUsed, -1).close(-Infinity, 0);
      for (const literal of literals) lp.addLiteral(literal);
      lp.add(isUsed, -1).close(0, Infinity);
      return isUsed;
    });
    for (const isUsed of used) lp.add(isUsed, 1);
    lp.addView(result, -1).close(0, 0);
  },
};

/** Returns false unless the function has one open operand, whose values can be listed. */
function tabulate(lp: Linearization, { operator, data }: FunctionRow, operands: View[], result: View): boolean {
  const { flat } = lp;
  const open = operands.flatMap(({ x }, i) => (flat.isFixed(x) ? [] : [i]));
  const x = open.length > 0 ? operands[open[0]].x : NONE;
  if (x === NONE || open.some((i) => operands[i].x !== x)) return false;
  const isLookup = operator.name === 'element' && open.length === 1 && open[0] === 0;
  const isSmall =
    operands.length <= 2 && (lp.isEncoded(x) || (flat.width(x) < WIDEST_TABLE && !PIECEWISE.has(operator.name)));
  const choices = isLookup || isSmall ? lp.choicesOf({ x, offset: 0 }) : undefined;
  if (choices === undefined) return false;
  const values = operands.map((operand) => least(lp, operand));
  for (const { value, literal } of choices) {
    for (const i of open) values[i] = value + operands[i].offset;
    const outcome = Number(operator.value(values, data));
    // A value that the result cannot have is never chosen, so any weight would be right.
    if (outcome >= least(lp, result) && outcome <= most(lp, result))
      lp.addLiteral(literal, outcome - least(lp, result));
  }
  lp.closeAs({ x: result.x, offset: 0 - flat.min(result.x) });
  return true;
}

export function addFunctionRow(lp: Linearization, row: FunctionRow): void {
  const operands = viewsOf(row);
  const result = operands.pop() as View;
  if (!tabulate(lp, row, operands, result)) RULES[row.operator.name]?.(lp, operands, result);
}
