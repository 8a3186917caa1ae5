// A partial term as a total one beside the condition under which the two are equal.
// Source: Frisch and Stuckey, "The proper treatment of undefinedness in constraint languages", 2009.
import { MAX_VALUE, type Range } from '@tautline/core';
import {
  Condition,
  type Constraint,
  condition,
  type Expr,
  expressionOf,
  IntVar,
  isLarge,
  type Operand,
  Term,
  term,
} from './nodes';
import type { Comparison } from './operators/comparisons';
import { AND, OR } from './operators/logic';
import { conditionsOf, postOrder } from './walk';

export interface Total {
  /** Defined everywhere. */
  readonly value: Operand;
  /** Holds where the operand is defined, and there it equals `value`. Absent if that is everywhere. */
  readonly isDefined?: Constraint;
}

const UNBOUNDED: Range = [-Infinity, Infinity];

const totals = /* @__PURE__ */ new WeakMap<Expr, Total>();

export function totalOf(operand: Operand): Total {
  for (const node of postOrder([operand], (each) => each.partial && !totals.has(each))) {
    setTotal(node, totalOfTerm(node as Term));
  }
  return knownTotal(operand);
}

/** For a term whose maker knows its total form. */
export function setTotal(expression: Expr, total: Total): void {
  totals.set(expression, total);
  if (typeof total.value !== 'number' && total.isDefined !== undefined) totals.set(total.value, { value: total.value });
}

/** All of the constraints that are given hold. Nothing if none is. */
export function allOf(constraints: readonly (Constraint | undefined)[]): Constraint | undefined {
  const given = constraints.filter((constraint) => constraint !== undefined);
  return given.length > 1 ? condition(AND, given, null) : given[0];
}

/** A range that holds an operand's values within the declared domains. It is not worked out for a large one. */
export function declaredRange(operand: Operand): Range {
  if (typeof operand === 'number') return [operand, operand];
  if (operand instanceof IntVar) return [operand.domain.min, operand.domain.max];
  if (operand instanceof Condition) return [0, 1];
  if (isLarge(operand)) return UNBOUNDED;
  const { operator, operands, data } = operand as Term;
  const ranges = operands.map(declaredRange);
  const isExact = ranges.every(([min, max]) => Number.isSafeInteger(min) && Number.isSafeInteger(max));
  return isExact ? operator.range(ranges, data) : UNBOUNDED;
}

function knownTotal(operand: Operand): Total {
  return (typeof operand === 'number' ? undefined : totals.get(operand)) ?? { value: operand };
}

function totalOfTerm(node: Term): Total {
  const inner = node.operands.map(knownTotal);
  const isInnerDefined = allOf(inner.map(({ isDefined }) => isDefined));
  const operands = inner.map(({ value }) => value);
  const rebuilt = isInnerDefined === undefined ? node : new Term(node.operator, operands, node.data);
  const own = allOf(conditionsOf(rebuilt).filter((each) => !isCertain(each as Condition)));
  return { value: own === undefined ? rebuilt : withStandIn(rebuilt, own), isDefined: allOf([isInnerDefined, own]) };
}

/** A term's condition compares an operand with a number, or is an "or" of such. */
function isCertain({ operator, operands }: Condition): boolean {
  if (operator === OR) return operands.some((operand) => isCertain(operand as Condition));
  const { low, high, outside } = operator as Comparison;
  const [left, right] = operands as [Expr, number];
  const [min, max] = declaredRange(left);
  if (!outside) return low <= min - right && max - right <= high;
  return max < right || min > right || (left instanceof IntVar && !left.domain.has(right));
}

/** Where the term is undefined, its index becomes 0, and its divisor or base, which is 0 there, becomes ±1. */
function withStandIn({ operator, operands, data }: Term, isDefined: Constraint): Expr {
  const [first, ...rest] = operands;
  if (operator.name === 'element') {
    if (rest.length === 0) return expressionOf(0);
    return term(operator, [term(operator, [isDefined, 0, first], data), ...rest], data);
  }
  const moved = (operand: Operand): Expr =>
    expressionOf(operand)[declaredRange(operand)[1] < MAX_VALUE ? 'plus' : 'minus'](isDefined.not());
  return term(operator, operator.name === 'pow' ? [moved(first), rest[0]] : [first, moved(rest[0])], data);
}
