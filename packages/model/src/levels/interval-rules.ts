// How each kind of node is evaluated over intervals. Ends are integers: exact up to 2^53, and rounded outwards beyond.
// The same rules hold over the reals for the operators that have a real reading, with a < b read as a <= b - 1.
import type { Range } from '@tautline/core';
import { Truth } from '@tautline/propagators';
import type { RelationOperator, TermOperator } from '../expressions/operator';
import { isComparison } from '../expressions/operators/comparisons';

/** The interval of each slot. That of a constraint is [0, 0], [0, 1] or [1, 1], so its ends add up to its `Truth`. */
export interface Slots {
  readonly low: Float64Array;
  readonly high: Float64Array;
}

const SAFE = Number.MAX_SAFE_INTEGER;
/** The functions that are continuous over the reals; `pow` only with a fixed exponent from 0 up. */
export const REAL_FUNCTIONS: readonly string[] = ['sum', 'times', 'abs', 'min', 'max', 'pow'];

function setRange({ low, high }: Slots, slot: number, min: number, max: number): void {
  low[slot] = Math.abs(min) <= SAFE ? min + 0 : min - Math.abs(min) * 2 ** -48;
  high[slot] = Math.abs(max) <= SAFE ? max + 0 : max + Math.abs(max) * 2 ** -48;
  if (Number.isNaN(low[slot])) low[slot] = min > 0 ? SAFE : -Infinity;
  if (Number.isNaN(high[slot])) high[slot] = max < 0 ? -SAFE : Infinity;
}

function isPoint({ low, high }: Slots, inputs: readonly number[]): boolean {
  for (const input of inputs) if (low[input] !== high[input]) return false;
  return true;
}

/** Evaluates a weighted sum, in BigInt if doubles would round it. */
export function addUp(
  slots: Slots,
  slot: number,
  inputs: readonly number[],
  weights: readonly number[],
  constant: number,
): void {
  const { low, high } = slots;
  let min = constant;
  let max = constant;
  let magnitude = Math.abs(constant);
  for (let i = 0; i < inputs.length; i++) {
    const first = weights[i] * low[inputs[i]];
    const last = weights[i] * high[inputs[i]];
    min += Math.min(first, last);
    max += Math.max(first, last);
    magnitude += Math.max(Math.abs(first), Math.abs(last));
  }
  if (magnitude > SAFE) {
    const exactly = (ofPositive: Float64Array, ofNegative: Float64Array, unbounded: number): number => {
      const ends = inputs.map((input, i) => (weights[i] > 0 ? ofPositive : ofNegative)[input]);
      if (!ends.every(Number.isFinite)) return unbounded;
      return Number(ends.reduce((total, end, i) => total + BigInt(weights[i]) * BigInt(end), BigInt(constant)));
    };
    min = exactly(low, high, -Infinity);
    max = exactly(high, low, Infinity);
  }
  setRange(slots, slot, min, max);
}

/** Up to this exponent, the rounding errors of `power` stay within what `setRange` allows for. */
function isSmallExponent(min: number, max: number): boolean {
  return min === max && min >= 1 && min <= 16;
}

/** Unlike `**`, repeated multiplication is sure to be exact below 2^53. */
function power(base: number, exponent: number): number {
  let result = base;
  for (let i = 1; i < exponent; i++) result *= base;
  return result;
}

/** Evaluates a function. Where it is nowhere defined any interval will do, since its constraint is false there. */
export function apply(
  slots: Slots,
  slot: number,
  inputs: readonly number[],
  operator: TermOperator,
  data: unknown,
): void {
  const { low, high } = slots;
  // The range of a continuous function is tight, and rounding its operands outwards does it no harm.
  const isReal = REAL_FUNCTIONS.includes(operator.name);
  let min = -Infinity;
  let max = Infinity;
  if (operator.name === 'times') {
    const [a, b] = inputs;
    // Zero times an unbounded end is zero.
    const lowLow = low[a] * low[b] || 0;
    const lowHigh = low[a] * high[b] || 0;
    const highLow = high[a] * low[b] || 0;
    const highHigh = high[a] * high[b] || 0;
    min = Math.min(lowLow, lowHigh, highLow, highHigh);
    max = Math.max(lowLow, lowHigh, highLow, highHigh);
    if (a === b) min = Math.max(0, min);
  } else if (operator.name === 'pow' && isSmallExponent(low[inputs[1]], high[inputs[1]])) {
    const [base, exponent] = inputs;
    const first = power(low[base], low[exponent]);
    const last = power(high[base], low[exponent]);
    min = Math.min(first, last, low[base] < 0 && high[base] > 0 ? 0 : Infinity);
    max = Math.max(first, last);
  } else if (!isReal && isPoint(slots, inputs)) {
    const values = inputs.map((input) => low[input]);
    min = max = Number(operator.value(values, data)) || 0;
  } else if (inputs.every((input) => Math.max(high[input], -low[input]) <= (isReal ? Number.MAX_VALUE : SAFE))) {
    const ranges = inputs.map((input): Range => [low[input], high[input]]);
    [min, max] = operator.range(ranges, data);
    if (min > max) min = max = 0;
  }
  setRange(slots, slot, min, max);
}

/** Whether the values from `min` to `max` lie from `first` to `last`. */
function within(min: number, max: number, first: number, last: number): Truth {
  if (max < first || min > last) return Truth.False;
  return min >= first && max <= last ? Truth.True : Truth.Unknown;
}

/** Evaluates a relation. The slot of a comparison holds the difference of its sides. */
export function judge(
  slots: Slots,
  slot: number,
  inputs: readonly number[],
  operator: RelationOperator,
  data: unknown,
): Truth {
  const { low, high } = slots;
  const first = inputs[0];
  if (isComparison(operator)) {
    const truth = within(low[slot], high[slot], operator.low, operator.high);
    return operator.outside ? Truth.True - truth : truth;
  }
  switch (operator.name) {
    case 'and':
      return inputs.reduce((truth, input) => Math.min(truth, low[input] + high[input]), Truth.True);
    case 'or':
      return inputs.reduce((truth, input) => Math.max(truth, low[input] + high[input]), Truth.False);
    case 'implies':
      return Math.max(Truth.True - low[first] - high[first], low[inputs[1]] + high[inputs[1]]);
    case 'in':
      return (data as readonly Range[]).reduce(
        (truth, [from, to]) => Math.max(truth, within(low[first], high[first], from, to)),
        Truth.False,
      );
  }
  if (isPoint(slots, inputs)) {
    const values = inputs.map((input) => low[input]);
    return operator.holds(values, data) ? Truth.True : Truth.False;
  }
  if (operator.name !== 'allDifferent') return Truth.Unknown;
  const fixed = inputs.filter((input) => low[input] === high[input]).map((input) => low[input]);
  return operator.holds(fixed, data) ? Truth.Unknown : Truth.False;
}
