import { floorDiv, type Literal, NONE, TRUE } from '@tautline/core';
import type { Compiler } from '../../compile/compiler';
import { Condition, type Constraint, condition, IntVar, isLarge, type Operand } from '../../expressions/nodes';
import { checkConstraint, checkNested, type Nested } from '../../expressions/operands';
import type { Posting, Work } from '../../expressions/operator';
import { isComparison } from '../../expressions/operators/comparisons';
import { AND, IMPLIES, NOT, OR } from '../../expressions/operators/logic';
import type { Steps } from '../../expressions/steps';
import { atMostZero, differenceOf } from '../linear/comparisons';
import type { Linear } from '../linear/post';

/** A constraint, or its negation. */
export interface Part {
  readonly constraint: Operand;
  readonly positive: boolean;
}

/** The parts of a nest that reads as one "or" (`any`) or one "and", with negations moved inwards. */
export function* partsOf(
  compiler: Pick<Compiler, 'hasLiteral' | 'spend'>,
  root: Condition,
  rootPositive: boolean,
  any: boolean,
): Steps<Part[]> {
  if (root.depth === 1 && root.operator !== IMPLIES) {
    return root.operands.map((constraint) => ({ constraint, positive: rootPositive }));
  }
  const parts: Part[] = [];
  const pending: Part[] = [{ constraint: root, positive: rootPositive }];
  // A shared part of a deep nest is opened once.
  const seen = root.depth > 4 || isLarge(root) ? [new Set<Operand>(), new Set<Operand>()] : null;
  for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
    const { constraint, positive } = part;
    if (compiler.spend(seen === null ? 5 : 20)) yield;
    if (seen?.[Number(positive)].has(constraint)) continue;
    seen?.[Number(positive)].add(constraint);
    // The root may have been given its literal by now, but this is what defines that.
    const isOpen = constraint instanceof Condition && (constraint === root || !compiler.hasLiteral(constraint));
    const operator = isOpen ? constraint.operator : null;
    const opens = any === positive ? operator === OR || operator === IMPLIES : operator === AND;
    if (!opens && operator !== NOT) parts.push(part);
    else {
      const { operands } = constraint as Condition;
      for (let i = operands.length - 1; i >= 0; i--) {
        const flips = operator === NOT || (operator === IMPLIES && i === 0);
        pending.push({ constraint: operands[i], positive: positive !== flips });
      }
    }
  }
  return parts;
}

/** A part that compares a variable with a number, as `linear <= 0`: a clause can hold that with no Boolean. */
function boundOf(compiler: Compiler, { constraint, positive }: Part): Linear | undefined {
  if (!(constraint instanceof Condition) || constraint.depth > 1) return undefined;
  const { operator, operands } = constraint;
  if (!isComparison(operator) || operator.low === operator.high) return undefined;
  if (operands[0] instanceof IntVar === operands[1] instanceof IntVar) return undefined;
  const linear = atMostZero(differenceOf(compiler, constraint), operator, positive);
  return linear.vars.length === 1 ? linear : undefined;
}

/** A Boolean variable or its negation, as a literal; else NONE. */
function plainLiteral(compiler: Compiler, operand: Operand): Literal {
  if (operand instanceof IntVar) return compiler.variable(operand);
  const isNegation = operand instanceof Condition && operand.operator === NOT && operand.depth === 1;
  return isNegation ? compiler.literal(operand) : NONE;
}

/** A short clause over Boolean variables is the commonest case, and needs no generator. */
function postAny(compiler: Compiler, root: Condition, guard: Literal, positive: boolean): Work {
  const { operator, operands } = root;
  if (root.depth > 2 || isLarge(root)) return postCases(compiler, root, guard, positive);
  const literals: Literal[] = guard === TRUE ? [] : [guard ^ 1];
  for (let i = 0; i < operands.length; i++) {
    const literal = plainLiteral(compiler, operands[i]);
    if (literal === NONE) return postCases(compiler, root, guard, positive);
    literals.push(positive === (operator === IMPLIES && i === 0) ? literal ^ 1 : literal);
  }
  compiler.clause(literals);
}

