import type { Range } from '@tautline/core';
import { max } from './constraints/arithmetic/extremum';
import { sum } from './constraints/linear/sum';
import { isTextChoice } from './expressions/choice';
import { Condition, type Constraint, type Expr, type Operand } from './expressions/nodes';
import { type Comparison, IN, isComparison } from './expressions/operators/comparisons';
import { AND, IMPLIES, NOT } from './expressions/operators/logic';
import { allOf, totalOf } from './expressions/total';

const DEEPEST_NEST = 100;

const misses = /* @__PURE__ */ new WeakMap<Constraint, Expr>();

/** By how many units a constraint is missed: 0 exactly where it holds. Throws if that has no meaning for it. */
export function missOf(constraint: Constraint): Expr {
  return measure(constraint, 0);
}

function measure(constraint: Constraint, depth: number): Expr {
  const miss = misses.get(constraint) ?? (depth < DEEPEST_NEST ? distanceOf(constraint, depth) : undefined);
  if (miss === undefined) {
    throw new TypeError(
      `perUnit needs a distance, and ${constraint} has none. It takes a comparison of integers, x.in() with one ` +
        'range, and() of those, or c.implies() of those; else leave perUnit out',
    );
  }
  misses.set(constraint, miss);
  return miss;
}

function distanceOf(constraint: Constraint, depth: number): Expr | undefined {
  if (!(constraint instanceof Condition)) return undefined;
  const { operator, operands, data } = constraint as Condition;
  const [first, second] = operands as Constraint[];
  if (operator === AND) return sum(operands.map((operand) => measure(operand as Constraint, depth + 1)));
  if (operator === IMPLIES) return first.times(measure(second, depth + 1));
  if (operator === IN && (data as Range[]).length === 1 && !isTextChoice(first)) {
    return outside([first, 0], (data as Range[])[0], 1);
  }
  const isNegated = operator === NOT;
  const inner = isNegated ? first : constraint;
  if (!(inner instanceof Condition) || !isComparison(inner.operator)) return undefined;
  const { low, high, outside: isDisequality }: Comparison = inner.operator;
  if (low === high) {
    if (inner.operands.some(isTextChoice)) return undefined;
    return isDisequality === isNegated ? outside(inner.operands, [0, 0], Number(!isNegated)) : constraint.not();
  }
  if (!isNegated) return outside(operands, [low, high], 1);
  return outside(inner.operands, low === -Infinity ? [high + 1, Infinity] : [-Infinity, low - 1], 0);
}

/** How far `left - right` lies outside a range. */
function outside(sides: readonly Operand[], [low, high]: Range, whereUndefined: number): Expr {
  const [left, right] = sides.map(totalOf);
  const difference = sum([left.value, right.value], [1, -1]);
  const excesses = [
    ...(high < Infinity ? [difference.minus(high)] : []),
    ...(low > -Infinity ? [difference.neg().plus(low)] : []),
  ];
  const distance = low === high ? excesses[0].abs() : max([0, ...excesses]);
  const isDefined = allOf([left.isDefined, right.isDefined]);
  return isDefined === undefined ? distance : sum([isDefined.times(distance), isDefined.not()], [1, whereUndefined]);
}
