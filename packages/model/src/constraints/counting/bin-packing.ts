import { describeValue, type Literal, MAX_VALUE } from '@tautline/core';
import { PackingBound, Throttled } from '@tautline/propagators';
import { type Restated, restatePacking } from '@tautline/search';
import type { Compiler } from '../../compile/compiler';
import { type Condition, type Constraint, condition, Expr, expressionOf, type Operand } from '../../expressions/nodes';
import { checkList, checkOperand, checkOperands } from '../../expressions/operands';
import type { RelationOperator } from '../../expressions/operator';
import { mapInSteps, type Steps } from '../../expressions/steps';
import { valueLiterals } from '../all-different/post';
import { areIndices } from '../graph/indices';
import { sum } from '../linear/sum';
import { and } from '../logic/connectives';
import { postTally } from './tally';

/** One item of `binPacking`. */
export interface PackedItem {
  /** The index of the bin that it goes into. */
  readonly bin: Operand;
  /** What it adds to that bin's load. A number must not be negative. */
  readonly size: Operand;
}

interface Shape {
  /** The number of items. */
  readonly items: number;
}

function split<T>(operands: readonly T[], { items }: Shape): [bins: T[], sizes: T[], loads: T[]] {
  return [operands.slice(0, items), operands.slice(items, 2 * items), operands.slice(2 * items)];
}

/** The equation of each load, for where sizes vary or the packing is negated. */
function* loadEquations(compiler: Compiler, { operands, data }: Condition<Shape>): Steps<Constraint[]> {
  const [bins, sizes, loads] = split(operands, data);
  const equations: Constraint[] = [];
  for (const [j, load] of loads.entries()) {
    const shares = yield* mapInSteps(compiler, bins, 40, (bin, i) => expressionOf(bin).eq(j).times(sizes[i]));
    equations.push(sum(shares).eq(load));
    if (compiler.spend(30)) yield;
  }
  return equations;
}

function* post(compiler: Compiler, packing: Condition<Shape>, guard: Literal): Steps {
  const [bins, sizes, loads] = split(packing.operands, packing.data);
  yield* compiler.prepare(packing.operands);
  compiler.require(yield* areIndices(compiler, bins, loads.length), guard);
  const ranges = yield* mapInSteps(compiler, sizes, 5, (size) => compiler.range(size));
  const weights = ranges.map(([min]) => min);
  if (ranges.some(([min, max]) => min !== max || min < 0) || weights.reduce((a, b) => a + b, 0) > MAX_VALUE) {
    compiler.require(and(yield* loadEquations(compiler, packing)), guard);
  } else {
    const places = yield* compiler.views(bins);
    for (const [j, load] of loads.entries()) {
      yield* postTally(compiler, yield* valueLiterals(compiler, places, j), weights, compiler.view(load), guard);
    }
    compiler.post(new Throttled(new PackingBound(places, weights, yield* compiler.views(loads))), guard);
  }
  compiler.require(sum(loads).eq(sum(sizes)), guard);
}

/** Its operands are the items' bins, their sizes, and then the loads. */
export const BIN_PACKING: RelationOperator<Shape> & Restated = {
  name: 'binPacking',
  restate: restatePacking,
  holds(operands: readonly number[], shape: Shape): boolean {
    const [bins, sizes, loads] = split(operands, shape);
    if (bins.some((bin) => bin < 0 || bin >= loads.length)) return false;
    // Sizes that vary may be negative, and partial sums then pass 2^53 on the way to a small load.
    const totals = loads.map(() => 0n);
    for (let i = 0; i < bins.length; i++) totals[bins[i]] += BigInt(sizes[i]);
    return loads.every((load, j) => totals[j] === BigInt(load));
  },
  post,
  *postNegation(compiler: Compiler, packing: Condition<Shape>, guard: Literal): Steps {
    const [bins, , loads] = split(packing.operands, packing.data);
    const arePlaced = yield* areIndices(compiler, bins, loads.length);
    compiler.require(and([arePlaced, ...(yield* loadEquations(compiler, packing))]), guard, false);
  },
};

function checkItem(item: unknown, place: string): PackedItem {
  if (typeof item !== 'object' || item === null || item instanceof Expr || Array.isArray(item)) {
    throw new TypeError(`${place} must be an object { bin, size }, but is ${describeValue(item)}`);
  }
  const { bin, size } = item as PackedItem;
  const checked = { bin: checkOperand(bin, `${place}: its bin`), size: checkOperand(size, `${place}: its size`) };
  if (typeof size === 'number' && size < 0)
    throw new RangeError(`${place}: its size must not be negative, but is ${size}`);
  return checked;
}

/** Each item goes into one of the bins, and `loads[j]` is the total size in bin j. A load's maximum is its bin's capacity. */
export function binPacking(items: Iterable<PackedItem>, loads: Iterable<Operand>): Constraint {
  const checked = checkList(items, 'the items of binPacking()', checkItem);
  const totals = checkOperands(loads, 'the loads of binPacking()');
  const operands = [...checked.map(({ bin }) => bin), ...checked.map(({ size }) => size), ...totals];
  return condition(BIN_PACKING, operands, { items: checked.length });
}