function* postCases(compiler: Compiler, root: Condition, guard: Literal, positive: boolean): Steps {
  const literals: Literal[] = guard === TRUE ? [] : [guard ^ 1];
  const bounds: Linear[] = [];
  const others: Part[] = [];
  for (const part of yield* partsOf(compiler, root, positive, true)) {
    const bound = boundOf(compiler, part);
    if (bound !== undefined) bounds.push(bound);
    else if (part.constraint instanceof Condition) others.push(part);
    else literals.push(compiler.implying(part.constraint, part.positive));
    if (compiler.spend(4)) yield;
  }
  const [first, second] = others;
  if (bounds.length === 0 && others.length === 1 && literals.length <= 1) {
    compiler.require(first.constraint, literals.length === 0 ? TRUE : literals[0] ^ 1, first.positive);
  } else if (bounds.length === 0 && others.length === 2 && literals.length === 0) {
    // One Boolean chooses between two cases.
    const choice = compiler.implying(first.constraint, first.positive);
    compiler.require(second.constraint, choice ^ 1, second.positive);
  } else {
    for (const part of others) {
      literals.push(compiler.implying(part.constraint, part.positive));
      if (compiler.spend(20)) yield;
    }
    for (const { vars, weights, constant } of bounds)
      compiler.builder.orAtMost(vars[0], floorDiv(-constant, weights[0]));
    compiler.clause(literals);
  }
}

function* postAll(compiler: Compiler, root: Condition, guard: Literal, positive: boolean): Steps {
  const parts = yield* partsOf(compiler, root, positive, false);
  for (const part of parts) {
    // A deep part gets a literal, so that it is compiled once however many nests share it.
    if (guard !== TRUE && typeof part.constraint !== 'number' && part.constraint.depth > 4) {
      compiler.clause([guard ^ 1, compiler.implying(part.constraint, part.positive)]);
    } else compiler.require(part.constraint, guard, part.positive);
    if (compiler.spend(4)) yield;
  }
}

function postEquivalence(compiler: Compiler, { operands }: Condition, guard: Literal, flip: number): void {
  const simpler = depthOf(operands[0]) <= depthOf(operands[1]) ? 0 : 1;
  const a = compiler.literal(operands[simpler]) ^ flip;
  const b = compiler.literal(operands[1 - simpler], guard === TRUE ? a : NONE);
  if (a === b) return;
  compiler.clause([guard ^ 1, a ^ 1, b]);
  compiler.clause([guard ^ 1, a, b ^ 1]);
}

function depthOf(operand: Operand): number {
  return typeof operand === 'number' ? 0 : operand.depth;
}

export const AND_POSTING: Posting<null> = {
  post: (compiler, root, guard) => postAll(compiler, root, guard, true),
  postNegation: (compiler, root, guard) => postAny(compiler, root, guard, false),
};

/** For `implies` too. */
export const OR_POSTING: Posting<null> = {
  post: (compiler, root, guard) => postAny(compiler, root, guard, true),
  postNegation: (compiler, root, guard) => postAll(compiler, root, guard, false),
};

export const IFF_POSTING: Posting<null> = {
  post: (compiler, root, guard) => postEquivalence(compiler, root, guard, 0),
  postNegation: (compiler, root, guard) => postEquivalence(compiler, root, guard, 1),
};

export const NOT_POSTING: Posting<null> = {
  post: (compiler, { operands }, guard) => compiler.require(operands[0], guard, false),
  postNegation: (compiler, { operands }, guard) => compiler.require(operands[0], guard, true),
  literal: (compiler, { operands }, wanted) => compiler.literal(operands[0], wanted === NONE ? NONE : wanted ^ 1) ^ 1,
};

/** All of the constraints hold. With none, this is true. */
export function and(constraints: Iterable<Nested<Constraint>>): Constraint {
  return condition(AND, checkNested(constraints, 'the constraints of and()', checkConstraint), null);
}

/** At least one of the constraints holds. With none, this is false. */
export function or(constraints: Iterable<Nested<Constraint>>): Constraint {
  return condition(OR, checkNested(constraints, 'the constraints of or()', checkConstraint), null);
}
