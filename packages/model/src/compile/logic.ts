import { FALSE, type Literal, NONE, TRUE } from '@tautline/core';
import { postByMeaning } from '../constraints/by-meaning';
import { postingOf } from '../constraints/postings';
import { Condition, type IntVar, isLarge, isPartial, type Operand, type Term } from '../expressions/nodes';
import { NOT } from '../expressions/operators/logic';
import { mapInSteps, type Steps } from '../expressions/steps';
import { conditionsOf, conditionsUnder } from '../expressions/walk';
import type { Compiler } from './compiler';

/** The compiler's handling of truth: negation, conditions, constraints as literals, and undefined terms. */
export class Logic {
  private readonly exact = new Map<Operand, Literal>();
  private readonly sufficient = [new Map<Operand, Literal>(), new Map<Operand, Literal>()];

  constructor(private readonly compiler: Compiler) {}

  require(constraint: Operand, outerGuard: Literal, positive: boolean): void {
    const { compiler } = this;
    const { engine } = compiler;
    compiler.spend(20);
    if (engine.isFalse(outerGuard)) return;
    const guard = engine.isTrue(outerGuard) ? TRUE : outerGuard;
    if (!(constraint instanceof Condition) || this.exact.has(constraint)) {
      compiler.clause([guard ^ 1, this.literal(constraint, NONE) ^ (positive ? 0 : 1)]);
    } else if (isLarge(constraint) || constraint.operands.some(isPartial)) {
      compiler.defer(positive ? this.requireTrue(constraint, guard) : this.requireFalse(constraint, guard));
    } else this.post(constraint, guard, positive);
  }

  *requireDefined(operands: readonly Operand[], guard: Literal): Steps {
    const { compiler } = this;
    if (!operands.some(isPartial)) return;
    for (const condition of yield* conditionsUnder(compiler, operands)) {
      // The conditions of the terms inside it have come before it.
      if (this.exact.has(condition) || !(condition as Condition).operands.some(isPartial))
        this.require(condition, guard, true);
      else this.post(condition as Condition, guard, true);
      if (guard === TRUE && !this.exact.has(condition)) compiler.remember(this.exact, condition, TRUE);
      if (compiler.spend(20)) yield;
    }
  }

  literal(constraint: Operand, wanted: Literal): Literal {
    const { compiler } = this;
    if (typeof constraint === 'number') return constraint === 0 ? FALSE : TRUE;
    if (!(constraint instanceof Condition)) return compiler.vars[(constraint as IntVar).index];
    const known = this.exact.get(constraint);
    if (known !== undefined) return known;
    if (constraint.operator === NOT && isLarge(constraint)) {
      const [inner, flip] = withoutNegations(constraint);
      return compiler.remember(
        this.exact,
        constraint,
        this.literal(inner, wanted === NONE ? NONE : wanted ^ flip) ^ flip,
      );
    }
    if (constraint.operator === NOT && constraint.depth === 1) return this.literal(constraint.operands[0], NONE) ^ 1;
    compiler.spend(60);
    let literal = this.ownLiteral(constraint, wanted);
    if (literal === undefined) {
      literal = wanted === NONE ? compiler.engine.newBool() : wanted;
      this.require(constraint, literal, true);
      this.require(constraint, literal ^ 1, false);
    }
    return compiler.remember(this.exact, constraint, literal);
  }

  hasLiteral(constraint: Condition): boolean {
    return this.exact.has(constraint);
  }

  implying(constraint: Operand, positive: boolean): Literal {
    const { compiler } = this;
    const flip = positive ? 0 : 1;
    if (!(constraint instanceof Condition) || this.exact.has(constraint)) return this.literal(constraint, NONE) ^ flip;
    if (constraint.operator === NOT) {
      const [inner, odd] = withoutNegations(constraint);
      return this.implying(inner, odd === flip);
    }
    const known = this.sufficient[flip].get(constraint);
    if (known !== undefined) return known;
    const own = this.ownLiteral(constraint, NONE);
    if (own !== undefined) return own ^ flip;
    const literal = compiler.engine.newBool();
    this.require(constraint, literal, positive);
    return compiler.remember(this.sufficient[flip], constraint, literal);
  }

  definedLiteral(term: Term): Literal {
    const literals = conditionsOf(term).map((condition) => this.literal(condition, NONE));
    const open = literals.filter((literal) => !this.compiler.engine.isTrue(literal));
    if (open.length <= 1) return open[0] ?? TRUE;
    const all = this.compiler.engine.newBool();
    for (const literal of open) this.compiler.clause([all ^ 1, literal]);
    this.compiler.clause([all, ...open.map((literal) => literal ^ 1)]);
    return all;
  }

  private ownLiteral(constraint: Condition, wanted: Literal): Literal | undefined {
    return constraint.operands.some(isPartial)
      ? undefined
      : postingOf(constraint.operator).literal?.(this.compiler, constraint, wanted);
  }

  private *requireTrue(constraint: Condition, guard: Literal): Steps {
    yield* this.requireDefined(constraint.operands, guard);
    this.post(constraint, guard, true);
  }

  /** A constraint is false where a term in it is undefined, or else where its relation fails. */
  private *requireFalse(constraint: Condition, outerGuard: Literal): Steps {
    const { compiler } = this;
    const { engine } = compiler;
    let guard = outerGuard;
    if (postingOf(constraint.operator).postNegation !== undefined && constraint.operands.some(isPartial)) {
      const conditions = yield* conditionsUnder(compiler, constraint.operands);
      const undefinedCases = yield* mapInSteps(compiler, conditions, 10, (each) => this.literal(each, NONE) ^ 1);
      if (undefinedCases.some((literal) => !engine.isFalse(literal))) {
        guard = engine.newBool();
        compiler.clause([outerGuard ^ 1, guard, ...undefinedCases]);
      }
    }
    this.post(constraint, guard, false);
  }

  /** Posts the relation alone, with no regard to undefined terms, unless it goes by the constraint's meaning. */
  private post(constraint: Condition, outerGuard: Literal, positive: boolean): void {
    const { compiler } = this;
    if (compiler.engine.isFalse(outerGuard)) return;
    const guard = compiler.engine.isTrue(outerGuard) ? TRUE : outerGuard;
    const posting = postingOf(constraint.operator);
    if (positive) compiler.defer(posting.post(compiler, constraint, guard));
    else if (posting.postNegation === undefined) compiler.defer(postByMeaning(compiler, constraint, guard, false));
    else compiler.defer(posting.postNegation(compiler, constraint, guard));
  }
}

/** What a chain of `not` stands around, and 1 if their number is odd. */
function withoutNegations(constraint: Operand): [inner: Operand, flip: number] {
  let inner = constraint;
  let flip = 0;
  for (; inner instanceof Condition && inner.operator === NOT; flip ^= 1) inner = inner.operands[0];
  return [inner, flip];
}
